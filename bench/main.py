"""Runs the sections of scripts/bench that are named, or all of them."""

import subprocess
import sys
from collections.abc import Callable

import crowds
import jobs
import serving
import table
import targets
import worlds
from processes import BIN


def kernels() -> None:
    for name in ("kernels", "stalactites"):
        if subprocess.run([BIN / f"lithogen-bench-{name}"]).returncode != 0:
            table.misses.append(name)


SECTIONS: dict[str, Callable[[], None]] = {
    "targets": targets.measure,
    "sizes": targets.mesh_sizes,
    "baking": jobs.baking,
    "windows": jobs.windows,
    "purposes": jobs.purposes,
    "levels": jobs.levels,
    "threads": jobs.threads,
    "scaling": jobs.scaling,
    "kernels": kernels,
    "memory": serving.memory,
    "server": serving.server,
    "warm": serving.warm,
    "slider": serving.slider,
    "cluster": serving.cluster,
    "watchers": crowds.watchers,
    "records": crowds.records,
    "worlds": worlds.measure,
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(SECTIONS):
        sys.exit(f"scripts/bench: choose from {', '.join(SECTIONS)}")
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
    sys.exit(f"\nMissed: {'; '.join(table.misses)}" if table.misses else 0)
