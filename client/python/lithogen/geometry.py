"""Meshes and terrain as NumPy arrays, and their form as uploads."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lithogen.errors import InvalidRequest
from lithogen.v1 import input_pb2


@dataclass(frozen=True)
class Place:
    """The outer north-west corner of a raster, in the metres of a projected system."""

    epsg: int
    west: float
    north: float


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights in metres, shaped (rows, columns), the north row first."""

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


def _table(name: str, values: NDArray[Any], width: int | None = None) -> NDArray[Any]:
    array = np.asarray(values)
    if np.ma.is_masked(values):
        raise InvalidRequest(f"{name} has masked values; fill them first", field=name)
    if array.ndim != 2 or array.shape[1] != (width or array.shape[1]):
        wanted = f"(n, {width})" if width else "(rows, columns)"
        raise InvalidRequest(f"{name} has the shape {array.shape}; give {wanted}", field=name)
    return array


def _floats(array: NDArray[Any]) -> Any:
    return array.astype(np.float32).ravel().tolist()


def serialize(shape: Terrain | Mesh) -> bytes:
    message = input_pb2.Input()
    if isinstance(shape, Terrain):
        heights = _table("heights", shape.heights)
        message.terrain.rows, message.terrain.columns = heights.shape
        message.terrain.cell_size = shape.cell_size
        message.terrain.heights.extend(_floats(heights))
        if shape.place:
            message.terrain.place.CopyFrom(input_pb2.MapPlace(**asdict(shape.place)))
        return bytes(message.SerializeToString())
    positions = _table("positions", shape.positions, 3)
    indices = _table("triangles", shape.triangles, 3).ravel()
    if indices.dtype.kind not in "iu" or ((indices < 0) | (indices >= len(positions))).any():
        wanted = f"whole numbers from 0 to {len(positions) - 1}"
        raise InvalidRequest(f"triangles must hold {wanted}", field="triangles")
    message.mesh.positions.extend(_floats(positions))
    message.mesh.indices.extend(indices.tolist())
    if shape.uvs is not None:
        uvs = _table("uvs", shape.uvs, 2)
        if len(uvs) != len(positions):
            raise InvalidRequest("uvs needs a row for each row of positions", field="uvs")
        message.mesh.uvs.extend(_floats(uvs[indices]))
    return bytes(message.SerializeToString())
