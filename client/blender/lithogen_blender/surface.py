"""Converts the user's meshes to the surface input of a job."""

import sys
from array import array
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bmesh
import bpy
from mathutils import Matrix

from .program import UserError


def merge(context: Any, objects: list[Any]) -> Any:
    """Merges `objects`, with modifiers applied, into a new mesh with the first one's origin.

    It keeps the world's axes and scale, since rock forms under gravity and at a true size.
    """
    graph = context.evaluated_depsgraph_get()
    to_origin = Matrix.Translation(-objects[0].evaluated_get(graph).matrix_world.translation)
    merged = bmesh.new()
    for each in objects:
        seen = each.evaluated_get(graph)
        mesh = bpy.data.meshes.new_from_object(seen)
        mesh.transform(to_origin @ seen.matrix_world)
        if seen.matrix_world.is_negative:
            mesh.flip_normals()
        merged.from_mesh(mesh)
        bpy.data.meshes.remove(mesh)
    try:
        if not merged.faces:
            raise UserError(f"{objects[0].name} has no faces to grow on")
        surface = bpy.data.meshes.new("Lithogen surface")
        merged.to_mesh(surface)
        return surface
    finally:
        merged.free()


def _read(items: Any, name: str, kind: str, width: int) -> "array[Any]":
    values = array(kind, bytes(4 * width * len(items)))
    items.foreach_get(name, values)
    return values


@dataclass(frozen=True)
class Triangles:
    """A copy of a mesh, which any thread may write."""

    positions: "array[float]"
    vertices: "array[int]"  # Three for each triangle, as are `loops`.
    loops: "array[int]"
    uvs: "array[float]"

    @classmethod
    def of(cls, mesh: Any) -> "Triangles":
        mesh.calc_loop_triangles()
        return cls(
            _read(mesh.vertices, "co", "f", 3),
            _read(mesh.loop_triangles, "vertices", "i", 3),
            _read(mesh.loop_triangles, "loops", "i", 3),
            _read(mesh.uv_layers[0].data, "uv", "f", 2) if mesh.uv_layers else array("f"),
        )

    def write_ply(self, path: Path) -> None:
        count = len(self.vertices) // 3
        header = [
            "ply",
            f"format binary_{sys.byteorder}_endian 1.0",
            f"element vertex {len(self.positions) // 3}",
            *(f"property float {axis}" for axis in "xyz"),
            f"element face {count}",
            "property list int int vertex_indices",
            *(["property list int float texcoord"] if self.uvs else []),
            "end_header\n",
        ]
        # Every value has four bytes, so the faces can be written as one table of 32-bit words.
        columns = [array("i", [3]) * count, *(self.vertices[corner::3] for corner in range(3))]
        if self.uvs:
            words = array("i", self.uvs.tobytes())
            columns.append(array("i", [6]) * count)
            columns += [
                array("i", (words[2 * loop + axis] for loop in self.loops[corner::3]))
                for corner in range(3)
                for axis in range(2)
            ]
        faces = array("i", bytes(4 * count * len(columns)))
        for place, column in enumerate(columns):
            faces[place :: len(columns)] = column
        with path.open("wb") as file:
            file.writelines(["\n".join(header).encode(), self.positions, faces])
