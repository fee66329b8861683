"""A world's job, cold views of its rock, and a crowd of viewers."""

import contextlib
import json
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import table
from crowds import resident_mib
from lithogen import Client
from processes import in_turns, serve, serve_both, serve_nats
from targets import time_baseline
from viewer import View

VIEWER_CACHE_MB = 0.4 * 2**30 / 1e6  # The default of 3d-tiles-renderer.


def cold_views() -> None:
    table.head("A cold view", "Measured", "Target")
    for preset, kind in [("desert", "hoodoos"), ("coast", "columns")]:
        with tempfile.TemporaryDirectory() as folder:
            unit = time_baseline("SciPy", folder)
        with serve() as address, Client(address) as client:
            result = client.world(preset=preset, outputs=["landmarks.json"])
            view = next(each["view"] for each in json.loads(result.read("landmarks.json"))
                        if each["kind"] == kind)
            load = View(view["eye"], view["target"]).load(client, result.report.world_id)
        name = f"The {kind} of `{preset}`"
        times = [("usable", load.usable_seconds, 1.5), ("sharp", load.seconds, 4)]
        for state, seconds, most in times:
            table.row(seconds <= most * unit, f"{name}, {state}",
                      f"{seconds / unit:.2f} units, {seconds:.1f} s", str(most))
        table.row(load.megabytes <= 60, f"{name}, download",
                  f"{load.megabytes:.0f} MB in {load.tiles} files", "60")
        table.row(load.decoded_megabytes <= VIEWER_CACHE_MB, f"{name}, decoded",
                  f"{load.decoded_megabytes:.0f} MB", f"{VIEWER_CACHE_MB:.0f}")


def crowd() -> None:
    viewers, patience = 20, 60
    with serve_both("--memory-mib=2048") as (address, http), Client(address) as client:
        result = client.world(outputs=["landmarks.json"])
        views = [each["view"] for each in json.loads(result.read("landmarks.json"))]
        # Those beyond the landmarks fly 400 m to the east of one.
        views += [{key: [x + 400, y + 60, z] for key, (x, y, z) in own.items()} for own in views]
        peak = 0.0
        with ThreadPoolExecutor(viewers) as pool:
            loads = [pool.submit(View(**view).load, client, result.report.world_id, patience)
                     for view in views[:viewers]]
            while not all(load.done() for load in loads):
                peak = max(peak, resident_mib(http))
                time.sleep(0.2)
        tiles = sum(load.result().tiles for load in loads)
    table.head("A server", "Measured", "Target")
    table.row(peak <= 2048, f"Memory with {viewers} viewers, over {tiles:,} files",
              f"{peak:.0f} MiB", "2048")


def jobs() -> None:
    coast = "world --preset coast --outputs height.tif --set size=50000 --set resolution="
    world, fan, coarse, fine = in_turns("world --outputs height.tif", "fan --outputs height.tif",
                                        coast + "257", coast + "513", turns=1)
    for name, ratio, most in [
        ("The job of `desert`, against the `single` fan", world.seconds / fan.seconds, 2),
        ("A coast of 50 km at resolution 257, against 513", coarse.seconds / fine.seconds, 1),
    ]:
        table.row(ratio <= most, name, f"{ratio:.2f} times", str(most))


def ground_tiles(row: int, count: int) -> Iterator[str]:
    return (f"v5/ground/9/{200 + x}/0/{250 + row}.glb" for x in range(count))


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
    cold_views()
    crowd()
    jobs()
    workers()
