"""The HTTP port: gRPC-Web's frames, files, CORS and malformed requests."""

import base64
import hashlib
import re
import socket
import struct

from lithogen.v1 import job_pb2
from servers import CANCELLED, ENDLESS, SUCCEEDED, ServerTest, columns, eventually, files_of

GENERATE = "/lithogen.v1.GeneratorService/GenerateColumns"
BINARY, TEXT = ({"content-type": f"application/grpc-web{kind}"} for kind in ("+proto", "-text"))


def frame(message):
    data = message.SerializeToString()
    return struct.pack(">BI", 0, len(data)) + data


def unframe(body):
    """The events and the trailers."""
    events = []
    while body[0] == 0:
        (size,) = struct.unpack_from(">I", body, 1)
        events.append(job_pb2.JobEvent.FromString(body[5 : 5 + size]))
        body = body[5 + size :]
    return events, body[5:].decode()


class GatewayTest(ServerTest):
    def connect(self, server, data):
        connection = self.enterContext(socket.create_connection(server.http_address.split(":"), 40))
        connection.sendall(data)
        return connection

    def post(self, server, body, length=None):
        head = (
            f"POST {GENERATE} HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/grpc-web"
            f"\r\ncontent-length: {length or len(body)}\r\n\r\n"
        )
        return self.connect(server, head.encode() + body)

    def test_binary_and_text_give_what_grpc_gives(self):
        server = self.serve()
        wanted = files_of(self.caller(server).GenerateColumns(columns()))
        text = server.http(GENERATE, TEXT, "POST", base64.b64encode(frame(columns()))).body
        decoded = b"".join(base64.b64decode(part) for part in re.findall(rb"[^=]+=*", text))
        for body in (server.http(GENERATE, BINARY, "POST", frame(columns())).body, decoded):
            events, trailers = unframe(body)
            self.assertEqual(files_of(events), wanted)
            self.assertIn("grpc-status:0", trailers)

    def test_malformed_calls_are_refused(self):
        server = self.serve()
        good = frame(columns())
        for headers, body in [
            (BINARY, b""),
            (BINARY, good[:-1]),
            (BINARY, good * 2),
            (BINARY, b"\1" + good[1:]),
            (BINARY, b"\0\xff\xff\xff\xff"),
            (BINARY, b"\0\0\0\0\1\xff"),
            (TEXT, b"not base64!"),
        ]:
            reply = server.http(GENERATE, headers, "POST", body).body
            reply = base64.b64decode(reply) if headers is TEXT else reply
            self.assertRegex(unframe(reply)[1], "grpc-status:(3|12|13)\r", body)
        self.assertEqual(server.http(GENERATE, {"content-type": "text/plain"}, "POST").status, 415)
        self.assertEqual(server.http(GENERATE).status, 405)
        self.assertIn(b"grpc-status:12", server.http(GENERATE + "x", BINARY, "POST", good).body)
        self.assertIn(b" 413 ", self.post(server, b"", 1 << 30).recv(99))
        self.assertIn(
            b" 431 ", self.connect(server, b"GET / HTTP/1.1\r\nx: " + b"x" * 20000).recv(99)
        )
        self.assertIn(b" 400 ", self.connect(server, b"\x16\3\1 hello\r\n\r\n").recv(99))
        self.assertEqual(list(self.caller(server).ListJobs().jobs), [])

    def test_stalled_sockets_close_and_quiet_streams_beat(self):
        server = self.serve("--workers=1", "--stall-seconds=1")
        self.caller(server).submit(columns(ENDLESS))
        queued = self.post(server, frame(columns()))
        stalled = [
            self.connect(server, b""),
            self.connect(server, b"GET / HT"),
            self.post(server, b"\0", 100),
        ]
        for connection in stalled:
            self.assertNotIn(b" 200 ", connection.makefile("rb").read())
        received = b""
        while b"5\r\n\0\0\0\0\0\r\n" not in received:
            self.assertTrue(more := queued.recv(999))
            received += more

    def test_a_closed_tab_cancels_its_job(self):
        server = self.serve("--grace-seconds=0.2")
        client, tab = self.caller(server), self.post(server, frame(columns(ENDLESS)))
        [job] = eventually(lambda: client.ListJobs().jobs)
        tab.close()
        self.assertEqual(client.reach(job.job_id, CANCELLED).failure.reason, "ABANDONED")

    def test_a_file_by_get(self):
        server = self.serve()
        client = self.caller(server)
        job_id = client.reach(client.submit(columns()), SUCCEEDED).job_id
        path, data = f"/v1/jobs/{job_id}/artifacts/mesh.glb", client.read(job_id, "mesh.glb")
        whole, tag = server.http(path), f'"{hashlib.sha256(data).hexdigest()}"'
        self.assertEqual((whole.body, whole.getheader("etag")), (data, tag))
        self.assertEqual(whole.getheader("content-type"), "model/gltf-binary")
        head = server.http(path, method="HEAD")
        self.assertEqual((head.body, head.getheader("content-length")), (b"", str(len(data))))
        for headers, status, body in [
            ({"range": "bytes=4-9"}, 206, data[4:10]),
            ({"range": "bytes=-7"}, 206, data[-7:]),
            ({"range": "bytes=9-", "if-range": tag}, 206, data[9:]),
            ({"range": "bytes=9-", "if-range": '"old"'}, 200, data),
            ({"if-none-match": tag}, 304, b""),
        ]:
            reply = server.http(path, headers)
            self.assertEqual((reply.status, reply.body), (status, body), headers)
        self.assertEqual(server.http(path, {"range": f"bytes={len(data)}-"}).status, 416)
        for missing in (path + "x", path.replace("mesh.glb", "..%2fjobs.sqlite"), "/../main.js"):
            self.assertEqual(server.http(missing).status, 404, missing)

    def test_other_origins_and_hosts_are_closed_unless_listed(self):
        server = self.serve("--allow-origin=https://friend.test", "--allow-host=rocks.test")
        for headers in [
            {"origin": "https://other.test"},
            {"origin": "null"},
            {"host": "other.test"},
            {"host": "other.test", "origin": "http://other.test"},
        ]:
            reply = server.http(GENERATE, {**BINARY, **headers}, "POST", frame(columns()))
            self.assertEqual(reply.status, 403, headers)
            self.assertIsNone(reply.getheader("access-control-allow-origin"))
        self.assertEqual(list(self.caller(server).ListJobs().jobs), [])
        eventually(lambda: any("https://other.test" in line for line in server.log))
        preflight = server.http(GENERATE, {"origin": "https://friend.test"}, "OPTIONS")
        self.assertEqual(preflight.getheader("access-control-allow-origin"), "https://friend.test")
        self.assertEqual(server.http("/", {"host": "rocks.test:8080"}).status, 200)

    def test_http_follows_its_standard(self):
        server = self.serve()

        def answer(head):
            with socket.create_connection(server.http_address.split(":"), 30) as connection:
                connection.sendall(f"{head}\r\nConnection: close\r\n\r\n".encode())
                return connection.makefile("rb").read()

        absolute = answer(f"GET http://{server.http_address}/healthz HTTP/1.1\r\nHost: localhost")
        self.assertRegex(absolute,
                         rb"(?is)^HTTP/1.1 200 .*\r\nDate: \w{3}, \d\d \w{3} \d{4} .{8} GMT")
        self.assertRegex(answer("GET /healthz HTTP/1.1"), b"^HTTP/1.1 400")
        self.assertRegex(answer("GET /healthz HTTP/1.0"), b"^HTTP/1.. 200")
