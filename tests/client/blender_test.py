"""The Blender script, in headless Blender."""

import json
import os

import numpy as np
from lithogen.decoding import read_meshes
from programs import ROOT, SMALL, SMALL_FLAGS, lithogen, run
from servers import ServerTest

MEASURE = """
import bpy, json
bpy.context.view_layer.update()
scene = bpy.context.evaluated_depsgraph_get()
boxes = {o.type: [list(o.matrix_world @ type(o.location)(o.bound_box[i])) for i in range(8)]
         for o in scene.objects if o.name in ("rock", "volume")}
print("BOXES", json.dumps(boxes))
"""

# Blender ignores a file's tangents, and works out its own with MikkTSpace.
TANGENTS = """
import bpy, numpy, sys
numpy.bool = bool
bpy.ops.import_scene.gltf(filepath=sys.argv[-2])
mesh = bpy.data.objects["rock"].data
if hasattr(mesh, "calc_normals_split"):  # Blender 4.1 does it unasked.
    mesh.calc_normals_split()
mesh.calc_tangents()
numpy.save(sys.argv[-1], [[*loop.tangent, loop.bitangent_sign] for loop in mesh.loops])
"""
EXPORT = """
import bpy, sys
bpy.data.objects["Cube"].scale = (1, 2, 3)
bpy.data.objects["Cube"].location = (10, 0, 3)
bpy.ops.export_scene.fbx(filepath=sys.argv[-1], axis_up=sys.argv[-2], axis_forward=sys.argv[-3])
"""
BLENDER = ["blender", "--background", "--factory-startup", "--python-exit-code", "1"]


def corner_tangents(glb):
    length = int.from_bytes(glb[12:16], "little")
    document = json.loads(glb[20:20 + length])
    [part] = document["meshes"][0]["primitives"]

    def read(index, kind, width):
        accessor = document["accessors"][index]
        start = document["bufferViews"][accessor["bufferView"]]["byteOffset"] + 28 + length
        return np.frombuffer(glb, kind, accessor["count"] * width, start).reshape(-1, width)

    return read(part["attributes"]["TANGENT"], "<f4", 4)[read(part["indices"], "<u4", 1)[:, 0]]


class BlenderTest(ServerTest):
    def test_the_volume_lies_on_the_mesh(self):
        values = [f"{name}={value}" for name, value in {**SMALL, "width": 7}.items()]
        output = run(
            *BLENDER, "--python-use-system-env",
            "--python", ROOT / "client/blender/import_scene.py",
            "--python-expr", MEASURE, "--", "columns", self.folder / "rock", *values,
            env={**os.environ, "LITHOGEN_SERVER": self.serve().address, "PATH": "/usr/bin:/bin"})
        boxes = json.loads(output.split("BOXES")[1].splitlines()[0])
        mesh, volume = (np.sort(boxes[kind], axis=0) for kind in ("MESH", "VOLUME"))
        # A volume's bounds are those of its blocks of eight voxels, around a band of three.
        np.testing.assert_allclose(volume, mesh, atol=11 * SMALL["voxel_size"])
        x, y, z = read_meshes((self.folder / "rock/mesh.glb").read_bytes())["rock"].positions.T
        upright = np.stack([x, -z, y], axis=1)
        np.testing.assert_allclose(mesh[[0, -1]], [upright.min(0), upright.max(0)], atol=1e-4)
        self.assertAlmostEqual(np.ptp(x), 7, delta=0.5)

    def test_baked_tangents_are_those_of_mikktspace(self):
        lithogen("generate", "columns", "--for=game", "--set=max_triangles=4000", *SMALL_FLAGS,
                 "--set=texture_size=512", "--set=lods=0", "--outputs=mesh.glb", "-o", self.folder)
        run(*BLENDER, "--python-expr", TANGENTS, "--", self.folder / "mesh.glb",
            self.folder / "tangents.npy", env={**os.environ, "PATH": "/usr/bin:/bin"})
        theirs = np.load(self.folder / "tangents.npy")
        x, y, z, sign = corner_tangents((self.folder / "mesh.glb").read_bytes()).T
        cosines = (np.stack([x, -z, y], axis=1) * theirs[:, :3]).sum(axis=1)
        agree = (cosines > np.cos(np.radians(1))) & (sign == theirs[:, 3])
        self.assertGreater(agree.mean(), 0.99)

    def test_an_fbx_is_read_by_its_own_unit_and_axes(self):
        for forward, up in [("-Z", "Y"), ("Y", "Z")]:
            path = self.folder / "box.fbx"
            run(*BLENDER, "--python-expr", EXPORT, "--", forward, up, path)
            read = json.loads(lithogen("inspect", path).stdout)
            np.testing.assert_allclose([read["min"], read["max"]], [[9, 0, -2], [11, 6, 2]],
                                       atol=1e-4)
            self.assertTrue(read["closed"])
