"""A world, and its tiles along a descent."""

import contextlib
import json
import math
import posixpath
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import table
from crowds import resident_mib
from lithogen import Client
from processes import in_turns, serve, serve_both, serve_nats

# A viewer of 600 pixels and 55 degrees refines a tile whose error would span 16 of them.
REACH = 600 / (2 * math.tan(math.radians(27.5))) / 16


class Viewer:
    """Asks for what a viewer would, each tile once, and times it."""

    def __init__(self, client: Client, world: str) -> None:
        self.client, self.world = client, world
        self.tilesets: dict[str, Any] = {}
        self.costs: dict[str, tuple[float, int]] = {}

    def read(self, path: str) -> None:
        if path in self.costs:
            return
        began = time.perf_counter()
        data = self.client.tile(self.world, path)
        self.costs[path] = (time.perf_counter() - began, len(data))
        if path.endswith(".json"):
            self.tilesets[path] = json.loads(data)["root"]

    def see(self, eye: list[float], path: str = "tileset.json", node: Any = None) -> None:
        self.read(path)
        node = node or self.tilesets[path]
        if "content" in node:
            own = posixpath.normpath(f"{path}/../{node['content']['uri']}")
            self.see(eye, own) if own.endswith(".json") else self.read(own)
        box = node["boundingVolume"]["box"]
        place = [eye[0], -eye[2], eye[1]]
        gaps = [max(abs(place[i] - box[i]) - box[3 + 4 * i], 0) for i in range(3)]
        if math.hypot(*gaps) < REACH * node["geometricError"]:
            for child in node.get("children", []):
                self.see(eye, path, child)


def descents() -> None:
    plain = "--outputs mesh.glb,volume.vdb"
    world, fan, causeway = in_turns(
        "world --outputs height.tif", "fan --outputs height.tif", f"columns {plain}", turns=2
    )
    with serve_both() as (address, http), Client(address) as client:
        result = client.world(outputs=["landmarks.json"])
        viewer, peak = Viewer(client, result.report.world_id), 0.0
        landmarks = json.loads(result.read("landmarks.json"))
        for x, y, z in {each["kind"]: each["view"]["eye"] for each in landmarks[::-1]}.values():
            for height in (8000, 2000, 500, 120, 30, 0):
                viewer.see([x, y + height, z])
                peak = max(peak, resident_mib(http))
        seconds, sizes = zip(*viewer.costs.values())
        with ThreadPoolExecutor(4) as pool:
            for row in range(max(5000 - len(sizes), 0) // 100 + 1):
                list(pool.map(viewer.read, ground_tiles(row, 100)))
                peak = max(peak, resident_mib(http))
    table.head("The `desert` world", "Measured", "Target")
    ratio = world.seconds / fan.seconds
    table.row(ratio <= 2, "Its job, against the `single` fan", f"{ratio:.2f} times", "2")
    cuts = statistics.quantiles(seconds, n=100)
    for name, cut, most in [("median", cuts[49], 0.25), ("99th percentile", cuts[98], 2)]:
        ratio = cut / causeway.seconds
        title = f"The {name} of {len(seconds):,} cold tiles, against `causeway`"
        table.row(ratio <= most, title, f"{ratio:.2f} times, {cut:.2f} s", str(most))
    size = statistics.median(sizes) / 1000
    table.row(size <= 400, "Their median size", f"{size:.0f} kB", "400")
    table.row(peak < 2048, f"Memory over {len(viewer.costs):,} tiles", f"{peak:.0f} MiB", "2048")


def ground_tiles(row: int, count: int) -> Iterator[str]:
    return (f"ground/9/{200 + x}/{250 + row}.glb" for x in range(count))


def workers() -> None:
    with contextlib.ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        flags = [f"--nats={stack.enter_context(serve_nats(folder))}", f"--data-dir={folder}/data"]
        client = stack.enter_context(Client(stack.enter_context(serve(*flags, "--role=front-end"))))
        pool, times = stack.enter_context(ThreadPoolExecutor(16)), []
        for turn in range(2):
            stack.enter_context(serve(*flags, "--role=worker", "--workers=1", "--threads=1"))
            world = client.world(outputs=["landmarks.json"]).report.world_id
            for row in (2 * turn, 2 * turn + 1):  # The first paints the materials.
                began = time.perf_counter()
                list(pool.map(lambda path: client.tile(world, path), ground_tiles(row, 150)))
            times.append(time.perf_counter() - began)
    gain = times[0] / times[1]
    table.row(gain >= 1.8, "Two one-thread workers, against one", f"{gain:.2f} times", "1.8")


def measure() -> None:
    descents()
    workers()
