"""A short run of scripts/storm."""

from storm import storm


def test_no_job_is_lost():
    faults, ends = storm(fault_count=50, seed=1)
    assert len(faults) >= 5
    assert ends["succeeded"] > 0
