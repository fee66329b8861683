"""In Blender: unwraps FOLDER/game/mesh.glb, and bakes FOLDER/full/mesh.glb onto it.

It writes the time of that, without the imports, to FOLDER/seconds.
"""

import sys
import time
from pathlib import Path
from typing import Any

import bpy
import numpy

SIDE = 2048  # As `--for game` has it.
SAMPLES = {"DIFFUSE": 1, "NORMAL": 1, "ROUGHNESS": 1, "AO": 8}


def load(path: Path) -> Any:
    bpy.ops.import_scene.gltf(filepath=str(path))
    return next(each for each in bpy.context.selected_objects if each.type == "MESH")


def main(folder: Path) -> None:
    vars(numpy).setdefault("bool", bool)  # Blender 3.4's importer needs it.
    bpy.ops.wm.read_factory_settings(use_empty=True)
    full, game = load(folder / "full/mesh.glb"), load(folder / "game/mesh.glb")
    scene = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.cycles.use_denoising = False
    scene.world = bpy.data.worlds.new("world")
    bpy.context.view_layer.objects.active = game
    began = time.perf_counter()

    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_all(action="SELECT")
    bpy.ops.mesh.remove_doubles()
    bpy.ops.uv.smart_project(island_margin=1 / SIDE)
    bpy.ops.object.mode_set(mode="OBJECT")
    nodes = game.active_material.node_tree.nodes
    nodes.active = nodes.new("ShaderNodeTexImage")
    full.select_set(True)
    for kind, samples in SAMPLES.items():
        nodes.active.image = bpy.data.images.new(kind, SIDE, SIDE)
        scene.cycles.samples = samples
        bpy.ops.object.bake(
            type=kind, pass_filter={"COLOR"}, use_selected_to_active=True, cage_extrusion=0.1
        )
    (folder / "seconds").write_text(str(time.perf_counter() - began))


main(Path(sys.argv[-1]))
