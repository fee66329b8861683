"""The asyncio client, against a real server."""

import asyncio
import signal
import threading

import pytest
from lithogen import AsyncClient, AsyncResult, Cancelled, Client, InvalidRequest, Result
from servers import CANCELLED, ENDLESS, QUICK, RUNNING, Server

ROCK = {**QUICK, "outputs": ["mesh.glb"]}


def with_client(test):
    async def run(tmp_path):
        async with AsyncClient.local() as client:
            await asyncio.wait_for(test(client, tmp_path), 200)

    return lambda tmp_path: asyncio.run(run(tmp_path))


async def states(client, count):
    """Those of the jobs, once there are so many."""
    while len(found := [job.state async for job in client.jobs()]) < count:
        await asyncio.sleep(0.01)
    return found


@pytest.mark.parametrize("plain, awaited", [(Client, AsyncClient), (Result, AsyncResult)])
def test_it_has_every_call_of_the_plain_one(plain, awaited):
    assert {name for name in dir(plain) if not name.startswith("_")} <= set(dir(awaited))


@with_client
async def test_jobs_run_together_and_call_back_on_the_loop(client, folder):
    threads, previews = set(), []

    async def keep(stage, glb):
        await asyncio.sleep(0)
        previews.append(glb)

    first, second = await asyncio.gather(
        client.columns(**ROCK, on_progress=lambda *_: threads.add(threading.current_thread())),
        client.generate("columns", **ROCK, seed=2, on_preview=keep),
    )
    assert threads == {threading.current_thread()} and previews[0].startswith(b"glTF")
    await first.save(folder)
    assert (folder / "mesh.glb").read_bytes() == await first.read("mesh.glb")
    assert len((await second.mesh()).triangles) == second.statistics["triangles"]
    batch = client.batch("columns", [{"seed": seed} for seed in (3, 2, 1)], parallel=2, **ROCK)
    seeds = [(result.request["seed"], result.cached) async for result in batch]
    assert seeds == [(3, False), (2, True), (1, True)]
    with pytest.raises(InvalidRequest, match="did you mean width"):
        await client.columns(widht=1)


@with_client
async def test_cancelling_tasks_cancels_their_jobs(client, _):
    count = 40  # More than asyncio's own pool has threads.
    tasks = [asyncio.create_task(client.columns(**ENDLESS, seed=n)) for n in range(count)]
    await states(client, count)
    for task in tasks:
        task.cancel()
    await asyncio.wait(tasks)
    assert all(task.cancelled() for task in tasks)
    while await states(client, count) != [CANCELLED] * count:
        await asyncio.sleep(0.05)


@with_client
async def test_cancelling_a_batch_cancels_its_jobs(client, _):
    started = asyncio.Event()

    async def hang(*_):
        started.set()
        await asyncio.Event().wait()

    batch = client.batch("columns", [{"seed": n} for n in range(9)], 2, on_progress=hang, **ENDLESS)
    task = asyncio.ensure_future(anext(batch))
    await states(client, 2)
    await started.wait()
    task.cancel()
    await asyncio.wait([task])
    assert CANCELLED in await states(client, 2)
    while await states(client, 2) != [CANCELLED] * 2:
        await asyncio.sleep(0.05)


@with_client
async def test_a_detached_job_outlives_its_watcher(client, _):
    job_id, running = await client.submit("columns", **ENDLESS), asyncio.Event()
    watcher = asyncio.create_task(client.wait(job_id, lambda *_: running.set()))
    await running.wait()
    watcher.cancel()
    await asyncio.wait([watcher])
    assert (await client.job(job_id)).state == RUNNING
    await client.cancel(job_id)
    with pytest.raises(Cancelled):
        await client.wait(job_id)


def test_a_timeout_breaks_off_the_wait_for_a_server_that_is_away(tmp_path):
    async def run():
        async with AsyncClient(server.address, patience=3600) as client:
            await client.phenomena()
            server.end(signal.SIGKILL)
            await asyncio.wait_for(client.phenomena(), 0.3)

    server = Server(tmp_path).start()
    with pytest.raises(asyncio.TimeoutError):
        asyncio.run(run())
