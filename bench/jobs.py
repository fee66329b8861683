"""The targets for whole jobs on the command line."""

import json
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import table
from processes import generate, in_turns, median

TURNS = 5
SOLID = "--outputs mesh.glb,volume.vdb"
# The default outputs, less the picture.
PLAIN = dict.fromkeys(("columns", "hoodoos", "speleothems"), "mesh.glb,volume.vdb")
PLAIN |= {"fan": "mesh.glb,height.tif", "cracks": "mesh.glb,network.geojson"}
JOBS = {
    "causeway": f"columns {SOLID}",
    "amphitheater": f"hoodoos {SOLID}",
    "thesis": f"hoodoos --preset thesis {SOLID}",
    "cave": f"speleothems {SOLID}",
    "single": "fan --outputs height.tif",
    "mud": "cracks --outputs network.geojson --set cells=100000",
}
# What makes ten times the area, or ten times the cells.
LARGER = {
    "causeway": "width=47.4 depth=47.4",
    "amphitheater": "width=392 depth=342",
    "cave": "width=63.2 depth=41.1",
    "single": "width=32380 depth=32380 resolution=3241",
    "mud": "cells=1000000",
}
SAMPLING_STAGES = ("volume", "meshing", "encoding")
HUGE_CAUSEWAY = "width=50 height=50 depth=50"


def changed(name: str, settings: str) -> str:
    return JOBS[name] + "".join(f" --set {setting}" for setting in settings.split())


def baking() -> None:
    with tempfile.TemporaryDirectory() as folder:
        generate("columns --outputs mesh.glb --for film", f"{folder}/full")
        game = median([generate("columns --for game", f"{folder}/game") for _ in range(3)])
        script = str(Path(__file__).with_name("blender_bake.py"))
        command = ["blender", "-b", "--python-exit-code", "1", "-P", script, "--", folder]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        blender = float(Path(folder, "seconds").read_text())
    table.head("Job", "Against Blender's unwrapping and baking (0.1)")
    ratio = game.seconds / blender
    table.row(ratio <= 0.1, "`causeway`, `--for game`", f"{ratio:.2f} times {blender:.0f} s")


def report_of(job: str) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        generate(job, folder)
        return dict(json.loads(Path(folder, "report.json").read_text()))


def window_job(job: str) -> str:
    """The job, for a 3 m window around what its camera looks at."""
    picture = "--outputs preview.png --set preview_width=32 --set preview_height=32"
    view = report_of(f"{job} --set draft=true --set preview_distance=1 {picture}")
    middle = view["statistics"]["view"]["camera_target"]
    window = ",".join(str(v + side) for side in (-1.5, 1.5) for v in middle)
    return f"{job} --set window=[{window}] --set detail=0.01 --outputs mesh.glb"


def sampling_seconds(report: dict[str, Any]) -> float:
    stages = [stage["seconds"] for stage in report["stages"] if stage["name"] in SAMPLING_STAGES]
    return float(sum(stages))


def windows() -> None:
    table.head("A 3 m window at 1 cm", "Default", "Ten times the area (1.5)", "Its triangles")
    for name in ("causeway", "amphitheater", "cave"):
        scenes = (JOBS[name], changed(name, LARGER[name]))
        pair = [window_job(job.replace(SOLID, "")) for job in scenes]
        turns = [[report_of(job) for job in pair] for _ in range(TURNS)]
        small, large = (statistics.median(map(sampling_seconds, each)) for each in zip(*turns))
        usual, other = (report["statistics"]["triangles"] for report in turns[0])
        cells = f"{small:.2f} s", f"{large / small:.2f} times", f"{other / usual:.2f} times"
        table.row(large <= 1.5 * small, f"`{name}`", *cells)


def purposes() -> None:
    table.head("Against mesh and volume", "`--for film` (2 times)", "`--for game` (6 times)")
    for name in PLAIN:
        plain, film, game = in_turns(
            f"{name} {SOLID}",
            f"{name} --for film {SOLID}",
            f"{name} --for game --outputs mesh.glb,collision.glb",
        )
        table.row(
            film.seconds <= 2 * plain.seconds and game.seconds <= 6 * plain.seconds,
            name,
            *(f"{cost.seconds / plain.seconds:.2f} times" for cost in (film, game)),
        )


def levels() -> None:
    """The simulation's memory is that of a job with no files."""
    table.head(
        "A level", "Time", "Files", "Memory less the files and the simulation",
        "At ten times the area (2 times)",
    )
    for name in ("causeway", "amphitheater"):
        own, cells = [], []
        for job in (JOBS[name], changed(name, LARGER[name])):
            job = job.replace(SOLID, "")
            with tempfile.TemporaryDirectory() as folder:
                level = generate(f"{job} --for level", folder)
                files = sum(file.stat().st_size for file in Path(folder).iterdir()) / 2**20
            own.append(level.mib - files - generate(f"{job} --outputs report.json").mib)
            cells.append((f"{level.seconds:.1f} s", f"{files:.0f} MiB", f"{own[-1]:.0f} MiB"))
        table.row(own[1] <= 2 * own[0], f"`{name}`", *cells[0],
                  f"{own[1] / own[0]:.2f} times; {cells[1][0]}, {cells[1][1]} of files")


def threads() -> None:
    table.head("Job", "Two threads against one (target)", "Serial share")
    for name in ("causeway", "amphitheater", "thesis", "cave", "single"):
        one, two = in_turns(f"{JOBS[name]} --threads 1", f"{JOBS[name]} --threads 2")
        gain = one.seconds / two.seconds
        least = 1.6 if name == "single" else 1.7
        table.row(gain >= least, f"`{name}`", f"{gain:.2f} ({least})", f"{2 / gain - 1:.0%}")


def scaling() -> None:
    table.head("Ten times the area or the cells", "Time (13 times)", "Memory (13 times)")
    for name, settings in LARGER.items():
        [small], large = in_turns(JOBS[name]), generate(changed(name, settings))
        longer, larger = large.seconds / small.seconds, large.mib / small.mib
        table.row(
            max(longer, larger) <= 13,
            f"`{name}`",
            f"{large.seconds:.1f} s, {longer:.1f} times",
            f"{large.mib:.0f} MiB, {larger:.1f} times",
        )
    huge = generate(changed("causeway", HUGE_CAUSEWAY))
    cells = f"{huge.seconds:.1f} s", f"{huge.mib:.0f} MiB (4096)"
    table.row(huge.mib < 4096, "`causeway` in 1000³ voxels", *cells)
