"""Converts the user's terrain object, and the weights painted on it, to the inputs of a job."""

import math
from array import array
from pathlib import Path
from typing import Any

import bpy
from mathutils import Vector
from mathutils.bvhtree import BVHTree
from mathutils.interpolate import poly_3d_calc

from .program import UserError

TAKES_SITE = ("columns", "hoodoos")
TAKES_TERRAIN = (*TAKES_SITE, "fan")
_MIN_CELLS, _MAX_CELLS = 128, 512
_DOWN = Vector((0, 0, -1))


class Terrain:
    """An object with its modifiers, seen from above."""

    def __init__(self, context: Any, item: Any, mask: str) -> None:
        seen = item.evaluated_get(context.evaluated_depsgraph_get())
        mesh = seen.to_mesh()
        mesh.calc_loop_triangles()
        self.points = [seen.matrix_world @ vertex.co for vertex in mesh.vertices]
        self.triangles = [tuple(each.vertices) for each in mesh.loop_triangles]
        self.weights = _weights(item, mesh, mask) if mask else []
        seen.to_mesh_clear()
        if not self.triangles:
            raise UserError(f"{item.name} has no faces to grow on")
        self.low, self.high = (Vector(map(end, zip(*self.points))) for end in (min, max))
        if min(self.high.x - self.low.x, self.high.y - self.low.y) <= 0:
            raise UserError(f"{item.name} has no area from above")
        # A result's origin lies here.
        self.middle = Vector((*((self.low + self.high) / 2).xy, 0))

    def write(self, folder: Path, unit: float) -> list[str]:
        """Writes the heights and the mask, and returns the arguments of `lithogen` for them."""
        size = self.high - self.low
        cells = min(max(round(math.sqrt(len(self.points))) - 1, _MIN_CELLS), _MAX_CELLS)
        cell = max(size.x, size.y) / cells
        columns, rows = (max(round(length / cell), 1) + 1 for length in size.xy)
        heights, mask = self._sample(columns, rows, cell)
        (folder / "terrain.r32").write_bytes(heights.tobytes())
        arguments = [
            f"--terrain={folder / 'terrain.r32'}", f"--raw-size={columns}x{rows}",
            f"--cell-size={cell * unit:.7g}", f"--height-unit={unit:.7g}",
        ]
        if not self.weights:
            return arguments
        image = bpy.data.images.new("Lithogen mask", columns, rows)
        # An image's rows run from the south.
        south_first = (mask[row * columns :][:columns] for row in reversed(range(rows)))
        image.pixels = [part for line in south_first for v in line for part in (v, v, v, 1)]
        image.filepath_raw, image.file_format = str(folder / "mask.png"), "PNG"
        image.save()
        bpy.data.images.remove(image)
        return [*arguments, f"--mask=rock={folder / 'mask.png'}"]

    def _sample(
        self, columns: int, rows: int, cell: float
    ) -> tuple["array[float]", "array[float]"]:
        tree = BVHTree.FromPolygons(self.points, self.triangles)
        heights, mask = array("f"), array("f")
        for node in range(columns * rows):
            row, column = divmod(node, columns)
            east, north = (column - (columns - 1) / 2) * cell, ((rows - 1) / 2 - row) * cell
            above = self.middle + Vector((east, north, self.high.z + cell))
            point, _, index, _ = tree.ray_cast(above, _DOWN)
            if point is None:  # Beyond the edge, the ground goes on level.
                above.z = heights[-1] if heights else self.high.z
                point, _, index, _ = tree.find_nearest(above)
            heights.append(point.z)
            if self.weights:
                corners = self.triangles[index]
                shares = poly_3d_calc([self.points[v] for v in corners], point)
                mask.append(sum(share * self.weights[v] for share, v in zip(shares, corners)))
        return heights, mask


def _weights(item: Any, mesh: Any, name: str) -> list[float]:
    if name not in item.vertex_groups:
        raise UserError(f"{item.name} has no vertex group {name}; choose another mask")
    index = item.vertex_groups[name].index
    weights = [sum(g.weight for g in v.groups if g.group == index) for v in mesh.vertices]
    if not any(weights):
        raise UserError(f"Nothing is painted in {name}; paint its weights where rock should grow")
    return weights
