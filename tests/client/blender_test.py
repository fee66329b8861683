"""The Blender script, in headless Blender."""

import json
import os

import numpy as np
from lithogen.decoding import read_meshes
from programs import ROOT, SMALL, run
from servers import ServerTest

MEASURE = """
import bpy, json
bpy.context.view_layer.update()
scene = bpy.context.evaluated_depsgraph_get()
boxes = {o.type: [list(o.matrix_world @ type(o.location)(o.bound_box[i])) for i in range(8)]
         for o in scene.objects if o.name in ("rock", "volume")}
print("BOXES", json.dumps(boxes))
"""


class BlenderTest(ServerTest):
    def test_the_volume_lies_on_the_mesh(self):
        values = [f"{name}={value}" for name, value in {**SMALL, "width": 7}.items()]
        output = run(
            "blender", "--background", "--factory-startup", "--python-use-system-env",
            "--python-exit-code", "1", "--python", ROOT / "client/blender/import_scene.py",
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
