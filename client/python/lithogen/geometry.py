"""Meshes and terrain as NumPy arrays, and their form as uploads."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithogen.errors import InvalidRequest
from lithogen.v1 import input_pb2

FAR = 256  # A mesh this many times its own size from the origin needs more than float32.


@dataclass(frozen=True)
class Place:
    """The outer north-west corner of a raster, in the metres of a projected system."""

    epsg: int
    west: float
    north: float


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights in metres, shaped (rows, columns), the north row first. Masked or NaN is no data."""

    heights: NDArray[Any]
    cell_size: float
    place: Place | None = None


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles in metres, +Y up. Every array but `triangles` has a row for each vertex."""

    positions: NDArray[Any]
    triangles: NDArray[Any]
    uvs: NDArray[Any] | None = None
    normals: NDArray[Any] | None = None
    colors: NDArray[Any] | None = None  # Linear RGB, from 0 to 1.


def _as_2d_array(name: str, values: NDArray[Any], width: int | None = None) -> NDArray[Any]:
    array = np.asarray(values)
    if np.ma.is_masked(values):
        raise InvalidRequest(f"{name} has masked values; fill them first", field=name)
    if array.ndim != 2 or array.shape[1] != (width or array.shape[1]):
        wanted = f"(n, {width})" if width else "(rows, columns)"
        raise InvalidRequest(f"{name} has the shape {array.shape}; give {wanted}", field=name)
    return array


def _floats(array: NDArray[Any]) -> Any:
    return array.astype(np.float32).ravel().tolist()


def _fill_gaps(heights: NDArray[Any]) -> NDArray[Any]:
    """Each NaN becomes the mean of the smallest square around it that has data."""
    gaps = np.isnan(heights)
    if not gaps.any():
        return heights
    rows, columns = heights.shape
    even = np.pad(heights, [(0, rows % 2), (0, columns % 2)], constant_values=np.nan)
    squares = np.ma.masked_invalid(even).reshape(len(even) // 2, 2, -1, 2)
    coarse = _fill_gaps(squares.mean(axis=(1, 3)).filled(np.nan))
    return np.where(gaps, coarse.repeat(2, 0).repeat(2, 1)[:rows, :columns], heights)


def _terrain(terrain: Terrain) -> input_pb2.TerrainInput:
    heights = _as_2d_array("heights", np.ma.asarray(terrain.heights, np.float32).filled(np.nan))
    gaps = np.isnan(heights).ravel()
    if gaps.size and gaps.all():
        raise InvalidRequest("heights has no data: every cell is masked or NaN", field="heights")
    run_edges = np.flatnonzero(np.diff(gaps, prepend=False, append=False))
    return input_pb2.TerrainInput(
        rows=heights.shape[0],
        columns=heights.shape[1],
        cell_size=terrain.cell_size,
        heights=_floats(_fill_gaps(heights)),
        place=input_pb2.MapPlace(**asdict(terrain.place)) if terrain.place else None,
        gaps=np.diff(run_edges, prepend=0).tolist(),
    )


def _origin(positions: NDArray[Any]) -> NDArray[Any]:
    """Returns the centre of a mesh too far from the origin for float32, or else an empty array."""
    if not len(positions) or not np.isfinite(positions).all():
        return np.zeros(0)
    low, high = positions.min(axis=0).astype(float), positions.max(axis=0).astype(float)
    middle: NDArray[Any] = np.round((low + high) / 2).astype(np.float32).astype(float) + 0.0
    return middle if np.abs(middle).max() > FAR * (high - low).max() else np.zeros(0)


def serialize(shape: Terrain | Mesh) -> bytes:
    if isinstance(shape, Terrain):
        return bytes(input_pb2.Input(terrain=_terrain(shape)).SerializeToString())
    message = input_pb2.Input()
    positions = _as_2d_array("positions", shape.positions, 3)
    indices = _as_2d_array("triangles", shape.triangles, 3).ravel()
    if indices.dtype.kind not in "iu" or ((indices < 0) | (indices >= len(positions))).any():
        wanted = f"whole numbers from 0 to {len(positions) - 1}"
        raise InvalidRequest(f"triangles must hold {wanted}", field="triangles")
    origin = _origin(positions)
    message.mesh.origin.extend(origin.tolist())
    message.mesh.positions.extend(_floats(positions - origin if len(origin) else positions))
    message.mesh.indices.extend(indices.tolist())
    if shape.uvs is not None:
        uvs = _as_2d_array("uvs", shape.uvs, 2)
        if len(uvs) != len(positions):
            raise InvalidRequest("uvs needs a row for each row of positions", field="uvs")
        message.mesh.uvs.extend(_floats(uvs[indices]))
    return bytes(message.SerializeToString())
