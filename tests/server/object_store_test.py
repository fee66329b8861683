"""Servers that keep their files in a real S3 server, and share no folder."""

import hashlib
import itertools
import signal
import time
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor

from clusters import ClusterCase
from identity_provider import identity_provider
from lithogen import Client
from lithogen.v1 import fan_pb2, input_pb2, world_service_pb2
from object_store import needs_minio, s3_error
from servers import BULKY, ENDLESS, FAILED, RUNNING, SMALL_WORLD, SUCCEEDED, Server
from servers import columns, eventually, files_of, terrain

BUCKET = "--object-store=s3://rock/a/b"
LARGE = {"parameters": {**BULKY["parameters"], "voxel_size": 0.008}, "outputs": ["mesh.obj"]}


def fan_on(name):
    return fan_pb2.GenerateFanRequest(
        terrain=name, parameters={"resolution": 65, "steps": 20}, outputs=["height.r16"])


@needs_minio
class ObjectStoreTest(ClusterCase):
    def start_cluster(self):
        self.start_store()
        self.start_nats()
        self.flags.append(BUCKET)

    def test_a_cluster_shares_jobs_uploads_worlds_and_tiles(self):
        self.start_cluster()
        fronts, _ = [self.front_end(), self.front_end()], self.worker()
        here, there = map(self.caller, fronts)
        data = terrain(1025)
        self.assertEqual(here.upload(data, end=2 << 20)[1], 2 << 20)
        [partial] = there.ListInputs(input_pb2.ListInputsRequest()).inputs
        self.assertEqual((partial.size, partial.whole), (2 << 20, False))
        name, received = there.upload(data, start=2 << 20)
        self.assertEqual(received, len(data))
        self.assertEqual(self.store.keys("a/b/inputs/*/*"), [f"a/b/inputs/anonymous/{name}"])
        events = list(here.GenerateFan(fan_on(name)))
        job_id = events[0].accepted.job_id
        self.assertEqual(there.read(job_id, "height.r16"), files_of(events)["height.r16"])
        self.assertTrue(next(there.GenerateFan(fan_on(name))).accepted.cached)

        first, second = (self.enterContext(Client(front.address)) for front in fronts)
        world = first.world(outputs=["landmarks.json"], **SMALL_WORLD).report.world_id
        self.assertEqual(first.tile(world), second.tile(world))
        self.assertEqual(len(self.store.keys("a/b/tiles/*/*/*")), 1)
        second.delete_world(world)
        there.DeleteInput(input_pb2.DeleteInputRequest(sha256=name))
        for job in there.ListJobs().jobs:
            there.DeleteJob(job_id=job.job_id)
        eventually(lambda: self.store.keys("a/b/**") == ["a/b/lithogen.id"])
        self.assertFalse((self.folder / "data").exists())

    def test_a_large_file_goes_up_in_parts_and_comes_down_by_a_signed_url(self):
        self.start_store()
        server = self.serve(BUCKET, "--redirect-mib=1")
        completions = itertools.count()

        def fail_late(request, forward):
            is_completion = request.command == "POST" and "uploadId" in request.path
            if is_completion and next(completions) == 0:
                return s3_error(200, "InternalError")
            return forward(request)

        self.store.fault = fail_late
        client = self.caller(server)
        job = client.reach(client.submit(columns(**LARGE)), SUCCEEDED)
        self.assertTrue(any("partNumber=2" in request for request in self.store.requests))
        self.assertEqual(next(completions), 2)
        self.assertEqual(hashlib.sha256(client.read(job.job_id, "mesh.obj")).hexdigest(),
                         job.artifacts[0].sha256)
        folder = f"/v1/jobs/{job.job_id}/artifacts/"
        self.assertEqual(server.http(folder + "report.json").status, 200)
        reply = server.http(folder + "mesh.obj")
        self.assertEqual(reply.status, 307)
        with urllib.request.urlopen(reply.headers["location"]) as file:
            self.assertEqual(hashlib.sha256(file.read()).hexdigest(), job.artifacts[0].sha256)
            self.assertEqual(file.headers.get_filename(), "mesh.obj")
        other = reply.headers["location"].replace(job.artifacts[0].sha256, job.artifacts[1].sha256)
        self.assertRaisesRegex(urllib.error.HTTPError, "403", urllib.request.urlopen, other)

    def test_a_listing_has_as_many_pages_as_it_needs(self):
        self.start_store()
        old = self.serve(folder="old")
        old.end(signal.SIGTERM)
        (old.folder / "inputs/anonymous").mkdir(parents=True)
        for n in range(1100):
            data = terrain(2, n)
            (old.folder / "inputs/anonymous" / hashlib.sha256(data).hexdigest()).write_bytes(data)
        new = Server(self.folder / "data", BUCKET, variables=self.variables)
        self.assertEqual(new.run("import", old.folder).returncode, 0)
        listed = self.caller(self.serve(BUCKET)).ListInputs(input_pb2.ListInputsRequest())
        self.assertEqual(len({each.sha256 for each in listed.inputs}), 1100)

    def test_transient_errors_are_retried(self):
        self.start_store()
        client = self.caller(self.serve(BUCKET))
        errors = itertools.cycle([s3_error(503, "SlowDown"), s3_error(500, "InternalError"), None,
                                  s3_error(400, "RequestTimeout")])
        failed = set()

        def fail_once(request, forward):
            failed.symmetric_difference_update([call := (request.command, request.path)])
            return next(errors) if call in failed else forward(request)

        self.store.fault = fail_once
        name, _ = client.upload(terrain(65))
        self.assertIn("height.r16", files_of(client.GenerateFan(fan_on(name))))

    def test_an_outage_is_not_taken_for_missing_files(self):
        self.start_store()
        server = self.serve(BUCKET)
        client, viewer = self.caller(server), self.enterContext(Client(server.address))
        name, _ = client.upload(terrain(65))
        world = viewer.world(outputs=["landmarks.json"], **SMALL_WORLD).report.world_id
        done = client.reach(client.submit(columns()), SUCCEEDED).job_id
        right = client.read(done, "mesh.glb")
        for error in [s3_error(404, "NoSuchBucket"), (404, {}, b"proxy"),
                      s3_error(403, "AccessDenied")]:
            self.store.fault = lambda *_: error
            for call in [lambda: client.read(done, "mesh.glb"), lambda: client.submit(columns()),
                         lambda: client.GenerateFan(fan_on(name)),
                         lambda: client.ListInputs(input_pb2.ListInputsRequest()),
                         lambda: client.ListWorlds(world_service_pb2.ListWorldsRequest())]:
                self.refusal("UNAVAILABLE", "STORE_AWAY", call)
        waiting = client.submit(columns(seed=2))
        with ThreadPoolExecutor(1) as pool:
            tile = pool.submit(server.http, f"/v1/worlds/{world}/tileset.json")
            eventually(lambda: server.http("/readyz").status == 503)
            self.assertEqual((client.state(waiting), tile.done()), (RUNNING, False))
            self.store.fault = None
            self.assertEqual(tile.result().status, 200)
        self.assertEqual(client.reach(waiting, SUCCEEDED, FAILED).attempts, 1)
        self.assertTrue(client.read(waiting, "mesh.glb") and client.read(done, "mesh.glb") == right)
        eventually(lambda: server.http("/readyz").status == 200)
        self.assertGreater(server.metric("lithogen_store_errors_total"), 10)

    def test_a_stalled_download_holds_up_no_other_call(self):
        self.start_store()
        server = self.serve(BUCKET)
        client = self.caller(server)
        job = client.reach(client.submit(columns()), SUCCEEDED)

        def stall(request, forward):
            time.sleep(3 if job.artifacts[0].sha256 in request.path else 0)
            return forward(request)

        self.store.fault = stall
        with ThreadPoolExecutor(8) as pool:
            path = f"/v1/jobs/{job.job_id}/artifacts/"
            stalled = [pool.submit(server.http, path + "mesh.glb") for _ in range(8)]
            eventually(lambda: server.metric("lithogen_streams_open") == 8)
            self.assertEqual(server.http(path + "report.json").status, 200)
            self.assertFalse(any(each.done() for each in stalled))
        self.assertEqual({each.result().status for each in stalled}, {200})

    def test_a_crash_is_told_from_a_kill_without_a_shared_folder(self):
        self.start_cluster()
        client, worker = self.caller(self.front_end()), self.worker()
        job_id = client.submit(columns(ENDLESS))
        for _ in range(2):
            eventually(lambda: worker.has_logged("job started"))
            worker.end(signal.SIGABRT)
            worker.log.clear()
            worker.start()
        self.assertEqual(client.reach(job_id, FAILED).failure.reason, "CRASHED")

    def test_a_web_identity_token_is_exchanged_for_credentials(self):
        settings, token = self.enterContext(identity_provider())
        self.start_store(**settings)
        (self.folder / "token").write_text(token + "\n")
        self.variables = {"AWS_ENDPOINT_URL": self.variables["AWS_ENDPOINT_URL"],
                          "AWS_WEB_IDENTITY_TOKEN_FILE": str(self.folder / "token")}
        server = self.serve(BUCKET, "--redirect-mib=0.001")
        client = self.caller(server)
        job = client.reach(client.submit(columns()), SUCCEEDED)
        url = server.http(f"/v1/jobs/{job.job_id}/artifacts/mesh.glb").headers["location"]
        self.assertEqual(len(urllib.request.urlopen(url).read()), job.artifacts[0].size)
        self.assertEqual(self.store.requests.count("POST /"), 1)
        self.store.fault = lambda request, forward: (
            s3_error(400, "ExpiredToken") if self.store.requests.count("POST /") == 1
            else forward(request))
        self.assertEqual(len(client.read(job.job_id, "mesh.glb")), job.artifacts[0].size)
        self.assertNotIn(token, "".join(server.log))

    def test_a_prefix_has_one_owner(self):
        self.start_cluster()
        single = self.serve(BUCKET, folder="single")
        single.end(signal.SIGTERM)
        for server, words in [
            (Server(self.folder / "other", BUCKET), "belongs to a single server"),
            (Server(self.folder / "data", *self.flags), "belongs to a single server"),
            (Server(single.folder), "give its --object-store"),
            (Server(single.folder, "--object-store=s3://rock/typo"), "check the name"),
            (Server(single.folder, "--object-store=rock"), "is not s3://BUCKET/PREFIX"),
        ]:
            self.refuses_to_start(server.command(), words)
        self.variables = {**self.variables, "AWS_SECRET_ACCESS_KEY": ""}
        self.refuses_to_start(single.command(), "AWS_SECRET_ACCESS_KEY")
