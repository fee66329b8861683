"""Backups, moves to other storage, and what happens when the job records are lost."""

import hashlib
import shutil
import signal
import time
from pathlib import Path

from clusters import ClusterCase
from lithogen import Client
from object_store import needs_minio
from servers import BRIEF, FAILED, RUNNING, SMALL_WORLD, SUCCEEDED, Server
from servers import columns, eventually, terrain

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
BUCKET = "--object-store=s3://rock"


class BackupTest(ClusterCase):
    def fill(self, server):
        """Gives the service a finished job, an upload, a world, and a job that is running."""
        client = self.caller(server)
        self.done = client.reach(client.submit(columns()), SUCCEEDED)
        self.upload, _ = client.upload(terrain(65))
        with Client(server.address) as viewer:
            self.world = viewer.world(outputs=["landmarks.json"], **SMALL_WORLD).report.world_id
        self.running = client.reach(client.submit(columns(BRIEF)), RUNNING).job_id

    def check_files(self, client, job_id):
        job = client.reach(job_id, SUCCEEDED, FAILED)
        self.assertEqual(len(job.artifacts), 2, job.failure)
        for file in job.artifacts:
            self.assertEqual(hashlib.sha256(client.read(job_id, file.name)).hexdigest(),
                             file.sha256)

    def check(self, server):
        client = self.caller(server)
        self.assertEqual(client.GetJob(job_id=self.done.job_id), self.done)
        for job_id in (self.done.job_id, self.running):
            self.check_files(client, job_id)
        self.assertEqual(client.upload(terrain(65), end=1), (self.upload, len(terrain(65))))
        self.assertEqual(server.http(f"/v1/worlds/{self.world}/tileset.json").status, 200)

    def command(self, folder, *words):
        result = Server(self.folder / folder, variables=self.variables).run(*words)
        self.assertEqual(result.returncode, 0, result.stderr)

    def wipe_nats(self):
        self.nodes[0].kill()
        shutil.rmtree(self.folder / "nats0/jetstream")
        self.nodes[0].start()

    def test_a_running_server_is_backed_up_and_the_backup_is_a_data_folder(self):
        server = self.serve()
        self.fill(server)
        self.command("data", "backup", self.folder / "backup")
        self.assertIn("give a new folder", server.run("backup", self.folder / "backup").stderr)
        refused = Server(self.folder / "new").run("import", server.folder)
        self.assertIn("stop that one", refused.stderr)
        self.check(self.serve(folder="backup"))

    def test_a_damaged_file_or_an_unfinished_backup_is_reported(self):
        server = self.serve()
        self.fill(server)
        (server.folder / "artifacts" / self.done.artifacts[0].sha256).write_text("rot")
        result = server.run("backup", self.folder / "backup")
        self.assertEqual(result.returncode, 1)
        self.assertIn(self.done.artifacts[0].sha256, result.stderr)
        (self.folder / "backup/jobs.sqlite").unlink()
        result = Server(self.folder / "new").run("import", self.folder / "backup")
        self.assertIn("nor a finished backup", result.stderr)

    @needs_minio
    def test_a_server_moves_into_a_cluster_on_a_bucket_which_is_backed_up_and_restored(self):
        self.start_store()
        self.start_nats()
        single = self.serve(folder="single")
        self.fill(single)
        single.end(signal.SIGKILL)
        for _ in range(2):
            self.command("data", *self.flags, BUCKET + "/first", "import", single.folder)
        first = self.serve(*self.flags, BUCKET + "/first")
        self.check(first)
        self.assertEqual(len(self.caller(first).ListJobs().jobs), 3)
        self.command("data", *self.flags, BUCKET + "/first", "backup", self.folder / "backup")
        self.wipe_nats()
        self.command("data", *self.flags, BUCKET + "/second", "import", self.folder / "backup")
        eventually(lambda: first.has_logged("restart this server"))
        self.check(self.serve(*self.flags, BUCKET + "/second"))

    @needs_minio
    def test_released_folders_move_into_a_bucket(self):
        self.start_store()
        self.start_nats()
        self.nodes[0].kill()
        shutil.copytree(FIXTURES / "cluster_folders/first/streams",
                        self.folder / "nats0/jetstream/$G/streams")
        self.nodes[0].start()
        cluster, single = [*self.flags, BUCKET + "/cluster"], [BUCKET + "/single"]
        self.refuses_to_start(Server(self.folder / "new", *cluster).command(), "that the cluster")
        for flags, released in [(cluster, "cluster_folders/first/data"),
                                (single, "data_folders/schema_1")]:
            self.command("new", *flags, "import",
                         shutil.copytree(FIXTURES / released, self.folder / released))
            client = self.caller(self.serve(*flags, "--retention-hours=1000000", folder="new"))
            jobs = {job.request_id: job.job_id for job in client.ListJobs().jobs}
            for name in ["finished", "running", "queued"]:
                self.check_files(client, jobs[name])

    def test_files_outlast_lost_records_until_a_backup_is_imported(self):
        self.start_nats()
        server = self.serve(*self.flags)
        self.fill(server)
        wrong = server.run("--nats-name=other", "backup", self.folder / "backup")
        self.assertEqual((wrong.returncode, "check --nats" in wrong.stderr), (1, True))
        self.command("data", *self.flags, "backup", self.folder / "backup")
        server.end(signal.SIGTERM)
        self.wipe_nats()
        client = self.caller(server.start())
        eventually(lambda: server.has_logged("whose records are gone"))
        self.assertGreater(server.metric("lithogen_orphaned_bytes"), self.done.artifacts[0].size)
        later = client.reach(client.submit(columns(seed=7)), SUCCEEDED)
        server.end(signal.SIGTERM)
        self.caller(server.start()).DeleteJob(job_id=later.job_id)
        eventually(lambda: not (server.folder / "artifacts" / later.artifacts[0].sha256).exists())
        shutil.rmtree(self.folder / "backup/artifacts")
        self.command("data", *self.flags, "import", self.folder / "backup")
        self.check(server)

    def test_records_lost_under_a_running_server_start_a_grace_period_that_ends(self):
        self.start_nats()
        stale = self.serve(*self.flags, "--orphan-grace-hours=0.002")
        client = self.caller(stale)
        file = stale.folder / "artifacts" / client.reach(
            client.submit(columns()), SUCCEEDED).artifacts[0].sha256
        self.wipe_nats()
        self.worker()  # It creates the streams again.
        eventually(lambda: stale.has_logged("whose records are gone"))
        time.sleep(3)
        self.assertTrue(file.exists())
        eventually(lambda: stale.has_logged("are now deleted") and not file.exists())
