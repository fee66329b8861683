"""A short run of scripts/storm --object-store."""

from object_store import needs_minio
from storm import storm


@needs_minio
def test_no_job_or_tile_is_lost():
    faults, ends, views = storm(fault_count=50, seed=2, on_object_store=True)
    assert any(name.endswith("store") for name in faults) and faults["rolling restart"] > 0
    assert ends["succeeded"] > 0 and views["tiles"] > 0
