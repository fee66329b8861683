"""Ways in which a cluster could lose a job, or hold it for ever."""

import hashlib
import shutil
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from clusters import ClusterCase, despite_outages
from lithogen.v1 import fan_pb2
from servers import BRIEF, BULKY, FAILED, QUEUED, RUNNING, SUCCEEDED, columns, eventually

# The data folder and NATS's streams, as the first release left them.
RELEASED = Path(__file__).resolve().parents[1] / "fixtures" / "cluster_folders" / "first"


class ClusterFaultsTest(ClusterCase):
    def test_a_job_that_was_hurried_outlives_its_worker(self):
        self.start_nats()
        client, worker = self.caller(self.front_end()), self.worker()
        first = client.reach(client.submit(columns(BRIEF)), RUNNING).job_id
        worker.process.send_signal(signal.SIGSTOP)
        second = client.submit(columns(BRIEF, priority=5))
        worker.end(signal.SIGKILL)
        worker.start()
        for job_id in (first, second):
            self.assertEqual(client.reach(job_id, SUCCEEDED).attempts, 2)

    def test_a_server_that_saw_nats_wiped_sweeps_nothing_new_away(self):
        self.start_nats()
        stale, fresh = self.serve(*self.flags), self.serve(*self.flags)
        for seed in range(8):
            list(self.caller(stale).GenerateColumns(columns(seed=100 + seed)))
        self.nodes[0].kill()
        shutil.rmtree(self.folder / "nats0/jetstream")
        self.nodes[0].start()
        fresh.end(signal.SIGTERM)
        client, other = self.caller(fresh.start()), self.caller(stale)
        ids = [despite_outages(lambda: client.submit(columns(seed=seed))) for seed in range(3)]
        jobs = [client.reach(job_id, SUCCEEDED) for job_id in ids]
        self.assertEqual([job.job_id for job in despite_outages(other.ListJobs).jobs], ids[::-1])
        time.sleep(2)
        for job in jobs:
            self.assertEqual(len(other.read(job.job_id, "mesh.glb")), job.artifacts[0].size)

    def test_a_record_may_be_larger_than_a_message(self):
        self.start_nats()
        client = self.caller(self.front_end())
        self.worker()
        request = fan_pb2.GenerateFanRequest(
            parameters={"resolution": 1025, "steps": 20}, output_options={"tile_size": 33},
            outputs=["height.png", "height.r16", "height.raw", "flow.png", "sediment.png",
                     "springs.png"],
            job={"skip_chunks": True, "skip_previews": True})
        events = list(client.GenerateFan(request))
        job = self.caller(self.front_end()).GetJob(job_id=events[0].accepted.job_id)
        self.assertGreater(job.ByteSize(), 1 << 20)
        self.assertEqual((job.state, job.attempts), (SUCCEEDED, 1))
        self.assertEqual(len(client.read(job.job_id, "height_x31_y31.r16")), 2 * 33 * 33)

    def test_a_job_too_large_for_the_worker_holds_up_no_other(self):
        self.start_nats()
        client = self.caller(self.front_end())
        large, small = client.submit(columns({"voxel_size": 0.04})), client.submit(columns())
        self.worker("--memory-mib=150")
        client.reach(small, SUCCEEDED)
        self.assertEqual(client.state(large), QUEUED)

    def test_one_request_id_at_two_front_ends_makes_one_job(self):
        self.start_nats()
        clients = [self.caller(self.front_end()) for _ in range(2)]
        with ThreadPoolExecutor(2) as pool:
            for n in range(60):
                request = columns(seed=n // 2, request_id=str(n), detach=True)
                self.assertEqual(len(set(pool.map(lambda c: c.submit(request), clients))), 1)
        self.assertEqual(len(clients[0].ListJobs(page_size=200).jobs), 60)

    def test_a_job_that_ends_while_nats_is_away_does_not_run_again(self):
        self.start_nats()
        client, worker = self.caller(self.front_end()), self.worker()
        self.worker("--memory-mib=1")  # It can only watch for tickets that come back.
        job_id = client.reach(client.submit(columns(BRIEF)), RUNNING).job_id
        self.nodes[0].kill()
        time.sleep(12)
        self.nodes[0].start()
        job = despite_outages(lambda: client.reach(job_id, SUCCEEDED, FAILED))
        self.assertEqual((job.state, job.attempts), (SUCCEEDED, 1))
        self.assertEqual(sum("job started" in line for line in worker.log), 1)

    def test_workers_learn_that_the_store_is_full(self):
        self.start_nats()
        front, worker = self.front_end("--store-mib=1"), self.worker()
        reader, client = self.caller(front).GenerateColumns(columns(**BULKY)), self.caller(front)
        client.reach(next(reader).accepted.job_id, SUCCEEDED)
        eventually(lambda: front.metric("lithogen_store_bytes") > 1 << 20)
        time.sleep(1.5)
        waiting = client.GenerateColumns(columns())
        job_id = next(waiting).accepted.job_id
        time.sleep(1)
        self.assertEqual(client.state(job_id), QUEUED)
        self.assertEqual(worker.metric("lithogen_workers_busy"), 0)
        reader.cancel()
        self.assertTrue(list(waiting)[-1].HasField("finished"))

    def test_the_records_of_the_first_release_open_whole(self):
        self.start_nats()
        self.nodes[0].kill()
        shutil.copytree(RELEASED / "data", self.folder / "data")
        shutil.copytree(RELEASED / "streams", self.folder / "nats0/jetstream/$G/streams")
        self.nodes[0].start()
        client = self.caller(self.serve(*self.flags, "--retention-hours=1000000"))
        jobs = {job.request_id: job.job_id for job in client.ListJobs().jobs}
        self.assertEqual(client.GetJob(job_id=jobs["failed"]).failure.reason, "DEADLINE_EXCEEDED")
        for name in ["finished", "running", "hurried", "queued"]:
            job = client.reach(jobs[name], SUCCEEDED, FAILED)
            self.assertEqual(len(job.artifacts), 2, job.failure)
            for file in job.artifacts:
                data = client.read(job.job_id, file.name)
                self.assertEqual(hashlib.sha256(data).hexdigest(), file.sha256)
