"""Many streams at once, from clients that behave badly."""

import hashlib
import random
import re
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import grpc
from lithogen.v1 import input_pb2
from programs import SANITIZED
from servers import BULKY, Caller, ServerTest, columns, eventually, files_of, terrain

STREAMS = 200


def heap_bytes(server):
    """Its resident memory, without the 60 MiB or so of its libraries' own pages."""
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.search(r"RssAnon:\s*(\d+)", status)[1]) << 10


class LoadTest(ServerTest):
    def stream(self, server, number, all_open):
        dice = random.Random(number)
        client = Caller(server.address)
        habit = dice.choice(["read", "cancel call", "cancel job", "hang up", "stall"])
        request = columns(**BULKY) if habit == "stall" else columns(seed=number // 8)
        with client.channel:
            stream = client.GenerateColumns(request)
            job_id = next(stream).accepted.job_id
            all_open.wait(200)
            time.sleep(dice.uniform(0, 0.3))
            if habit == "read":
                events = list(stream)
                digest = hashlib.sha256(files_of(events)["mesh.glb"]).hexdigest()
                self.assertEqual(digest, events[-1].finished.artifacts[0].sha256)
            elif habit == "cancel call":
                stream.cancel()
            elif habit == "cancel job":
                client.CancelJob(job_id=job_id)
            elif habit == "stall":
                time.sleep(1)

    @unittest.skipIf(SANITIZED, "a sanitizer holds on to freed memory")
    def test_kept_scenes_count_their_uploads_and_drop_deleted_ones(self):
        server = self.serve("--memory-mib=512", "--scene-memory-mib=128")
        client = self.caller(server)
        for height in range(24):
            request = columns()
            request.terrain, _ = client.upload(terrain(2048, height))  # 16 MiB each.
            request.site.x = 1
            list(client.GenerateColumns(request))
        eventually(lambda: heap_bytes(server) < (128 + 512 // 8 + 64) << 20, 20)
        for each in client.ListInputs(input_pb2.ListInputsRequest()).inputs:
            client.DeleteInput(input_pb2.DeleteInputRequest(sha256=each.sha256))
        eventually(lambda: heap_bytes(server) < 64 << 20, 25)

    def test_memory_stays_flat_and_health_answers(self):
        server = self.serve("--grace-seconds=0.2", "--scene-memory-mib=16")
        check = self.caller(server).channel.unary_unary("/grpc.health.v1.Health/Check")
        done, answers, memory = threading.Event(), [], []

        def probe():
            while not done.wait(0.05):
                try:
                    answers.append((server.http("/healthz").status, check(b"", timeout=30)))
                except (OSError, grpc.RpcError) as error:
                    answers.append(error)

        (prober := threading.Thread(target=probe)).start()
        self.addCleanup(done.set)
        for turn in range(3):
            all_open = threading.Barrier(STREAMS)
            with ThreadPoolExecutor(STREAMS) as pool:
                list(
                    pool.map(
                        lambda i: self.stream(server, turn * STREAMS + i, all_open), range(STREAMS)
                    )
                )
            eventually(
                lambda: not server.metric("lithogen_(?:streams_open|workers_busy|jobs_waiting)")
            )
            memory.append(server.metric("process_resident_memory_bytes"))
        done.set()
        prober.join()
        self.assertEqual(set(answers), {(200, b"\x08\x01")})
        self.assertIn("mesh.glb", files_of(self.caller(server).GenerateColumns(columns(seed=999))))
        if not SANITIZED:  # ASan keeps freed memory, and finds leaks by itself.
            # Less than one leaked chunk for each stalled reader, once free pages have gone back.
            eventually(lambda: heap_bytes(server) < min(memory[0], 100 << 20))

    def test_a_stalled_reader_holds_up_no_worker_and_is_dropped(self):
        server = self.serve("--workers=1", "--stall-seconds=1")
        stalled = self.caller(server).GenerateColumns(columns(**BULKY))
        next(stalled)
        self.assertIn("mesh.glb", files_of(self.caller(server).GenerateColumns(columns())))
        eventually(lambda: server.metric("lithogen_streams_open") == 0)
        self.refusal("CANCELLED", None, lambda: stalled)
