"""Whole jobs against what a user would run instead, all in the same turns."""

import json
import multiprocessing
import os
import shlex
import statistics
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

import table
from jobs import JOBS, PLAIN
from processes import Cost, generate, longest_cancel, median

TURNS = 3
# What is added to each default preset, and the most units that their mean may take.
MEANS = {
    "A draft `web.glb`": ("--set draft=true --outputs web.glb", 0.06),
    "`max_triangles=50000`": ("--set max_triangles=50000 --outputs mesh.glb", 0.2),
    "`preview.png` alone": ("--outputs preview.png", 0.45),
    "`--for web`": ("--for web", 0.45),
}
# The job, its baseline, the most times the baseline's time, and the most MiB.
SINGLES = {
    "`causeway`": (JOBS["causeway"], "SciPy", 0.12, 1024),
    "`amphitheater`": (JOBS["amphitheater"], "OpenVDB mesher", 3, 0),
    "`thesis`": (JOBS["thesis"], "OpenVDB mesher", 3, 3072),
    "`cave`": (JOBS["cave"], "OpenVDB mesher", 3, 2048),
    "`single`": (JOBS["single"], "Droplets", 2.5, 1024),
    "`single` at 257²": (f"{JOBS['single']} --set resolution=257", "Landlab", 0.05, 0),
    "`mud`": (JOBS["mud"], "Voronoi", 1.5, 0),
}
# A command that runs Landlab's SPACE model, and prints its time as {"seconds": ...}.
LANDLAB = shlex.split(os.environ.get("LITHOGEN_BENCH_LANDLAB", ""))


def time_baseline(name: str, folder: str) -> float:
    import baselines

    if name == "OpenVDB mesher":
        return baselines.openvdb_mesher(Path(folder, "volume.vdb"))
    if name == "Landlab":
        return float(json.loads(subprocess.check_output(LANDLAB))["seconds"])
    others = {
        "SciPy": baselines.scipy_columns,
        "Droplets": baselines.droplets,
        "Voronoi": baselines.scipy_voronoi,
    }
    return others[name]()


def measure() -> None:
    singles = {name: row for name, row in SINGLES.items() if LANDLAB or row[1] != "Landlab"}
    ours: dict[str, list[Cost]] = defaultdict(list)
    theirs: dict[str, list[float]] = defaultdict(list)
    for _ in range(TURNS):
        for name, (job, baseline, _, _) in singles.items():
            # The baseline has a process of its own: a child's peak memory starts from its parent's.
            with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(1) as pool:
                ours[job].append(generate(job, folder))
                theirs[name].append(pool.apply(time_baseline, (baseline, folder)))
        for words, _ in MEANS.values():
            for phenomenon in PLAIN:
                ours[f"{phenomenon} {words}"].append(generate(f"{phenomenon} {words}"))

    table.head("Job", "Lithogen", "Baseline", "Ratio (target)", "Peak MiB (target)", "Cancel")
    for name, (job, baseline, most_ratio, most_mib) in singles.items():
        cost, other = median(ours[job]), statistics.median(theirs[name])
        ratio, cancel = cost.seconds / other, longest_cancel(job, cost.seconds)
        table.row(
            ratio <= most_ratio and (most_mib == 0 or cost.mib < most_mib) and cancel < 1,
            name,
            f"{cost.seconds:.2f} s",
            f"{baseline}, {other:.2f} s",
            f"{ratio:.3g} ({most_ratio:g})",
            f"{cost.mib:.0f}" + (f" ({most_mib})" if most_mib else ""),
            f"{cancel:.2f} s",
        )

    unit = statistics.median(theirs["`causeway`"])
    table.head("Default preset", *PLAIN, "Mean, in units (target)")
    for name, (words, most) in MEANS.items():
        times = [median(ours[f"{phenomenon} {words}"]).seconds for phenomenon in PLAIN]
        units = statistics.mean(times) / unit
        table.row(units <= most, name, *(f"{t:.2f} s" for t in times), f"{units:.2f} ({most})")


def mesh_sizes() -> None:
    most_megabytes = 45
    table.head("Default preset", "Triangles", f"`mesh.glb` ({most_megabytes} MB)")
    for phenomenon in PLAIN:
        with tempfile.TemporaryDirectory() as folder:
            generate(f"{phenomenon} --outputs mesh.glb", folder)
            count = json.loads(Path(folder, "report.json").read_text())["statistics"]["triangles"]
            size = Path(folder, "mesh.glb").stat().st_size / 1e6
        table.row(size <= most_megabytes, phenomenon, f"{count:,.0f}", f"{size:.1f} MB")
