"""The server as a client made from the proto files sees it."""

import json
import subprocess
import unittest

from lithogen.v1 import catalog_pb2
from programs import BIN, SMALL, SMALL_FLAGS, lithogen
from servers import ServerTest, columns, details_of, files_of


class StockClientTest(ServerTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve()
        self.client = self.caller(self.server)

    def test_receives_the_same_bytes_as_the_cli(self):
        files = files_of(self.client.GenerateColumns(columns(SMALL, [], 3)))
        self.assertEqual(set(files), {"mesh.glb", "volume.vdb", "preview.png", "report.json"})
        for name, flags in [("here", []), ("there", ["--server", self.server.address])]:
            out = self.folder / name
            lithogen("generate", "columns", "-o", out, "--seed=3", *SMALL_FLAGS, *flags)
            for file in ["mesh.glb", "volume.vdb", "preview.png"]:
                self.assertTrue(files[file] == (out / file).read_bytes(), file)

    def test_bad_input_names_its_field_and_is_counted(self):
        for request, field in [
            (columns({"width": float("nan")}), "parameters.width"),
            (columns(outputs=["mesh.glb"] * 65), "outputs"),
            (columns(request_id="x" * 129), "job.request_id"),
        ]:
            error = self.refusal(
                "INVALID_ARGUMENT", "INVALID_ARGUMENT", lambda: self.client.GenerateColumns(request)
            )
            self.assertEqual(details_of(error)["BadRequest"].field_violations[0].field, field)
        self.assertEqual(self.server.metric('lithogen_requests_total{code="INVALID_ARGUMENT"'), 3)

    def test_a_message_over_the_limit_is_refused(self):
        request = columns(request_id="x" * (2 << 20))
        self.refusal("RESOURCE_EXHAUSTED", None, lambda: self.client.GenerateColumns(request))

    def test_an_estimate_resolves_the_request_and_runs_nothing(self):
        question = catalog_pb2.EstimateJobRequest()
        question.request.Pack(columns())
        estimate = self.client.EstimateJob(question)
        self.assertEqual(estimate.request["preset"], "causeway")
        self.assertGreater(estimate.memory_bytes, 1 << 20)
        self.assertEqual(list(self.client.ListJobs().jobs), [])

    def test_health(self):
        serving = b"\x08\x01"
        check = self.client.channel.unary_unary("/grpc.health.v1.Health/Check")
        self.assertEqual(check(b""), serving)
        statuses = [self.server.http(path).status for path in ["/healthz", "/readyz", "/nothing"]]
        self.assertEqual(statuses, [200, 200, 404])

    def test_reflection_lists_the_services(self):
        list_services = b"\x3a\x00"
        method = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
        find_symbol = b"\x22\x1clithogen.v1.GeneratorService"
        replies = list(
            self.client.channel.stream_stream(method)(iter([list_services, find_symbol]))
        )
        self.assertIn(b"lithogen.v1.JobService", replies[0])
        self.assertIn(b"GenerateCracks", replies[1])

    @unittest.skipIf((BIN.parent / "environment").is_dir(), "conda's environment has no promtool")
    def test_metrics_pass_promtool_and_the_log_is_json(self):
        events = list(self.client.GenerateColumns(columns()))
        metrics = self.server.http("/metrics").body
        self.assertIn(
            b'lithogen_stage_seconds_count{phenomenon="columns",stage="cooling"} 1', metrics
        )
        check = subprocess.run(["promtool", "check", "metrics"], input=metrics, capture_output=True)
        self.assertEqual((check.returncode, check.stderr), (0, b""))
        self.server.end(15)
        entries = [json.loads(line) for line in self.server.log]
        self.assertCountEqual(
            [e["message"] for e in entries if e.get("job_id") == events[0].accepted.job_id],
            ["job accepted", "job started", "job ended"],
        )
