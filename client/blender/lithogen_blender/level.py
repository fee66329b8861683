"""Imports a level: its ground, its chunks, and its stones and plants as instances."""

import csv
import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import bpy
from mathutils import Matrix, Quaternion, Vector

from . import level_ground
from .program import UserError

_FOR_ENGINES = re.compile(r"^UCX_|-colonly|_LOD[1-9]")
_SQUARE = ((-0.5, -0.5, 0), (0.5, -0.5, 0), (0.5, 0.5, 0), (-0.5, 0.5, 0))
_SEA_COLOR, _SEA_ROUGHNESS = (0.01, 0.04, 0.05, 1), 0.1


def _z_up(x: float, y: float, z: float) -> Vector:
    return Vector((x, -z, y))


class _Importer:
    """Puts all under one empty, whose own units are metres."""

    def __init__(self, context: Any, folder: Path) -> None:
        self.context, self.folder = context, folder
        self.collection = bpy.data.collections.new(folder.name)
        context.scene.collection.children.link(self.collection)
        self.unit = context.scene.unit_settings.scale_length
        self.root: Any = None
        self.root = self.add(folder.name, None)
        self.root.scale = (1 / self.unit,) * 3
        self.materials: dict[str, Any] = {}

    def add(self, name: str, mesh: Any) -> Any:
        item = bpy.data.objects.new(name, mesh)
        item.parent = self.root
        self.collection.objects.link(item)
        return item

    def read_meshes(self, name: str) -> dict[str, Any]:
        """Returns a GLB's meshes by name, in metres. All files share each material of one name."""
        before, old_images = set(bpy.data.objects), set(bpy.data.images)
        bpy.ops.import_scene.gltf(filepath=str(self.folder / name), import_pack_images=False)
        self.context.view_layer.update()
        items, meshes = set(bpy.data.objects) - before, {}
        own = {each for item in items for each in item.data.materials}
        for item in items:
            item.data.transform(Matrix.Scale(self.unit, 4) @ item.matrix_world)
            for slot, material in enumerate(item.data.materials):
                item.data.materials[slot] = self.materials.setdefault(_plain(material), material)
            meshes[_plain(item)] = item.data
        bpy.data.batch_remove(items)
        unwanted = [name for name in meshes if _FOR_ENGINES.search(name)]
        bpy.data.batch_remove([meshes.pop(name) for name in unwanted])
        bpy.data.batch_remove([each for each in own if not each.users])
        new_images = set(bpy.data.images) - old_images
        bpy.data.batch_remove([each for each in new_images if not each.users])
        return meshes

    def add_chunk(self, chunk: dict[str, Any], lod: int) -> None:
        for mesh in self.read_meshes(chunk["lods"][min(lod, len(chunk["lods"]) - 1)]).values():
            self.add(chunk["name"], mesh).location = _z_up(*chunk["position"])

    def add_scatter(self, scatter: dict[str, str]) -> None:
        """Each prototype is instanced on the faces of a mesh: a square for each copy."""
        corners: dict[str, list[Vector]] = defaultdict(list)
        with (self.folder / scatter["points"]).open(newline="") as file:
            for name, *numbers in list(csv.reader(file))[1:]:
                x, y, z, qx, qy, qz, qw, scale = map(float, numbers)
                place, turn = _z_up(x, y, z), Quaternion((qw, qx, -qz, qy))
                corners[name] += [place + turn @ Vector(each) * scale for each in _SQUARE]
        prototypes = self.read_meshes(scatter["prototypes"]) if corners else {}
        for name, points in corners.items():
            mesh = bpy.data.meshes.new(f"{name} points")
            mesh.from_pydata(points, [], [range(i, i + 4) for i in range(0, len(points), 4)])
            holder = self.add(mesh.name, mesh)
            holder.instance_type, holder.use_instance_faces_scale = "FACES", True
            holder.show_instancer_for_render = holder.show_instancer_for_viewport = False
            self.add(name, prototypes[name]).parent = holder

    def add_sea(self, level: float, side: float) -> None:
        mesh = bpy.data.meshes.new("sea")
        mesh.from_pydata([Vector(each) * side for each in _SQUARE], [], [range(4)])
        water = bpy.data.materials.new("sea")
        water.diffuse_color, water.roughness = _SEA_COLOR, _SEA_ROUGHNESS
        mesh.materials.append(water)
        self.add("sea", mesh).location.z = level


def _plain(item: Any) -> str:
    """The name without the number that Blender adds to a second one."""
    return re.sub(r"\.\d+$", "", item.name)


def _read(path: Path) -> dict[str, Any]:
    try:
        level: dict[str, Any] = json.loads(path.read_bytes())
        names = [level["terrain"]["r16"], *level["scatter"].values()]
        names += [name for chunk in level["chunks"] for name in chunk["lods"]]
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}") from None
    except (ValueError, LookupError, TypeError):
        raise UserError(f"{path.name} is not a level.json from Lithogen") from None
    for name in names:
        if not (path.parent / name).is_file():
            raise UserError(f"{name} is missing; keep a level's files in one folder")
    return level


def import_level(context: Any, path: Path, lod: int) -> Any:
    """Returns the empty that holds the level."""
    level = _read(path)
    try:
        import numpy
    except ImportError:
        raise UserError("Blender's glTF importer needs NumPy; install python3-numpy") from None
    vars(numpy).setdefault("bool", bool)  # Blender 3.4's importer needs it; NumPy 1.24 lacks it.
    importer, terrain = _Importer(context, path.parent), level["terrain"]
    ground = importer.add("ground", level_ground.make_mesh(path.parent, terrain))
    ground.location = _z_up(*terrain["position"])
    for chunk in level["chunks"]:
        importer.add_chunk(chunk, lod)
    importer.add_scatter(level["scatter"])
    if "sea_level" in level:
        side = max(terrain["columns"], terrain["rows"]) * terrain["cell_size"]
        importer.add_sea(level["sea_level"], side)
    return importer.root
