"""A server with many watchers, or with many stored jobs."""

import asyncio
import multiprocessing
import os
import re
import statistics
import tempfile
import threading
import time
import urllib.request
from multiprocessing.synchronize import Event
from typing import Any

import grpc
import table
from lithogen import Client
from lithogen.v1 import job_service_pb2, job_service_pb2_grpc
from processes import serve, serve_both, serve_nats
from serving import TINY

WATCHERS = 10_000
CHANNELS = 20


def watch(address: str, job_id: str, ready: Event) -> None:
    """Reads every event of every stream, with the time that the server leaves it."""

    async def main() -> None:
        options = [("grpc.use_local_subchannel_pool", 1)]
        channels = [grpc.aio.insecure_channel(address, options) for _ in range(CHANNELS)]
        connect: Any = job_service_pb2_grpc.JobServiceStub
        stubs = [connect(channel) for channel in channels]
        request = job_service_pb2.WatchJobRequest(job_id=job_id, skip_chunks=True)
        calls = [stubs[n % CHANNELS].WatchJob(request) for n in range(WATCHERS)]
        await asyncio.gather(*(call.read() for call in calls))
        os.nice(19)
        ready.set()

        async def finish(call: grpc.aio.UnaryStreamCall) -> None:
            while not (await call.read()).HasField("finished"):
                pass

        await asyncio.gather(*map(finish, calls))

    asyncio.run(main())


def job_seconds(client: Client, address: str, http: str, watched: bool) -> float:
    """`causeway`, held in the queue until its watchers are all there."""
    blocker = client.submit("columns", heat_cells=96, heat_steps=20000)
    job_id = client.submit("columns", outputs=["mesh.glb", "volume.vdb"], skip_cache=True)
    context = multiprocessing.get_context("spawn")
    ready = context.Event()
    crowd = context.Process(target=watch, args=[address, job_id, ready], daemon=True)
    if watched:
        crowd.start()
        assert ready.wait(300)
    before = ended_well(http)
    client.cancel(blocker)
    client.wait(job_id)
    if watched:
        # The server says when all have had their end; Python takes far longer to read them.
        end = time.monotonic() + 60
        while ended_well(http) < before + WATCHERS:
            assert time.monotonic() < end, "some watchers never heard the end"
            time.sleep(0.2)
        crowd.kill()
        crowd.join()
    job = client.job(job_id)
    return float(job.end_time.ToMicroseconds() - job.start_time.ToMicroseconds()) / 1e6


def fetch(address: str, path: str) -> str:
    with urllib.request.urlopen(f"http://{address}{path}", timeout=30) as reply:
        return str(reply.read().decode())


def ended_well(address: str) -> float:
    pattern = r'\nlithogen_requests_total\{code="OK",method="WatchJob"\} (\S+)'
    return sum(map(float, re.findall(pattern, fetch(address, "/metrics"))))


def resident_mib(address: str) -> float:
    return float(re.findall(r"\nprocess_resident\S+ (\S+)", fetch(address, "/metrics"))[0]) / 2**20


def watchers() -> None:
    with serve_both("--workers=1", f"--max-streams={2 * WATCHERS}") as (address, http):
        done, waits = threading.Event(), []

        def probe() -> None:
            while not done.wait(0.1):
                began = time.perf_counter()
                fetch(http, "/healthz")
                waits.append(time.perf_counter() - began)

        (prober := threading.Thread(target=probe, daemon=True)).start()
        ratios, memory = [], []
        with Client(address) as client:
            for _ in range(3):
                alone = job_seconds(client, address, http, watched=False)
                ratios.append(job_seconds(client, address, http, watched=True) / alone)
                time.sleep(3)  # For free pages to go back.
                memory.append(resident_mib(http))
        answered = prober.is_alive()
        done.set()
        prober.join()
    table.head(f"With {WATCHERS:,} watchers", "Measured", "Target")
    ratio, growth = statistics.median(ratios), memory[-1] / memory[0]
    table.row(ratio <= 1.5, "`causeway`, against unwatched", f"{ratio:.2f} times", "1.5")
    after = f"{growth:.2f} times {memory[0]:.0f} MiB"
    table.row(growth <= 1.2, "Memory after three crowds, against one", after, "1.2")
    table.row(answered and max(waits) < 1, "The slowest `/healthz`", f"{max(waits):.2f} s", "1")


def fill(client: Client, count: int) -> None:
    """Each hit on the cache is a record."""
    for _ in client.batch("cracks", [{}] * count, parallel=8, **{**TINY, "skip_cache": False}):
        pass


def admission_seconds(client: Client) -> float:
    times = []
    for seed in range(100):
        began = time.perf_counter()
        job_id = client.submit("cracks", seed=seed, **TINY)
        times.append(time.perf_counter() - began)
        client.wait(job_id)
        client.delete(job_id)
    return statistics.median(times)


def records() -> None:
    table.head("With 20,000 records", "Measured", "Target")
    with tempfile.TemporaryDirectory() as folder, serve_nats(folder) as nats:
        cluster = [f"--nats={nats}", f"--data-dir={folder}/cluster"]
        for name, flags in [("alone", [f"--data-dir={folder}/alone"]), ("in a cluster", cluster)]:
            with serve(*flags) as address, Client(address) as client:
                fill(client, 100)
                few = admission_seconds(client)
                fill(client, 19_890)
                ratio = admission_seconds(client) / few
            measured = f"{ratio:.2f} times {1000 * few:.1f} ms"
            table.row(ratio <= 2, f"Admission {name}, against 100 records", measured, "2")
        began = time.perf_counter()
        with serve(*cluster):
            print(f"\nA cluster's server then starts in {time.perf_counter() - began:.1f} s")
