"""Reads Lithogen's own files into arrays."""

import io
import json
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from lithogen.geometry import Mesh, Place, Terrain

_COMPONENTS = {5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
_TRIANGLES = 4
_PIXEL_SCALE, _TIE_POINT, _GEO_KEYS, _PROJECTION_KEY = 33550, 33922, 34735, 3072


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
        return Mesh(
            positions=columns["POSITION"] + np.array(pivot, np.float32),
            triangles=read(primitive["indices"]).reshape(-1, 3),
            uvs=columns.get("TEXCOORD_0"),
            normals=columns["NORMAL"],
            colors=columns["COLOR_0"][:, :3] / np.float32(65535) if "COLOR_0" in columns else None,
        )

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


def read_raster(data: bytes) -> NDArray[Any]:
    with Image.open(io.BytesIO(data)) as image:
        # Older versions of Pillow widen a 16-bit PNG to 32 bits.
        return np.array(image, np.uint16 if image.mode == "I" else None)


def read_terrain(tiff: bytes) -> Terrain:
    with Image.open(io.BytesIO(tiff)) as image:
        tags = image.getexif()
        keys = tags[_GEO_KEYS]
        epsg = dict(zip(keys[4::4], keys[7::4])).get(_PROJECTION_KEY)
        place = Place(epsg, *tags[_TIE_POINT][3:5]) if epsg else None
        return Terrain(np.array(image), tags[_PIXEL_SCALE][0], place)
