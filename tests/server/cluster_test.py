"""Several servers as one service, on real NATS servers."""

import signal

from clusters import ClusterCase, despite_outages
from nats import nats_flag
from nats_accounts import make_accounts
from programs import certificate
from servers import (
    BRIEF,
    CANCELLED,
    ENDLESS,
    FAILED,
    QUEUED,
    RUNNING,
    SUCCEEDED,
    Server,
    columns,
    eventually,
    files_of,
)

RED, BLUE = "red-0123456789abcdef", "blue-0123456789abcdef"


class ClusterTest(ClusterCase):
    def test_fifty_jobs_survive_a_worker_a_front_end_and_a_nats_node(self):
        self.start_nats(3)
        fronts, workers = [self.front_end(), self.front_end()], [self.worker(), self.worker()]
        doomed, survivor = map(self.caller, fronts)
        requests = [columns(seed=seed, request_id=str(seed)) for seed in range(50)]
        requests[0] = columns(BRIEF, request_id="0")
        ids = [doomed.submit(requests[0])]
        busy = eventually(lambda: [w for w in workers if w.metric("lithogen_workers_busy")])
        busy[0].end(signal.SIGKILL)
        ids += [despite_outages(lambda: doomed.submit(each)) for each in requests[1:20]]
        fronts[0].end(signal.SIGKILL)
        ids += [despite_outages(lambda: survivor.submit(each)) for each in requests[20:35]]
        self.nodes[0].kill()
        ids += [despite_outages(lambda: survivor.submit(each)) for each in requests[35:]]

        alone = self.caller(self.serve(folder="alone"))
        for job_id, request in zip(ids, requests):
            files = despite_outages(lambda: files_of(survivor.WatchJob(job_id=job_id)))
            self.assertEqual(
                files["mesh.glb"], files_of(alone.GenerateColumns(request))["mesh.glb"]
            )
        self.assertGreaterEqual(despite_outages(lambda: survivor.GetJob(job_id=ids[0])).attempts, 2)
        self.assertEqual(len(despite_outages(survivor.ListJobs).jobs), 50)

    def test_any_front_end_serves_any_job_of_its_tenant(self):
        self.start_nats()
        keys = self.folder / "keys"
        keys.write_text(f"red {RED} jobs=3\nblue {BLUE}\n")
        fronts = [self.front_end(f"--keys-file={keys}") for _ in range(2)]
        here, there = (self.caller(front, RED) for front in fronts)
        low, high = (here.submit(columns(seed=n, priority=n)) for n in (1, 2))
        endless = there.submit(columns(ENDLESS, priority=-1))
        self.refusal("RESOURCE_EXHAUSTED", "JOB_QUOTA", lambda: here.submit(columns(seed=9)))
        worker = self.worker()
        low, high = (there.reach(job_id, SUCCEEDED) for job_id in (low, high))
        self.assertLess(high.start_time.ToDatetime(), low.start_time.ToDatetime())
        self.assertTrue(next(there.GenerateColumns(columns(seed=2))).accepted.cached)
        self.assertEqual(here.read(low.job_id, "mesh.glb"), there.read(low.job_id, "mesh.glb"))
        blue = self.caller(fronts[1], BLUE)
        self.refusal("NOT_FOUND", "JOB_NOT_FOUND", lambda: blue.GetJob(job_id=low.job_id))
        here.reach(endless, RUNNING)
        here.CancelJob(job_id=endless)
        self.assertEqual(there.state(endless), CANCELLED)
        eventually(lambda: worker.metric("lithogen_workers_busy") == 0)
        self.assertEqual(worker.http("/v1/jobs/1/artifacts/mesh.glb").status, 404)

    def test_progress_never_falls_and_retries_are_bounded(self):
        self.start_nats()
        client = self.caller(self.front_end())
        worker = self.worker("--max-interruptions=2")
        stream, fractions = client.GenerateColumns(columns(BRIEF)), []
        for event in stream:
            if event.HasField("progress"):
                fractions.append(event.progress.fraction)
                if len(fractions) == 4:
                    worker.end(signal.SIGKILL)
                    worker.start()
        self.assertEqual(fractions, sorted(fractions))
        self.assertEqual(client.ListJobs().jobs[0].attempts, 2)
        job_id = client.submit(columns(ENDLESS))
        for attempt in (1, 2):
            eventually(lambda: client.GetJob(job_id=job_id).attempts == attempt)
            worker.end(signal.SIGKILL)
            worker.start()
        self.assertEqual(client.reach(job_id, FAILED).failure.reason, "INTERRUPTED")

    def test_a_worker_takes_only_what_it_has_room_for(self):
        self.start_nats()
        client = self.caller(self.front_end())
        self.worker("--memory-mib=150")
        large = client.submit(columns({"voxel_size": 0.04}))
        client.reach(client.submit(columns()), SUCCEEDED)
        self.assertEqual(client.state(large), QUEUED)
        self.worker()
        self.assertEqual(client.reach(large, SUCCEEDED).attempts, 1)

    def test_all_recovers_when_nats_returns(self):
        self.start_nats()
        server = self.serve(*self.flags)
        client = self.caller(server)
        job_id = client.submit(columns(BRIEF))
        self.nodes[0].kill()
        eventually(lambda: server.http("/readyz").status == 503)
        self.assertEqual(server.http("/healthz").status, 200)
        self.refusal("UNAVAILABLE", "BACKEND_AWAY", lambda: client.submit(columns()))
        self.refusal("UNAVAILABLE", "BACKEND_AWAY", client.ListJobs)
        self.nodes[0].start()
        eventually(lambda: server.http("/readyz").status == 200)
        client.reach(job_id, SUCCEEDED)
        client.reach(client.submit(columns()), SUCCEEDED)

    def test_credentials_and_mutual_tls(self):
        (pem, key), (own_pem, own_key) = (certificate(self.folder, n) for n in ("nats", "client"))
        accounts, credentials = make_accounts()
        (self.folder / "good.creds").write_text(credentials)
        (self.folder / "other.creds").write_text(make_accounts()[1])
        self.start_nats(
            1,
            f"""{accounts}
            tls {{ cert_file: "{pem}", key_file: "{key}", ca_file: "{own_pem}", verify: true }}""",
        )

        def flags(authority=pem, user="good"):
            return [
                nats_flag(self.nodes, "tls://localhost"),
                f"--nats-tls-ca={authority}",
                f"--nats-tls-cert={own_pem}",
                f"--nats-tls-key={own_key}",
                f"--nats-creds={self.folder}/{user}.creds",
            ]

        client = self.caller(self.serve(*flags()))
        client.reach(client.submit(columns()), SUCCEEDED)
        for wrong in (flags(authority=own_pem), flags(user="other")):
            self.refuses_to_start(Server(self.folder / "data", *wrong).command(), "cannot log in")

    def test_a_password_is_never_logged(self):
        self.start_nats(1, "authorization { user: me, password: sesame }")
        server = self.serve(nats_flag(self.nodes, "nats://me:sesame@127.0.0.1"))
        self.assertEqual(list(self.caller(server).ListJobs().jobs), [])
        self.assertNotIn("sesame", "".join(server.log))
        wrong = Server(server.folder, nats_flag(self.nodes, "nats://me:barley@127.0.0.1"))
        self.refuses_to_start(wrong.command(), "cannot log in")

    def test_servers_must_share_one_folder(self):
        self.start_nats()
        self.front_end()
        self.refuses_to_start(Server(self.folder / "other", *self.flags).command(), "same volume")
        self.refuses_to_start(Server(self.folder / "data").command(), "data")
