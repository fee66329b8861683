"""The data folder: its cap, its faults, its lock and its format."""

import contextlib
import hashlib
import resource
import shutil
import sqlite3
import time
from pathlib import Path

from lithogen.v1 import input_pb2
from programs import SMALL_FLAGS, lithogen
from servers import BULKY, FAILED, SUCCEEDED, Server, ServerTest, columns, eventually, files_of

FOLDERS = Path(__file__).resolve().parents[1] / "fixtures" / "data_folders"


def artifacts(server):
    return list(server.folder.glob("artifacts/*"))


class StoreTest(ServerTest):
    def test_the_cap_takes_the_oldest_but_not_what_is_being_read(self):
        server = self.serve(folder="probe")
        right = files_of(self.caller(server).GenerateColumns(columns(**BULKY)))
        size = sum(map(len, right.values()))
        server = self.serve(f"--store-mib={2.5 * size / (1 << 20)}")
        client = self.caller(server)
        read = client.reach(client.submit(columns(**BULKY)), SUCCEEDED).job_id
        reader = self.caller(server).WatchJob(job_id=read)
        next(reader)
        ids = [
            client.reach(client.submit(columns(**BULKY, seed=s)), SUCCEEDED).job_id for s in (2, 3)
        ]
        eventually(lambda: len(artifacts(server)) == 6)
        self.assertEqual([job.job_id for job in client.ListJobs().jobs], [ids[1], read])
        client.DeleteJob(job_id=ids[1])
        eventually(lambda: len(artifacts(server)) == 3)
        self.assertTrue(files_of(reader)["mesh.obj"] == right["mesh.obj"])

    def test_a_deleted_job_stays_readable_for_its_reader(self):
        server = self.serve()
        client = self.caller(server)
        job = client.reach(client.submit(columns(**BULKY)), SUCCEEDED)
        reader = self.caller(server).ReadArtifact(job_id=job.job_id, name="mesh.obj")
        first = next(reader).data
        client.DeleteJob(job_id=job.job_id)
        time.sleep(1)
        data = first + b"".join(chunk.data for chunk in reader)
        self.assertEqual(hashlib.sha256(data).hexdigest(), job.artifacts[0].sha256)
        eventually(lambda: not artifacts(server))

    def test_results_expire_and_one_larger_than_the_store_fails(self):
        server = self.serve("--retention-hours=0.0002", "--store-mib=5")
        client = self.caller(server)
        self.refusal(
            "RESOURCE_EXHAUSTED",
            "RESULT_TOO_LARGE",
            lambda: client.GenerateColumns(columns(**BULKY)),
        )
        self.assertIn("mesh.glb", files_of(client.GenerateColumns(columns())))
        eventually(lambda: not client.ListJobs().jobs and not artifacts(server))

    def test_a_damaged_file_is_an_error_and_then_a_fresh_run(self):
        server = self.serve()
        client = self.caller(server)
        events = list(client.GenerateColumns(columns()))
        job_id, right = events[0].accepted.job_id, files_of(events)["mesh.glb"]
        path = server.folder / "artifacts" / hashlib.sha256(right).hexdigest()
        for damaged in [right[:-1] + bytes([right[-1] ^ 1]), right[:100], b""]:
            path.write_bytes(damaged)
            self.refusal("DATA_LOSS", "ARTIFACT_LOST", lambda: client.read(job_id, "mesh.glb"))
            again = list(client.GenerateColumns(columns()))
            self.assertFalse(again[0].accepted.cached)
            self.assertTrue(files_of(again)["mesh.glb"] == right == client.read(job_id, "mesh.glb"))
        path.write_bytes(bytes(len(right)))
        lithogen(
            "generate",
            "columns",
            "--server",
            server.address,
            "-o",
            self.folder / "out",
            "--outputs=mesh.glb",
            "--set=heat_cells=12",
            *SMALL_FLAGS,
        )
        self.assertTrue((self.folder / "out" / "mesh.glb").read_bytes() == right)

    def test_an_older_workers_result_is_not_served_from_the_cache(self):
        server = self.serve()
        client = self.caller(server)
        report = client.reach(client.submit(columns()), SUCCEEDED).report
        server.end(15)
        model = report.model_version
        field = type(report)(version=report.version, model_version=model).SerializeToString()
        older = type(report)(version=report.version, model_version=1).SerializeToString()
        with contextlib.closing(sqlite3.connect(server.folder / "jobs.sqlite")) as db, db:
            [[record]] = db.execute("SELECT record FROM runs")
            self.assertIn(field, record)
            db.execute("UPDATE runs SET record = ?", [record.replace(field, older)])
        client = self.caller(server.start())
        again = client.reach(client.submit(columns()), SUCCEEDED)
        self.assertEqual(again.report.model_version, model)

    def test_a_full_disk_is_a_clear_error_and_passes(self):
        server = self.serve("--disk-wait-seconds=0")
        client = self.caller(server)

        def limit_files(size):
            resource.prlimit(
                server.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY)
            )

        limit_files(1 << 20)
        self.refusal(
            "RESOURCE_EXHAUSTED", "DISK_FULL", lambda: client.GenerateColumns(columns(**BULKY))
        )
        self.assertEqual(list(server.folder.glob("unfinished/*")), [])
        caught_running = client.submit(columns(**BULKY))
        limit_files(0)
        self.assertEqual(client.reach(caught_running, FAILED).failure.reason, "DISK_FULL")
        self.refusal("RESOURCE_EXHAUSTED", "DISK_FULL", lambda: client.submit(columns()))
        limit_files(resource.RLIM_INFINITY)
        self.assertIn("mesh.obj", files_of(client.GenerateColumns(columns(**BULKY))))
        server.end(9)
        self.assertEqual(self.caller(server.start()).state(caught_running), FAILED)

    def test_a_second_server_refuses_the_same_port_or_folder(self):
        first = self.serve()
        self.refuses_to_start(Server(first.folder).command(), "another server is using it")
        for port in ["address", "http_address"]:
            second = Server(self.folder / "other")
            setattr(second, port, getattr(first, port))
            self.refuses_to_start(second.command(), "already in use")

    def test_a_folder_that_is_newer_or_foreign_is_left_alone(self):
        server = self.serve()
        server.end(15)
        sqlite3.connect(server.folder / "jobs.sqlite").execute(
            "PRAGMA user_version = 99"
        ).connection.close()
        self.refuses_to_start(server.command(), "schema version 99")
        (self.folder / "foreign" / "artifacts").mkdir(parents=True)
        self.refuses_to_start(Server(self.folder / "foreign").command(), "not Lithogen's")

    def test_every_released_data_folder_opens_whole(self):
        self.assertTrue(folders := list(FOLDERS.iterdir()))
        for folder in folders:
            shutil.copytree(folder, self.folder / folder.name, copy_function=shutil.copyfile)
            client = self.caller(self.serve("--retention-hours=1000000", folder=folder.name))
            jobs = {job.request_id: job.job_id for job in client.ListJobs().jobs}
            self.assertEqual(
                client.GetJob(job_id=jobs["failed"]).failure.reason, "DEADLINE_EXCEEDED"
            )
            for name in ["finished", "running", "queued"]:
                job = client.reach(jobs[name], SUCCEEDED, FAILED)
                self.assertEqual(job.report.artifacts[0], job.artifacts[0], job.failure)
                for file in job.artifacts:
                    self.assertEqual(
                        hashlib.sha256(client.read(job.job_id, file.name)).hexdigest(), file.sha256
                    )
            first = client.GetJob(job_id=jobs["finished"])
            again = columns(seed=first.seed, request_id="finished")
            self.assertEqual(client.submit(again), first.job_id)
            again.seed += 1
            self.refusal("ALREADY_EXISTS", "REQUEST_ID_IN_USE", lambda: client.submit(again))
            [upload] = folder.glob("inputs/*/*")
            question = input_pb2.UploadInputRequest(sha256=upload.name, size=upload.stat().st_size)
            self.assertEqual(client.UploadInput(question).received, question.size)
