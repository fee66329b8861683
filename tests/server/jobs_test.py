"""The life of a job: watchers, the cache, the queue and the limits."""

import hashlib
import json
import time

from programs import SMALL_FLAGS, lithogen
from servers import BRIEF, BULKY, CANCELLED, ENDLESS, FAILED, QUEUED, RUNNING, SUCCEEDED
from servers import ServerTest, columns, details_of, eventually, files_of


class JobsTest(ServerTest):
    def test_a_detached_job_runs_unwatched_and_is_read_from_any_offset(self):
        client = self.caller(self.serve("--grace-seconds=0.1"))
        job = client.reach(client.submit(columns(**BULKY)), SUCCEEDED, CANCELLED)
        self.assertEqual([a.name for a in job.artifacts], ["mesh.obj", "mesh.stl", "report.json"])
        whole = files_of(client.WatchJob(job_id=job.job_id))["mesh.obj"]
        self.assertGreater(len(whole), 3 << 20)
        for offset, limit in [(0, 0), (1, 5), ((1 << 20) - 1, 2), (2 << 20, 0), (len(whole), 0)]:
            part = client.read(job.job_id, "mesh.obj", offset=offset, limit=limit)
            self.assertTrue(part == whole[offset:][: limit or None], (offset, limit))
        self.refusal(
            "OUT_OF_RANGE", None, lambda: client.read(job.job_id, "mesh.obj", offset=1 << 40)
        )
        self.refusal(
            "NOT_FOUND", "ARTIFACT_NOT_FOUND", lambda: client.read(job.job_id, "../jobs.sqlite")
        )

    def test_a_finished_file_is_sent_while_a_later_one_is_encoded(self):
        client = self.caller(self.serve())
        request = columns(BULKY["parameters"], ["mesh.obj", "preview.png"])
        request.output_options.preview_width, request.output_options.preview_height = 2000, 1200
        events, state_at_first_chunk = [], None
        for event in client.GenerateColumns(request):
            events.append(event)
            if event.HasField("chunk") and state_at_first_chunk is None:
                state_at_first_chunk = client.state(events[0].accepted.job_id)
        self.assertEqual(state_at_first_chunk, RUNNING)
        kinds = " ".join(event.WhichOneof("event") for event in events)
        self.assertRegex(kinds, "^accepted( progress| preview)+( chunk)+ finished$")
        self.assertEqual([e.progress.fraction for e in events if e.HasField("progress")][-1], 1)
        files = files_of(events)
        self.assertEqual(list(files), ["mesh.obj", "preview.png", "report.json"])
        for artifact in events[-1].finished.artifacts:
            self.assertEqual(len(files[artifact.name]), artifact.size)
            self.assertEqual(hashlib.sha256(files[artifact.name]).hexdigest(), artifact.sha256)

    def test_a_job_outlives_a_short_absence_and_stops_after_a_long_one(self):
        server = self.serve("--grace-seconds=2")
        client = self.caller(server)
        first = client.GenerateColumns(columns(ENDLESS))
        job_id = next(first).accepted.job_id
        next(first)
        first.cancel()
        second = client.WatchJob(job_id=job_id)
        self.assertEqual(next(second).accepted.state, RUNNING)
        self.assertTrue(next(second).progress.stage)
        time.sleep(2.5)
        self.assertEqual(client.state(job_id), RUNNING)
        second.cancel()
        self.assertEqual(client.reach(job_id, CANCELLED).failure.reason, "ABANDONED")
        eventually(lambda: server.metric("lithogen_workers_busy") == 0)

    def test_the_cache_answers_an_equal_request_unless_told_not_to(self):
        server = self.serve()
        client = self.caller(server)
        spelled_out = columns()
        spelled_out.preset = "causeway"
        requests = [columns(), spelled_out, columns(skip_cache=True), columns(seed=2)]
        runs = [list(client.GenerateColumns(request)) for request in requests]
        self.assertEqual([run[0].accepted.cached for run in runs], [False, True, False, False])
        self.assertTrue(files_of(runs[0]) == files_of(runs[1]))
        client.DeleteJob(job_id=runs[0][0].accepted.job_id)
        self.assertTrue(client.read(runs[1][0].accepted.job_id, "mesh.glb"))
        self.assertEqual(server.metric('lithogen_cache_lookups_total{result="hit"'), 1)

    def test_other_outputs_come_from_the_kept_scene_with_the_same_bytes(self):
        def run(client, **more):
            events = list(client.GenerateColumns(columns(**more)))
            report = json.loads(files_of(events)["report.json"])
            return "cooling" in [stage["name"] for stage in report["stages"]], report["artifacts"]

        client, others = self.caller(self.serve()), ["pieces.glb", "volume.vdb", "preview.png"]
        run(client)
        grown, files = run(client, outputs=others)
        self.assertFalse(grown)
        self.assertEqual(run(client, outputs=others, skip_cache=True), (True, files))
        self.assertTrue(run(client, seed=2)[0])
        small = self.caller(self.serve("--scene-memory-mib=1", folder="small"))
        self.assertEqual([run(small)[0], run(small, outputs=["mesh.ply"])[0]], [True, True])

    def test_equal_requests_share_a_run_that_one_cancel_does_not_end(self):
        server = self.serve("--workers=1")
        client = self.caller(server)
        blocker = client.submit(columns(ENDLESS))
        leaver, stayer = client.submit(columns(BRIEF)), client.submit(columns(BRIEF))
        self.assertEqual(client.CancelJob(job_id=leaver).state, CANCELLED)
        client.CancelJob(job_id=blocker)
        self.assertEqual(client.reach(stayer, SUCCEEDED, CANCELLED).state, SUCCEEDED)
        self.assertEqual(client.state(leaver), CANCELLED)
        self.assertEqual(server.metric('lithogen_cache_lookups_total{result="shared"'), 1)
        self.refusal("FAILED_PRECONDITION", "NO_RESULT", lambda: client.read(leaver, "mesh.glb"))

    def test_a_request_id_makes_a_retry_safe(self):
        client = self.caller(self.serve())
        ids = {client.submit(columns(request_id="a", skip_cache=True)) for _ in range(3)}
        self.assertEqual(len(ids), 1)
        self.refusal(
            "ALREADY_EXISTS",
            "REQUEST_ID_IN_USE",
            lambda: client.submit(columns(seed=2, request_id="a")),
        )

    def test_tenants_take_turns_and_priority_orders_each_ones_jobs(self):
        (keys := self.folder / "keys").write_text(f"a {'a' * 16}\nb {'b' * 16}\n")
        server = self.serve("--workers=1", f"--keys-file={keys}")
        clients = {name: self.caller(server, name * 16) for name in "ab"}
        blocker = clients["a"].submit(columns(ENDLESS))
        clients["a"].reach(blocker, RUNNING)
        asked = [("a", 0), ("a", 100), ("a", 50), ("b", -5), ("b", -9)]
        ids = {(t, p): clients[t].submit(columns(seed=p + 100, priority=p)) for t, p in asked}
        clients["a"].CancelJob(job_id=blocker)
        asked.sort(key=lambda k: clients[k[0]].reach(ids[k], SUCCEEDED).start_time.ToNanoseconds())
        self.assertEqual(asked, [("b", -5), ("a", 100), ("b", -9), ("a", 50), ("a", 0)])

    def test_deadlines_and_the_run_limit(self):
        client = self.caller(self.serve("--workers=1", "--run-limit-seconds=2"))
        running = client.submit(columns(ENDLESS))
        waiting = client.submit(columns(timeout_seconds=0.2))
        self.refusal(
            "DEADLINE_EXCEEDED", None, lambda: client.GenerateColumns(columns(seed=2), timeout=0.5)
        )
        self.assertEqual(
            client.reach(waiting, FAILED, SUCCEEDED).failure.reason, "DEADLINE_EXCEEDED"
        )
        self.assertEqual(client.reach(running, FAILED).failure.reason, "RUN_TIME_LIMIT")
        self.assertEqual([job.state for job in client.ListJobs().jobs], [FAILED] * 3)

    def test_a_full_queue_says_when_to_retry(self):
        client = self.caller(self.serve("--workers=1", "--queue-length=1"))
        client.reach(client.submit(columns(ENDLESS)), RUNNING)
        waiting = client.submit(columns())
        error = self.refusal(
            "RESOURCE_EXHAUSTED", "QUEUE_FULL", lambda: client.submit(columns(seed=2))
        )
        self.assertGreater(details_of(error)["RetryInfo"].retry_delay.seconds, 0)
        client.CancelJob(job_id=waiting)
        self.assertEqual(client.state(client.submit(columns(seed=2))), QUEUED)

    def test_a_job_waits_for_memory(self):
        probe = self.serve(folder="probe")
        client = self.caller(probe)
        client.reach(client.submit(columns(ENDLESS)), RUNNING)
        need = eventually(lambda: probe.metric("lithogen_memory_reserved_bytes")) / (1 << 20)
        probe.end(15)
        client = self.caller(self.serve("--workers=2", f"--memory-mib={1.5 * need}"))
        first, second = (client.submit(columns(ENDLESS, seed=seed)) for seed in (1, 2))
        client.reach(first, RUNNING)
        time.sleep(0.5)
        self.assertEqual(client.state(second), QUEUED)
        client.CancelJob(job_id=first)
        client.reach(second, RUNNING)

    def test_lists_come_in_pages(self):
        client = self.caller(self.serve())
        ids = [client.submit(columns(seed=seed)) for seed in range(5)]
        first = client.ListJobs(page_size=3)
        rest = client.ListJobs(page_size=3, page_token=first.next_page_token)
        self.assertEqual([job.job_id for job in [*first.jobs, *rest.jobs]], ids[::-1])
        self.assertEqual(rest.next_page_token, "")

    def test_the_command_line(self):
        address = self.serve().address

        def run(*words):
            return lithogen(*words, LITHOGEN_SERVER=address)

        job_id = run(
            "generate", "columns", "--detach", "--outputs=mesh.ply", *SMALL_FLAGS
        ).stdout.strip()
        self.assertEqual(run("jobs", "watch", job_id).returncode, 0)
        self.assertRegex(run("jobs", "list").stdout, job_id + " +succeeded .* columns causeway 1")
        self.assertEqual(
            json.loads(run("jobs", "show", job_id).stdout)["request"]["outputs"], ["mesh.ply"]
        )
        run("jobs", "fetch", job_id, "-o", self.folder / "out")
        self.assertEqual(
            {p.name for p in (self.folder / "out").iterdir()}, {"mesh.ply", "report.json"}
        )
        self.assertEqual(run("jobs", "cancel", job_id).stdout, job_id + " succeeded\n")
        self.assertEqual([run("jobs", "delete", job_id).returncode for _ in range(2)], [0, 2])
