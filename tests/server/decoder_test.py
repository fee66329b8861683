"""The server reads users' files in a confined process."""

import gzip
import contextlib
import hashlib
import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from awkward_files import write_all
from google.protobuf.json_format import MessageToDict
from lithogen.v1 import input_pb2
from programs import BIN, SANITIZED, lithogen
from servers import SUCCEEDED, Server, ServerTest, columns, eventually

TRIANGLE = b"v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n"


def decode(client, contents, **fields):
    request = input_pb2.DecodeFileRequest(**fields)
    for name, data in contents.items():
        whole = {"sha256": hashlib.sha256(data).hexdigest(), "size": len(data), "is_file": True}
        for at in range(0, len(data), 1 << 20):
            client.UploadInput(
                input_pb2.UploadInputRequest(**whole, offset=at, data=data[at:at + (1 << 20)]))
        request.files.add(name=name, sha256=whole["sha256"])
    return client.DecodeFile(request)


def children_of(server):
    children = []
    for task in Path(f"/proc/{server.process.pid}/task").iterdir():
        with contextlib.suppress(FileNotFoundError, ProcessLookupError):  # A thread has ended.
            children += (task / "children").read_text().split()
    return children


class DecoderTest(ServerTest):
    def setUp(self):
        super().setUp()
        if SANITIZED:
            self.skipTest("the sanitizers need more memory and files than the sandbox allows")

    def test_it_reads_as_the_command_line_does_and_keeps_only_the_input(self):
        client, folder = self.caller(self.serve()), Path(self.folder)
        write_all(folder)

        def both(names, *flags, **fields):
            paths = [folder / name for name in names.split()]
            read = decode(client, {path.name: path.read_bytes() for path in paths}, **fields)
            lithogen("convert", *paths, *flags, "-o", folder / "out.binpb")
            converted = (folder / "out.binpb").read_bytes()
            self.assertEqual(read.sha256, hashlib.sha256(converted).hexdigest(), names)
            if not flags:
                printed = json.loads(lithogen("inspect", *paths).stdout)
                self.assertEqual(MessageToDict(read.summary), printed)
            return read.sha256

        made = {both(names) for names in [
            "vertical_feet.asc vertical_feet.prj", "zunits_feet.asc zunits_feet.prj", "depth.nc",
            "state_plane.xyz state_plane.prj", "equal_area.tif", "albers.tif", "exif6.jpg",
            "envi.bil envi.hdr", "hill.gpkg", "tiles.zip", "wide.xyz", "morph.gltf morph.bin"]}
        terrain = both("hill.tif")
        shutil.copy(folder / "out.binpb", folder / "hill.binpb")
        made |= {terrain} | {
            both(name, "--mask", f"--over={folder}/hill.binpb", options={"mask": True},
                 terrain=terrain) for name in ["mask.geojson", "mask.kml", "mask_degrees.tif"]}
        listed = client.ListInputs(input_pb2.ListInputsRequest()).inputs
        self.assertEqual({each.sha256 for each in listed}, made)

    def test_a_file_is_no_input_and_sees_no_other_file(self):
        client, folder = self.caller(self.serve()), Path(self.folder)
        write_all(folder)
        gltf = folder / "morph.gltf"
        error = self.refusal(
            "INVALID_ARGUMENT", None, lambda: decode(client, {str(gltf): gltf.read_bytes()}))
        self.assertIn("is missing", error.details())
        unsent = input_pb2.DecodeFileRequest(files=[{"name": "a.obj", "sha256": "0" * 64}])
        self.refusal("NOT_FOUND", "INPUT_NOT_FOUND", lambda: client.DecodeFile(unsent))

    def test_the_decoder_is_stopped_at_its_memory_limit(self):
        client = self.caller(self.serve("--decoder-memory-mib=200"))
        bomb = {"a.r8.gz": gzip.compress(bytes(10000 * 10000), 1)}
        error = self.refusal("INVALID_ARGUMENT", "DECODER_LIMIT", lambda: decode(client, bomb))
        self.assertIn("more memory", error.details())
        self.assertEqual(decode(client, {"a.obj": TRIANGLE}).summary["triangles"], 1)

    def test_the_decoder_is_confined_and_stopped_at_its_time_limit(self):
        server = self.serve("--decoder-seconds=2")
        client = self.caller(server)
        # One concave face of so many corners takes minutes to triangulate.
        count = 300_000
        saw = "".join(f"v {i} 0 {1 + i % 2}\n" for i in range(count)) + f"v {count} 0 0\nv 0 0 0\n"
        slow = {"a.obj": (saw + "f " + " ".join(map(str, range(1, count + 3)))).encode()}
        with ThreadPoolExecutor() as pool:
            refusal = pool.submit(
                self.refusal, "INVALID_ARGUMENT", "DECODER_LIMIT", lambda: decode(client, slow))
            child = Path("/proc", eventually(lambda: children_of(server))[0])
            eventually(lambda: "Seccomp:\t2" in (child / "status").read_text())
            self.assertNotIn(b"LITHOGEN", (child / "environ").read_bytes())
            self.assertIn("takes over 2s", refusal.result().details())
        self.assertEqual(children_of(server), [])
        client.reach(client.submit(columns()), SUCCEEDED)

    def test_it_is_found_after_the_running_server_is_replaced_on_disk(self):
        program = Path(shutil.copy(BIN / "lithogen-server", self.folder))
        (self.folder / "lithogen-decode").symlink_to(BIN.resolve() / "lithogen-decode")
        server = Server(self.folder / "data", program=program).start()
        self.addCleanup(server.end, 15)
        program.unlink()
        self.assertEqual(decode(self.caller(server), {"a.obj": TRIANGLE}),
                         decode(self.caller(self.serve(folder="other")), {"a.obj": TRIANGLE}))

    def test_it_can_be_turned_off_or_be_absent(self):
        alone = Server(Path(self.folder, "alone"),
                       program=shutil.copy(BIN / "lithogen-server", self.folder)).start()
        self.addCleanup(alone.end, 15)
        for server in (self.serve("--decode-files=false"), alone):
            error = self.refusal("FAILED_PRECONDITION", "DECODER_OFF",
                                 lambda: decode(self.caller(server), {"a.obj": TRIANGLE}))
            self.assertIn("lithogen convert", error.details())
