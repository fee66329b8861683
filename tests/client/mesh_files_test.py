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

TRIANGLES = [(a - 1, q[i] - 1, q[i + 1] - 1) for a, *q in QUADS for i in (0, 1)]


def ply_header(kind, vertices, faces):
    return (f"ply\nformat {kind} 1.0\nelement vertex {vertices}\nproperty float x\n"
            f"property float y\nproperty float z\nelement face {faces}\n"
            "property list uchar int vertex_indices\nend_header\n")


def gltf(arrays, **more):
    """The room, from (componentType, type, format, values), the positions and indices first."""
    blobs = [struct.pack(f"<{len(values)}{code}", *values) for _, _, code, values in arrays]
    return json.dumps({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "accessors": [
            {"bufferView": i, "componentType": component, "type": kind,
             "count": len(values) // (1 if kind == "SCALAR" else int(kind[3]))}
            for i, (component, kind, _, values) in enumerate(arrays)],
        "bufferViews": [{"buffer": i, "byteLength": len(blob)} for i, blob in enumerate(blobs)],
        "buffers": [{"byteLength": len(blob), "uri": "data:;base64," + base64.b64encode(
            blob).decode()} for blob in blobs], **more})


POSITIONS = (5126, "VEC3", "f", sum(CORNERS, ()))
# The room, as Draco packs it.
DRACO = base64.b64decode(
    "RFJBQ08CAgEBAAAACAwACwAAA19LFQEBEAH/AAABAAkDAAAAAACAQAAAAAAAAAAAAACAQAAAQEAAAABAAACAQAAAAAAA"
    "AABAAAAAAAAAAAAAAABAAAAAAAAAQEAAAABAAAAAAAAAQEAAAAAAAACAQAAAQEAAAAAAAAAAAAAAAAAAAAAA")
INDICES = (5121, "SCALAR", "B", sum(TRIANGLES, ()))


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

    def assert_is_the_room(self, path):
        read = self.inspect(path)
        self.assertEqual((read["triangles"], read["closed"]), (12, True))
        self.assertAlmostEqual(read["area"], 52, delta=1e-3)

    def test_a_ply_reads_the_same_however_it_was_saved(self):
        text = ply_header("ascii", 8, 6) + "".join(
            ["%d.0 %d %d\n" % c for c in CORNERS]
            + ["4 %d %d %d %d\n" % tuple(v - 1 for v in q) for q in QUADS])
        for variant in [text, text.upper(), text.replace(" ", "\xa0"), text.replace("\n", "\r"),
                        text.replace(".0 ", ",0 "), text + "\n\x1a"]:
            for encoding in ["utf-8", "utf-16"]:
                self.assert_is_the_room(self.save("a.ply", variant, encoding))
        # The first float's first byte is a line feed, a return or a space.
        for first in b"\n\r ":
            for end in ["\n", "\r\n"]:
                body = bytearray(struct.pack("<24f", *sum(CORNERS, ())))
                body[0] = first
                body += b"".join(struct.pack("<B3i", 3, *t) for t in TRIANGLES)
                header = ply_header("binary_little_endian", 8, 12).replace("\n", end)
                (self.folder / "a.ply").write_bytes(header.encode() + body + b"\0\0")
                self.assert_is_the_room(self.folder / "a.ply")

    def test_an_stl_may_be_padded_shouted_or_rounded(self):
        facets = [[value + 1e-7 * (i % 3) for v in t for value in CORNERS[v]]
                  for i, t in enumerate(TRIANGLES)]
        text = "solid a\n%sendsolid" % "".join(
            "facet normal 0 0 0\nouter loop\n" + "vertex %r %r %r\n" * 3 % tuple(facet)
            + "endloop\nendfacet\n" for facet in facets)
        for variant in [text, text.upper()]:
            self.assert_is_the_room(self.save("a.stl", variant))
        (self.folder / "a.stl").write_bytes(b"solid".ljust(80) + struct.pack("<I", 12) + b"".join(
            struct.pack("<12x9f2x", *facet) for facet in facets) + b"\r\n")
        self.assert_is_the_room(self.folder / "a.stl")

    def test_a_concave_face_keeps_its_area(self):
        corners = [(2, 0), (2, 1), (1, 1), (1, 2), (0, 2), (0, 0)]
        text = "".join("v %d 0 %d\n" % c for c in corners) + "f -6 -5 -4 -3 -2 -1"
        self.assertEqual(self.inspect(self.save("a.obj", text))["area"], 3)

    def test_gltf_may_be_quantised_or_instanced(self):
        self.assert_is_the_room(self.save("a.gltf", gltf(
            [(5123, "VEC3", "H", [1000 * v for v in POSITIONS[3]]), INDICES],
            nodes=[{"mesh": 0, "scale": [0.001] * 3}],
            extensionsRequired=["KHR_mesh_quantization", "KHR_materials_unlit"])))
        instancing = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 2}}}
        read = self.inspect(self.save("a.gltf", gltf(
            [POSITIONS, INDICES, (5126, "VEC3", "f", [0, 0, 0, 5, 0, 0, 10, 0, 0])],
            nodes=[{"mesh": 0, "extensions": instancing, "rotation": [0, 1, 0, 0]}])))
        self.assertEqual((read["parts"], read["area"], read["min"]), (3, 156, [-14, 0, -2]))

    def test_gltf_may_be_packed_with_draco(self):
        how = {"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {"POSITION": 0}}}
        self.assert_is_the_room(self.save("a.gltf", gltf(
            [(5121, "SCALAR", "B", DRACO)], extensionsRequired=list(how),
            meshes=[{"primitives": [{"attributes": {"POSITION": 0}, "extensions": how}]}])))

    def test_gltf_is_never_read_in_part_or_from_elsewhere(self):
        def with_buffer(uri):
            document = json.loads(gltf([POSITIONS, INDICES]))
            document["buffers"][0]["uri"] = uri
            return json.dumps(document)

        (self.folder / "in").mkdir()
        for name in ("a b.bin", "in/a b.bin"):
            (self.folder / name).write_bytes(struct.pack("<24f", *POSITIONS[3]))
        self.assert_is_the_room(self.save("in/a.gltf", with_buffer("a%20b.bin")))
        for text, cause in [
            (gltf([POSITIONS, INDICES], extensionsRequired=["EXT_unheard_of"]), "EXT_unheard_of"),
            (gltf([POSITIONS, INDICES], nodes=[{"children": [0]}]), "tree"),
            (with_buffer("../a%20b.bin"), "own folder"),
            (with_buffer(str(self.folder / "a b.bin")), "own folder"),
            (with_buffer("gone.bin"), "gone.bin"),
        ]:
            self.assertIn(cause, lithogen("inspect", self.save("in/a.gltf", text)).stderr)

    def test_scale_and_up(self):
        read = self.inspect(self.save("room.obj", ROOM), "--scale=2", "--up=z")
        self.assertEqual((read["min"], read["max"]), ([0, 0, -6], [8, 4, 0]))

    def test_own_files_read_back_closed(self):
        names = ["mesh.glb", "mesh.obj", "mesh.ply", "mesh.stl", "web.glb"]
        lithogen("generate", "columns", "-o", self.folder, *SMALL_FLAGS,
                 "--outputs", ",".join(names))
        count = json.loads((self.folder / "report.json").read_text())["statistics"]["triangles"]
        for name in names[:-1]:
            read = self.inspect(self.folder / name)
            self.assertEqual((read["triangles"], read["closed"]), (count, True), name)
        web = self.inspect(self.folder / "web.glb")
        self.assertAlmostEqual(web["area"] / read["area"], 1, delta=0.01)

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
            ("a.3ds", ROOM, "OBJ"),
            ("a.fbx", ROOM, "FBX"),
            ("a.obj", ROOM.replace("v 4 3 2", "v 4 3 two"), "line 8"),
            ("a.obj", ROOM[:ROOM.index("f")], "point cloud"),
            ("a.ply", ply_header("ascii", 8, 0) + "0 0 0\n" * 8, "point cloud"),
            ("a.ply", ply_header("binary_little_endian", 2000000000, 1) + "x" * 24, "promises"),
            ("a.stl", " " * 80 + "\x7f" * 4 + " " * 50, "promises"),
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
