"""Saves a GLB's objects as a .blend. A second Blender runs this, as the import takes seconds.

Usage: blender --background --python convert.py -- IN.glb OUT.blend METRES_IN_A_UNIT
"""

import sys

import bpy


def convert(glb: str, blend: str, unit: str) -> None:
    try:
        import numpy
    except ImportError:
        sys.exit("Blender's own glTF importer needs NumPy; on Debian, install python3-numpy")
    vars(numpy).setdefault("bool", bool)  # Blender 3.4's importer needs it; NumPy 1.24 lacks it.
    for items in (bpy.data.objects, bpy.data.meshes, bpy.data.materials):
        bpy.data.batch_remove(list(items))
    bpy.context.scene.unit_settings.scale_length = float(unit)
    bpy.ops.import_scene.gltf(filepath=glb)
    bpy.context.view_layer.update()
    parts = [each for each in bpy.data.objects if each.type == "MESH"]
    for part in parts:
        part.data.transform(part.matrix_world)
        part.data.name = part.data["lithogen_part"] = part.name
    for each in (*bpy.data.materials, *bpy.data.images):
        each["lithogen"] = True
    bpy.data.libraries.write(blend, {part.data for part in parts})


if __name__ == "__main__":
    convert(*sys.argv[sys.argv.index("--") + 1 :])
