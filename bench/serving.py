"""The targets for a server and a cluster, on loopback."""

import contextlib
import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import table
from jobs import PLAIN
from lithogen import Client
from processes import BIN, generate, in_turns, serve, serve_nats

SMALL: dict[str, Any] = {
    "width": 4,
    "height": 4,
    "depth": 4,
    "voxel_size": 0.08,
    "heat_cells": 12,
    "outputs": ["mesh.glb"],
    "skip_cache": True,
}
TINY: dict[str, Any] = {"cells": 2, "outputs": ["cracks.svg"], "skip_cache": True}
# The purposes that not every phenomenon has.
ASSETS = {"cracks": ("kit", "material")}


def memory() -> None:
    table.head("Presets and purposes", "Estimate over real peak (0.5 to 2)")
    with serve() as address, Client(address) as client:
        for name, info in client.phenomena().items():
            choices = [("preset", preset.name) for preset in info.presets]
            assets = ASSETS.get(name, ("level", "kit", "material"))
            choices += [("purpose", each) for each in ("film", "game", "web", "print", *assets)]
            ratios = [
                client.estimate(name, **{key: value}).memory_bytes
                / (generate(f"{name} --set {key}={value}").mib * 2**20)
                for key, value in choices
            ]
            low, high = min(ratios), max(ratios)
            table.row(0.5 <= low and high <= 2, name, f"{low:.2f} to {high:.2f}")


def overheads(client: Client, phenomenon: str, values: dict[str, Any]) -> tuple[float, str]:
    """The mean seconds of a job, and its time beyond its own stages."""
    own, extra = [], []
    for seed in range(300):
        began = time.perf_counter()
        result = client.generate(phenomenon, seed=seed, **values)
        result.read(values["outputs"][0])
        own.append(sum(stage.seconds for stage in result.report.stages))
        extra.append(1000 * (time.perf_counter() - began - own[-1]))
    cuts = statistics.quantiles(extra, n=100)
    return statistics.mean(own), f"median {cuts[49]:.1f} ms, 99th percentile {cuts[98]:.1f} ms"


def first_preview_share(client: Client, phenomenon: str) -> float:
    began, times = time.perf_counter(), []
    client.generate(
        phenomenon, skip_cache=True, on_preview=lambda *_: times.append(time.perf_counter())
    )
    return (times[0] - began) / (time.perf_counter() - began)


def server() -> None:
    table.head("Through a server", "Measured", "Target")
    with serve() as address, Client(address) as client:
        remote = f"columns --server {address}"
        here, there = in_turns("columns", f"{remote} --set skip_cache=true", turns=5)
        ratio = there.seconds / here.seconds
        table.row(ratio <= 1.15, "`causeway`, against in process", f"{ratio:.2f} times", "1.15")
        with tempfile.TemporaryDirectory() as folder:
            generate(remote, folder)
            size = sum(file.stat().st_size for file in Path(folder).iterdir())
        speed = size / 1e6 / in_turns(remote, turns=5)[0].seconds
        table.row(speed >= 300, "A cache hit, checked and written", f"{speed:.0f} MB/s", "300")
        share, last = max((first_preview_share(client, n), n) for n in client.phenomena())
        table.row(share <= 0.25, "The latest first preview", f"{share:.0%} of {last}", "25%")
        own, spread = overheads(client, "columns", SMALL)
        print(f"\nBeyond a job of {1000 * own:.0f} ms, with its file read from Python: {spread}")


def warm() -> None:
    def fetch(name: str, **values: Any) -> tuple[float, int]:
        began = time.perf_counter()
        result = client.generate(name, **values)
        size = sum(len(result.read(file)) for file in values["outputs"])
        return time.perf_counter() - began, size

    with serve() as address, Client(address) as client:
        table.head("A draft", "Time", "Against plain (0.2)", "web.glb (1 MB)")
        for name, outputs in PLAIN.items():
            [plain] = in_turns(f"{name} --outputs {outputs}")
            drafts = [fetch(name, seed=n, draft=True, outputs=["web.glb"]) for n in range(3)]
            took = statistics.median(seconds for seconds, _ in drafts)
            ratio = took / plain.seconds
            size = max(size for _, size in drafts) / 1e6
            cells = f"{took:.2f} s", f"{ratio:.2f}", f"{size:.1f} MB"
            table.row(ratio <= 0.2 and size <= 1, name, *cells)

        table.head("After `amphitheater`, with another", "Against afresh", "Reuses the scene")
        changes: dict[str, dict[str, Any]] = {
            "Output": {"outputs": ["mesh.ply"]},
            "Budget": {"outputs": ["mesh.glb"], "max_triangles": 50000},
            "Colour": {"outputs": ["mesh.glb"], "talus_color": [0.5, 0.4, 0.3]},
        }
        for change, values in changes.items():
            client.hoodoos(outputs=["mesh.glb"], skip_cache=True)
            again, afresh = (
                {stage.name: stage.seconds for stage in client.hoodoos(**own).report.stages}
                for own in (values, {**values, "skip_cache": True})
            )
            reused, ratio = "eroding" not in again, sum(again.values()) / sum(afresh.values())
            table.row(reused, change, f"{ratio:.2f}", "yes" if reused else "no")


def slider() -> None:
    script = BIN.parents[1] / "client" / "web" / "bench" / "slider.js"
    output = subprocess.check_output(["node", script], env={**os.environ, "LITHOGEN_BIN": str(BIN)})
    times = ", ".join(f"{name} {seconds:.2f} s" for name, seconds in json.loads(output).items())
    print(f"\nFrom a slider to its draft in the studio: {times}")


def throughput(client: Client, phenomenon: str, count: int, values: dict[str, Any]) -> float:
    began = time.perf_counter()
    list(client.batch(phenomenon, [{"seed": seed} for seed in range(count)], parallel=8, **values))
    return count / (time.perf_counter() - began)


def cluster() -> None:
    job = {**SMALL, "width": 8, "depth": 8, "voxel_size": 0.05}
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        flags = [f"--nats={stack.enter_context(serve_nats(folder))}", f"--data-dir={folder}/data"]
        worker = [*flags, "--role=worker", "--workers=1", "--threads=1"]
        client = stack.enter_context(Client(stack.enter_context(serve(*flags, "--role=front-end"))))
        stack.enter_context(serve(*worker))
        gains = []
        for _ in range(3):
            one = throughput(client, "columns", 24, job)
            with serve(*worker):
                gains.append(throughput(client, "columns", 48, job) / one)
        table.head("Through a cluster", "Measured", "Target")
        gain = statistics.median(gains)
        table.row(gain >= 1.8, "Two one-thread workers, against one", f"{gain:.2f} times", "1.8")
        print(f"\nThe queue's cost for a job: {overheads(client, 'cracks', TINY)[1]}")
        with serve(*worker):
            rate = throughput(client, "cracks", 1000, TINY)
        print(f"Jobs with next to no work: {rate:.0f} a second")
