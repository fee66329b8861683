"""Loads views of a world as a 3D Tiles client does, and draws nothing."""

import heapq
import io
import itertools
import json
import math
import posixpath
import struct
import time
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

from lithogen import Client
from PIL import Image

# The view is 1920 by 1080 pixels, and 60 degrees high.
FOCAL_LENGTH = 540 / math.tan(math.radians(30))
HALF_DIAGONAL = math.atan(math.hypot(960, 540) / FOCAL_LENGTH)
# The screen-space errors, in pixels, under which a view is sharp, and usable.
SHARP, USABLE = 16, 64
OPEN_REQUESTS = 18


@dataclass
class Load:
    usable_seconds: float = 0
    seconds: float = 0
    tiles: int = 0
    megabytes: float = 0
    decoded_megabytes: float = 0


def decoded_bytes(glb: bytes) -> float:
    """What a viewer's cache holds of a tile: its buffers, and its images as RGBA with mipmaps."""
    [length] = struct.unpack_from("<I", glb, 12)
    document, total = json.loads(glb[20:20 + length]), float(len(glb))
    for image in document.get("images", []):
        view = document["bufferViews"][image["bufferView"]]
        start = 28 + length + view["byteOffset"]
        width, height = Image.open(io.BytesIO(glb[start:start + view["byteLength"]])).size
        total += 4 * width * height * 4 / 3 - view["byteLength"]
    return total


class View:
    """One camera. It asks for the tiles in sight, the largest error on screen first."""

    def __init__(self, eye: list[float], target: list[float]) -> None:
        self.eye, ahead = ([x, -z, y] for x, y, z in (eye, target))
        length = math.dist(self.eye, ahead)
        self.ahead = [(to - at) / length for at, to in zip(self.eye, ahead)]
        self.waiting: list[tuple[float, int, Any, str]] = []
        self.order = itertools.count()

    def offsets(self, tile: Any) -> tuple[list[float], list[float]]:
        """The middle of a tile's box from the eye, and its half sizes."""
        box = tile["boundingVolume"]["box"]
        return [box[i] - self.eye[i] for i in range(3)], [box[3 + 4 * i] for i in range(3)]

    def want(self, tile: Any, folder: str, error: float) -> None:
        middle, half = self.offsets(tile)
        distance, radius = math.hypot(*middle), math.hypot(*half)
        if distance > radius:
            cosine = sum(a * b for a, b in zip(middle, self.ahead)) / distance
            if math.acos(cosine) - math.asin(radius / distance) > HALF_DIAGONAL:
                return
        if "content" in tile:
            heapq.heappush(self.waiting, (-error, next(self.order), tile, folder))
        else:
            self.refine(tile, folder)

    def refine(self, tile: Any, folder: str) -> None:
        gap = math.hypot(*(max(abs(at) - half, 0) for at, half in zip(*self.offsets(tile))))
        error = tile["geometricError"] * FOCAL_LENGTH / max(gap, 1e-3)
        for child in tile.get("children", []) if error > SHARP else []:
            self.want(child, folder, error)

    def load(self, client: Client, world: str, patience: float = math.inf) -> Load:
        """Stops asking after `patience` seconds."""
        load, began = Load(), time.perf_counter()
        self.want(json.loads(client.tile(world))["root"], "", math.inf)
        under_way: dict[Future[bytes], tuple[float, Any, str, str]] = {}
        with ThreadPoolExecutor(OPEN_REQUESTS) as pool:
            while under_way or (self.waiting and load.seconds < patience):
                while self.waiting and len(under_way) < OPEN_REQUESTS and load.seconds < patience:
                    rank, _, tile, folder = heapq.heappop(self.waiting)
                    path = posixpath.normpath(posixpath.join(folder, tile["content"]["uri"]))
                    under_way[pool.submit(client.tile, world, path)] = (-rank, tile, folder, path)
                for done in wait(under_way, return_when=FIRST_COMPLETED).done:
                    (error, tile, folder, path), data = under_way.pop(done), done.result()
                    load.seconds = time.perf_counter() - began
                    load.usable_seconds = load.seconds if error > USABLE else load.usable_seconds
                    load.tiles += 1
                    load.megabytes += len(data) / 1e6
                    if path.endswith(".json"):
                        self.want(json.loads(data)["root"], posixpath.dirname(path), error)
                    else:
                        load.decoded_megabytes += decoded_bytes(data) / 1e6
                        self.refine(tile, folder)
        return load
