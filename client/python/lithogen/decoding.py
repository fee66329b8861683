"""Reads Lithogen's own files into arrays."""

import io
import json
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from lithogen.geometry import FAR, Mesh, Place, Terrain

_COMPONENTS = {5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
_TRIANGLES = 4
_PIXEL_SCALE, _TIE_POINT, _GEO_KEYS, _PROJECTION_KEY = 33550, 33922, 34735, 3072
_NO_DATA = 42113


def _needs_float64(document: dict[str, Any]) -> bool:
    pivots = np.array([node["translation"] for node in document.get("nodes", []) if "mesh" in node])
    spans = [np.subtract(a["max"], a["min"]) for a in document.get("accessors", []) if "max" in a]
    if not len(pivots) or not spans:
        return False
    size = max(np.ptp(pivots, axis=0).max(), *(span.max() for span in spans))
    return bool(np.abs(pivots).max() > FAR / 4 * size)


def read_meshes(glb: bytes) -> dict[str, Mesh]:
    (length,) = struct.unpack_from("<I", glb, 12)
    document = json.loads(glb[20:20 + length])

    def read(index: int) -> NDArray[Any]:
        accessor = document["accessors"][index]
        view = document["bufferViews"][accessor["bufferView"]]
        kind, width = np.dtype(_COMPONENTS[accessor["componentType"]]), _WIDTHS[accessor["type"]]
        start = 28 + length + view["byteOffset"] + accessor["byteOffset"]
        strides = (view.get("byteStride", width * kind.itemsize), kind.itemsize)
        return np.array(np.ndarray((accessor["count"], width), kind, glb, start, strides))

    def read_primitive(primitive: dict[str, Any], pivot: list[float]) -> Mesh:
        columns = {name: read(index) for name, index in primitive["attributes"].items()}
        colors = columns.get("COLOR_0")
        if colors is not None:
            finish = document["materials"][primitive["material"]]["pbrMetallicRoughness"]
            factor = np.array(finish.get("baseColorFactor", [1, 1, 1])[:3], np.float32)
            colors = colors[:, :3] * factor / np.float32(65535 if colors.dtype == np.uint16 else 1)
        return Mesh(
            positions=columns["POSITION"] + np.array(pivot, precision),
            triangles=read(primitive["indices"]).reshape(-1, 3),
            uvs=columns.get("TEXCOORD_0"),
            normals=columns["NORMAL"],
            colors=colors,
        )

    precision = np.float64 if _needs_float64(document) else np.float32
    meshes = {}
    for node in document.get("nodes", []):
        primitives = document["meshes"][node["mesh"]]["primitives"] if "mesh" in node else []
        if primitives and primitives[0]["mode"] == _TRIANGLES:
            parts = [read_primitive(each, node["translation"]) for each in primitives]
            meshes[node["name"]] = join(parts)
    return meshes


def join(meshes: list[Mesh]) -> Mesh:
    def column(name: str) -> Any:
        arrays = [getattr(mesh, name) for mesh in meshes]
        return None if any(array is None for array in arrays) else np.concatenate(arrays)

    starts = np.cumsum([0] + [len(mesh.positions) for mesh in meshes], dtype=np.uint32)
    triangles = np.concatenate([mesh.triangles + start for mesh, start in zip(meshes, starts)])
    return Mesh(column("positions"), triangles, column("uvs"), column("normals"), column("colors"))


def _masked(values: NDArray[Any], nodata: float) -> NDArray[Any]:
    masked = values.view(np.ma.MaskedArray)
    masked.mask = values == nodata
    return masked


def read_raster(data: bytes) -> NDArray[Any]:
    with Image.open(io.BytesIO(data)) as image:
        # Older versions of Pillow widen a 16-bit PNG to 32 bits.
        values = np.array(image, np.uint16 if image.mode == "I" else None)
        nodata = image.getexif().get(_NO_DATA)
    return values if nodata is None else _masked(values, float(nodata))


def read_terrain(tiff: bytes) -> Terrain:
    with Image.open(io.BytesIO(tiff)) as image:
        tags = image.getexif()
        keys = tags[_GEO_KEYS]
        epsg = dict(zip(keys[4::4], keys[7::4])).get(_PROJECTION_KEY)
        place = Place(epsg, *tags[_TIE_POINT][3:5]) if epsg else None
        return Terrain(read_raster(tiff), tags[_PIXEL_SCALE][0], place)
