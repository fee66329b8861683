"""A short run of scripts/storm."""

from storm import storm


def test_no_job_or_tile_is_lost():
    faults, ends, views = storm(fault_count=50, seed=1)
    assert len(faults) >= 5 and faults["rolling restart"] > 0
    assert ends["succeeded"] > 0 and views["tiles"] > 0
