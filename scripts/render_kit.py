"""Path-traces a kit on a plain floor, for sheets.py.

Usage: blender --background --python render_kit.py -- kit.glb OUT.png
"""

import math
import sys

import bpy
import numpy
from mathutils import Vector

ELEVATION = math.radians(32)

source, target = sys.argv[sys.argv.index("--") + 1 :]
vars(numpy).setdefault("bool", bool)  # Blender 3.4's importer needs it; NumPy 1.24 lacks it.
bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.ops.import_scene.gltf(filepath=source)
scene = bpy.context.scene
bpy.context.view_layer.update()
corners = [item.matrix_world @ Vector(each) for item in scene.objects for each in item.bound_box]
size = max(each.length for each in corners)
bpy.ops.mesh.primitive_plane_add(size=100 * size)
floor = bpy.data.materials.new("floor")
floor.diffuse_color, floor.roughness = (0.2, 0.2, 0.2, 1), 1
bpy.context.object.data.materials.append(floor)
bpy.ops.object.light_add(type="SUN", rotation=(math.radians(52), 0, math.radians(-50)))
bpy.context.object.data.energy = 4
scene.world = bpy.data.worlds.new("sky")
scene.world.color = (0.4, 0.45, 0.55)
bpy.ops.object.camera_add(rotation=(math.pi / 2 - ELEVATION, 0, 0))
scene.camera = camera = bpy.context.object
camera.data.lens, camera.data.clip_start, camera.data.clip_end = 80, size / 100, 100 * size
scene.render.resolution_x, scene.render.resolution_y = 800, 500
bpy.context.view_layer.update()
points = [value for each in corners for value in each]
camera.location = camera.camera_fit_coords(bpy.context.evaluated_depsgraph_get(), points)[0]
scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 20, False
scene.render.filepath = target
bpy.ops.render.render(write_still=True)
