"""Jobs and clients across kills, crashes and shutdowns."""

import hashlib
import random
import signal
import socket
import subprocess
import threading
import time

from programs import BIN
from servers import BRIEF, BULKY, ENDLESS, FAILED, QUEUED, RUNNING, SUCCEEDED
from servers import ServerTest, columns, eventually, files_of


class RecoveryTest(ServerTest):
    def test_thirty_kills_lose_no_job_and_no_byte(self):
        def request(seed):
            return columns(outputs=["mesh.glb", "volume.vdb"], seed=seed % 8, skip_cache=True)

        calm = self.caller(self.serve(folder="calm"))
        right = [files_of(calm.GenerateColumns(request(seed))) for seed in range(8)]
        server, ids, dice = self.serve(), [], random.Random(7)
        for _ in range(30):
            client = self.caller(server)
            ids += [client.submit(request(len(ids) + i)) for i in range(3)]
            time.sleep(dice.uniform(0, 0.1))
            server.end(signal.SIGKILL)
            server.start()
        client = self.caller(server)
        jobs = [client.reach(job_id, SUCCEEDED, FAILED) for job_id in ids]
        self.assertEqual({job.state for job in jobs}, {SUCCEEDED})
        self.assertGreater(sum(job.attempts > 1 for job in jobs), 5)
        for seed, job_id in enumerate(ids):
            for name in ["mesh.glb", "volume.vdb"]:
                self.assertTrue(client.read(job_id, name) == right[seed % 8][name], (seed, name))

    def interrupt_twice(self, server, how):
        job_id = self.caller(server).submit(columns(ENDLESS))
        for _ in range(2):
            self.assertTrue(
                any(e.HasField("progress") for e in self.caller(server).WatchJob(job_id=job_id))
            )
            server.end(how)
            server.start()
        return self.caller(server).GetJob(job_id=job_id)

    def test_a_job_that_crashes_the_server_twice_fails(self):
        job = self.interrupt_twice(self.serve(), signal.SIGABRT)
        self.assertEqual((job.state, job.failure.reason, job.attempts), (FAILED, "CRASHED", 2))

    def test_kills_are_bounded_too(self):
        job = self.interrupt_twice(self.serve("--max-interruptions=2"), signal.SIGKILL)
        self.assertEqual((job.state, job.failure.reason), (FAILED, "INTERRUPTED"))

    def test_sigterm_drains_and_keeps_the_rest(self):
        server = self.serve("--workers=2", "--drain-seconds=120")
        client = self.caller(server)
        endless = client.submit(columns(ENDLESS))
        brief = client.GenerateColumns(columns(BRIEF))
        next(brief), next(brief)
        waiting = client.submit(columns())
        server.process.terminate()
        eventually(lambda: server.http("/readyz").status == 503)
        self.assertEqual(server.http("/healthz").status, 200)
        self.refusal("UNAVAILABLE", "SHUTTING_DOWN", lambda: client.submit(columns(seed=2)))
        self.assertIn("mesh.glb", files_of(brief))
        self.assertEqual(client.state(waiting), QUEUED)
        watcher = client.WatchJob(job_id=endless)
        next(watcher)
        self.assertEqual(server.end(signal.SIGTERM), 0)  # A second signal ends the wait.
        self.refusal("UNAVAILABLE", "SHUTTING_DOWN", lambda: watcher)
        client = self.caller(server.start())
        client.reach(waiting, SUCCEEDED)
        self.assertEqual(client.reach(endless, RUNNING).attempts, 2)
        client.CancelJob(job_id=endless)

    def generate(self, address, parameters, outputs):
        flags = [f"--set={name}={value}" for name, value in parameters.items()]
        return subprocess.Popen(
            [
                BIN / "lithogen",
                "generate",
                "columns",
                "--server",
                address,
                "-o",
                self.folder / "out",
                "--outputs",
                ",".join(outputs),
                *flags,
            ],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )

    def check_result(self, process, server):
        self.assertEqual((process.communicate(timeout=200)[1], process.returncode)[1], 0)
        [job] = self.caller(server).ListJobs().jobs
        for artifact in self.caller(server).GetJob(job_id=job.job_id).artifacts:
            data = (self.folder / "out" / artifact.name).read_bytes()
            self.assertEqual(hashlib.sha256(data).hexdigest(), artifact.sha256)
        return job

    def test_the_client_follows_its_job_across_a_restart(self):
        server = self.serve()
        process = self.generate(server.address, BRIEF, ["mesh.glb"])
        self.assertTrue(any("cooling" in line for line in process.stderr))
        server.end(signal.SIGKILL)
        self.assertEqual(self.check_result(process, server.start()).attempts, 2)

    def test_the_client_resumes_a_download_that_keeps_breaking(self):
        server = self.serve()
        door = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        cuts = []

        def copy(source, sink, most):
            try:
                while most > 0 and (data := source.recv(65536)):
                    sink.sendall(data)
                    most -= len(data)
                cuts.append(most <= 0)
                sink.shutdown(socket.SHUT_RDWR)
            except OSError:
                pass

        def relay():
            while process.poll() is None:
                with door.accept()[0] as near, socket.create_connection(
                    server.address.split(":")
                ) as far:
                    threading.Thread(target=copy, args=[near, far, 1 << 30], daemon=True).start()
                    copy(far, near, 3 << 20)

        process = self.generate(f"127.0.0.1:{door.getsockname()[1]}", **BULKY)
        threading.Thread(target=relay, daemon=True).start()
        self.check_result(process, server)
        self.assertGreater(sum(cuts), 2)
