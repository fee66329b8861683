"""Meshes that users bring."""

import base64
import json
import struct
import tempfile
import unittest
from pathlib import Path

from programs import SMALL_FLAGS, lithogen
from servers import Server

CORNERS = [(x, y, z) for x in (0, 4) for y in (0, 3) for z in (0, 2)]
QUADS = [(1, 2, 4, 3), (5, 7, 8, 6), (1, 5, 6, 2), (3, 4, 8, 7), (1, 3, 7, 5), (2, 6, 8, 4)]
ROOM = "".join(["v %d %d %d\n" % c for c in CORNERS] + ["f %d %d %d %d\n" % q for q in QUADS])


class MeshFilesTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def save(self, name, text, encoding="utf-8"):
        (self.folder / name).write_bytes(text.encode(encoding))
        return self.folder / name

    def inspect(self, path, *flags):
        result = lithogen("inspect", path, *flags)
        self.assertEqual(result.stderr, "")
        return json.loads(result.stdout)

    def test_an_obj_reads_the_same_however_it_was_saved(self):
        plain = self.inspect(self.save("room.obj", ROOM))
        self.assertEqual((plain["triangles"], plain["closed"], plain["area"]), (12, True, 52))
        for text, encoding in [
            (ROOM, "utf-8-sig"), (ROOM, "utf-16"), (ROOM, "utf-16-be"), ("# é\n" + ROOM, "latin-1"),
            (ROOM.replace("\n", "\r\n"), "utf-8"), (ROOM.replace("\n", "\r"), "utf-8"),
            (ROOM.replace("\n", " \n\t").strip(), "utf-8"), ("mtllib gone.mtl\n" + ROOM, "utf-8"),
        ]:
            self.assertEqual(self.inspect(self.save("Other room.OBJ", text, encoding)), plain)

    def test_scale_and_up(self):
        read = self.inspect(self.save("room.obj", ROOM), "--scale=2", "--up=z")
        self.assertEqual((read["min"], read["max"]), ([0, 0, -6], [8, 4, 0]))

    def test_own_files_read_back_closed(self):
        names = ["mesh.glb", "mesh.obj", "mesh.ply", "mesh.stl"]
        lithogen("generate", "columns", "-o", self.folder, *SMALL_FLAGS,
                 "--outputs", ",".join(names))
        count = json.loads((self.folder / "report.json").read_text())["statistics"]["triangles"]
        for name in names:
            read = self.inspect(self.folder / name)
            self.assertEqual((read["triangles"], read["closed"]), (count, True), name)

    def test_gltf_nodes_are_placed(self):
        data = base64.b64encode(struct.pack("<9f", 0, 0, 0, 1, 0, 0, 0, 1, 0)).decode()
        document = {
            "asset": {"version": "2.0"}, "scene": 0, "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0, "children": [1], "translation": [5, 0, 0]},
                      {"mesh": 0, "scale": [2, 2, 2], "translation": [0, 0, 1]}],
            "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
            "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
            "bufferViews": [{"buffer": 0, "byteLength": 36}],
            "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64," + data}],
        }
        read = self.inspect(self.save("two.gltf", json.dumps(document)))
        self.assertEqual((read["parts"], read["min"], read["max"]), (2, [5, 0, 0], [7, 2, 1]))

    def test_a_bad_mesh_names_its_fault(self):
        for name, text, cause in [
            ("a.obj", ROOM.replace("v 4 3 2", "v 4 nan 2"), "NaN"),
            ("a.obj", ROOM + "f 1 2 99\n", "out of range"),
            ("a.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n", "no area"),
            ("a.obj", "", "empty"),
            ("a.fbx", ROOM, "OBJ"),
        ]:
            result = lithogen("inspect", self.save(name, text))
            self.assertEqual(result.returncode, 2)
            self.assertIn(cause, result.stderr)

    def test_a_surface_is_uploaded_and_named_in_the_report(self):
        room, out = self.save("room.obj", ROOM), self.folder / "out"
        generate = ["generate", "speleothems", "-o", out]
        server = Server(self.folder / "data").start()
        self.addCleanup(server.end, 15)
        first = lithogen(*generate, "--server", server.address, "--surface", room,
                         "--set=voxel_size=0.1", "--outputs=mesh.glb")
        self.assertEqual(first.returncode, 0, first.stderr)
        report = self.save("report.json", (out / "report.json").read_text())
        mesh = (out / "mesh.glb").read_bytes()
        self.assertIn("--surface", lithogen(*generate, "--request", report).stderr)
        (out / "mesh.glb").unlink()
        lithogen(*generate, "--request", report, "--surface", room)
        self.assertTrue((out / "mesh.glb").read_bytes() == mesh)
