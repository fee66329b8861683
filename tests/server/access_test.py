"""Keys, tenants, quotas, TLS and the limits on connections."""

import hashlib
import socket
import ssl

import grpc
from lithogen.v1 import catalog_pb2, generator_pb2, input_pb2, job_service_pb2
from programs import certificate, lithogen
from servers import BULKY, ENDLESS, SUCCEEDED, Server, ServerTest, columns, details_of, eventually

RED, BLUE = "red-0123456789abcdef", "blue-0123456789abcdef"
TERRAIN = input_pb2.Input(
    terrain={"columns": 2, "rows": 2, "cell_size": 4, "heights": [0, 1, 2, 3]}
).SerializeToString()
UPLOAD = {"sha256": hashlib.sha256(TERRAIN).hexdigest(), "size": len(TERRAIN)}


class AccessTest(ServerTest):
    def serve_keys(self, *flags, quotas=""):
        self.keys = self.folder / "keys"
        self.keys.write_text(f"red {RED} {quotas}\nblue {BLUE}\n")
        return self.serve(f"--keys-file={self.keys}", *flags)

    def test_an_open_address_needs_keys_or_consent(self):
        for port in ["address", "http_address"]:
            server = Server(self.folder)
            setattr(server, port, "0.0.0.0:0")
            self.refuses_to_start(server.command(), "--allow-anonymous")

    def test_every_rpc_and_route_needs_a_key(self):
        server = self.serve_keys()
        files = [m.DESCRIPTOR for m in (catalog_pb2, generator_pb2, input_pb2, job_service_pb2)]
        methods = [m for f in files for s in f.services_by_name.values() for m in s.methods]
        self.assertGreaterEqual(len(methods), 14)
        for key, reason in [(None, "KEY_MISSING"), (RED[:-1], "KEY_UNKNOWN")]:
            client = self.caller(server, key)
            headers = {"content-type": "application/grpc-web", **dict(client.metadata)}
            for method in methods:
                path = f"/{method.containing_service.full_name}/{method.name}"
                call = client.channel.unary_stream(path)
                self.refusal("UNAUTHENTICATED", reason, lambda: call(b"", metadata=client.metadata))
                self.assertIn(b"grpc-status:16", server.http(path, headers, "POST", bytes(5)).body)
            self.assertEqual(server.http("/v1/jobs/1/artifacts/mesh.glb", headers).status, 401)

    def test_a_second_tenant_finds_nothing_of_the_first(self):
        server = self.serve_keys()
        red, blue = self.caller(server, RED), self.caller(server, BLUE)
        job_id = red.reach(red.submit(columns(request_id="a")), SUCCEEDED).job_id
        for method in job_service_pb2.DESCRIPTOR.services_by_name["JobService"].methods:
            if method.name == "ListJobs":
                self.assertEqual(list(blue.ListJobs().jobs), [])
                continue
            self.refusal(
                "NOT_FOUND", "JOB_NOT_FOUND", lambda: getattr(blue, method.name)(job_id=job_id)
            )
            headers = {"content-type": "application/grpc-web", **dict(blue.metadata)}
            frame = b"\0\0\0\0\x1a\x0a\x18" + job_id.encode()
            reply = server.http(f"/lithogen.v1.JobService/{method.name}", headers, "POST", frame)
            self.assertIn(b"grpc-status:5", reply.body)
        path = f"/v1/jobs/{job_id}/artifacts/mesh.glb"
        self.assertEqual(
            [server.http(path, dict(c.metadata)).status for c in (red, blue)], [200, 404]
        )
        accepted = next(blue.GenerateColumns(columns(request_id="a"))).accepted
        self.assertEqual((accepted.cached, accepted.job_id == job_id), (False, False))

        red.UploadInput(input_pb2.UploadInputRequest(**UPLOAD, data=TERRAIN))
        self.assertEqual(blue.UploadInput(input_pb2.UploadInputRequest(**UPLOAD)).received, 0)
        for name in [UPLOAD["sha256"], "../red/" + UPLOAD["sha256"]]:
            request, question = columns(), catalog_pb2.EstimateJobRequest()
            request.weathering_map = name
            question.request.Pack(request)
            self.refusal("NOT_FOUND", None, lambda: blue.GenerateColumns(request))
            self.refusal("NOT_FOUND", None, lambda: blue.EstimateJob(question))

    def test_keys_reload_and_are_never_logged(self):
        server = self.serve_keys()
        red, green = self.caller(server, RED), self.caller(server, BLUE + "2")
        self.keys.write_text(f"{BLUE}\n")
        eventually(lambda: any("line 1" in line for line in server.log))
        red.submit(columns())
        self.keys.write_text(f"green {BLUE}2\r\n", encoding="utf-16")
        eventually(lambda: any("reloaded" in line for line in server.log))
        green.submit(columns())
        self.refusal("UNAUTHENTICATED", "KEY_UNKNOWN", red.ListJobs)
        server.end(15)
        self.assertNotIn("0123456789abcdef", "".join(server.log))

    def test_quotas_bind_one_tenant(self):
        server = self.serve_keys(quotas="jobs=1 rate=3 storage_mib=5")
        red, blue = self.caller(server, RED), self.caller(server, BLUE)
        endless = red.submit(columns(ENDLESS))
        self.refusal("RESOURCE_EXHAUSTED", "JOB_QUOTA", lambda: red.submit(columns()))
        red.CancelJob(job_id=endless)
        bulky = red.reach(red.submit(columns(**BULKY)), SUCCEEDED).job_id
        self.refusal("RESOURCE_EXHAUSTED", "STORAGE_QUOTA", lambda: red.submit(columns()))
        upload = input_pb2.UploadInputRequest(**UPLOAD, data=TERRAIN)
        self.refusal("RESOURCE_EXHAUSTED", "STORAGE_QUOTA", lambda: red.UploadInput(upload))
        red.DeleteJob(job_id=bulky)
        red.submit(columns())
        error = self.refusal("RESOURCE_EXHAUSTED", "RATE_QUOTA", lambda: red.submit(columns()))
        self.assertIn(details_of(error)["RetryInfo"].retry_delay.seconds, range(1, 60))
        self.assertEqual(len({blue.submit(columns()) for _ in range(6)}), 6)

    def test_streams_and_connections_are_limited(self):
        server = self.serve("--max-streams=1", "--max-connections=3")
        client = self.caller(server)
        held = client.GenerateColumns(columns(ENDLESS))
        next(held)
        self.refusal("RESOURCE_EXHAUSTED", "TOO_MANY_STREAMS", lambda: client.submit(columns()))
        for address, used in [(server.address, 1), (server.http_address, 0)]:
            sockets = [
                self.enterContext(socket.create_connection(address.split(":"), 30))
                for _ in range(4 - used)
            ]
            if address == server.http_address:  # It might have been a probe.
                sockets[-1].sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n")
            answer = b""
            while b"too many connections" not in answer:
                answer += (part := sockets[-1].recv(999))
                self.assertTrue(part, answer)
            sockets[0].close()
        eventually(lambda: server.http("/healthz").status == 200)

    def test_tls_on_both_ports_and_mutual_tls(self):
        names = ["server", "friend", "stranger"]
        (pem, key), friend, stranger = (certificate(self.folder, name) for name in names)
        flags = [f"--tls-cert={pem}", f"--tls-key={key}"]
        self.refuses_to_start(
            Server(self.folder, flags[0], f"--tls-key={friend[1]}").command(), "--tls-key"
        )
        saved = self.folder / "utf-16 with bare returns.pem"
        saved.write_bytes(pem.read_text().replace("\n", "\r").encode("utf-16"))
        one_way = self.serve(f"--tls-cert={saved}", flags[1])
        mutual = self.serve(*flags, f"--tls-client-ca={friend[0]}", folder="mutual")
        self.refusal("UNAVAILABLE", None, self.caller(one_way).ListJobs)
        for server, identity, admitted in [
            (one_way, (), True),
            (mutual, friend, True),
            (mutual, (), False),
            (mutual, stranger, False),
        ]:
            context = ssl.create_default_context(cafile=pem)
            if identity:
                context.load_cert_chain(*identity)
            credentials = grpc.ssl_channel_credentials(
                pem.read_bytes(), *[p.read_bytes() for p in identity[::-1]]
            )
            client = self.caller(server, None, credentials)
            if admitted:
                self.assertEqual(server.http("/healthz", context=context).status, 200)
                self.assertEqual(list(client.ListJobs().jobs), [])
            else:
                self.assertRaises(OSError, server.http, "/healthz", context=context)
                self.refusal("UNAVAILABLE", None, client.ListJobs)
        result = lithogen(
            "jobs",
            "list",
            "--server",
            mutual.address,
            "--tls-ca",
            pem,
            "--tls-cert",
            friend[0],
            "--tls-key",
            friend[1],
        )
        self.assertEqual(result.returncode, 0, result.stderr)
