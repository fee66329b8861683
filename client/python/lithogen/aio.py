"""The asyncio client. Each call runs the synchronous client's method on its own thread."""

import asyncio
import contextlib
import functools
import inspect
import threading
from collections.abc import AsyncIterator, Callable, Coroutine, Iterable, Mapping
from concurrent.futures import CancelledError, Future
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from lithogen import interruption
from lithogen.client import Client
from lithogen.connection import Tls
from lithogen.following import OnPreview
from lithogen.progress import OnProgress
from lithogen.result import Result
from lithogen.v1 import job_service_pb2

_P = ParamSpec("_P")
_T = TypeVar("_T")
_Sync = TypeVar("_Sync")


async def _on_thread(call: Callable[[], _T]) -> _T:
    """Runs `call` on a new thread. Cancelling the task cancels the call and awaits its cleanup.

    A thread pool could deadlock: once jobs filled it, the call that cancels one of them would wait
    for them.
    """
    stop = interruption.Interruption()
    outcome: Future[_T] = Future()

    def run() -> None:
        interruption.CURRENT.set(stop)
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="lithogen", daemon=True).start()
    done = asyncio.wrap_future(outcome)
    try:
        return await asyncio.shield(done)
    except asyncio.CancelledError:
        stop.request()
        await asyncio.shield(asyncio.gather(done, return_exceptions=True))
        raise


def _on_loop(callback: Callable[..., object]) -> Callable[..., object]:
    """Wraps `callback`, which may be async, so that a call's thread can run it on this loop."""
    loop = asyncio.get_running_loop()

    async def run(*arguments: object) -> None:
        if inspect.isawaitable(outcome := callback(*arguments)):
            await outcome

    def call(*arguments: object) -> None:
        future = asyncio.run_coroutine_threadsafe(run(*arguments), loop)
        with interruption.current().cancelling(future.cancel):
            try:
                future.result()
            except CancelledError:
                raise interruption.Interrupted from None

    return call


def _with_callbacks_on_loop(values: Mapping[str, Any]) -> dict[str, Any]:
    callbacks = ("on_progress", "on_preview")
    return {name: _on_loop(v) if name in callbacks and v else v for name, v in values.items()}


class _Wrapper(Generic[_Sync]):
    _sync: _Sync


def _awaitable(
    method: Callable[Concatenate[_Sync, _P], _T]
) -> Callable[Concatenate[_Wrapper[_Sync], _P], Coroutine[Any, Any, _T]]:
    @functools.wraps(method)
    async def call(self: _Wrapper[_Sync], /, *args: _P.args, **kwargs: _P.kwargs) -> _T:
        return await _on_thread(lambda: method(self._sync, *args, **kwargs))

    return call


def _generating(
    method: Callable[..., Result]
) -> Callable[..., Coroutine[Any, Any, "AsyncResult"]]:
    @functools.wraps(method, assigned=("__name__", "__doc__"))
    async def call(self: "AsyncClient", /, *args: Any, **values: Any) -> AsyncResult:
        values = _with_callbacks_on_loop(values)
        return AsyncResult(await _on_thread(lambda: method(self._sync, *args, **values)))

    return call


class AsyncResult(_Wrapper[Result]):
    """A Result whose files are awaited."""

    def __init__(self, plain: Result) -> None:
        self._sync = plain
        self.job_id, self.cached, self.report = plain.job_id, plain.cached, plain.report
        self.request, self.statistics, self.names = plain.request, plain.statistics, plain.names

    def __repr__(self) -> str:
        return repr(self._sync)

    def _repr_png_(self) -> bytes | None:
        return self._sync._repr_png_()

    read = _awaitable(Result.read)
    save = _awaitable(Result.save)
    meshes = _awaitable(Result.meshes)
    mesh = _awaitable(Result.mesh)
    raster = _awaitable(Result.raster)
    terrain = _awaitable(Result.terrain)


class AsyncClient(_Wrapper[Client]):
    """A Client whose calls are awaited. Cancelling a task cancels the job that it started."""

    def __init__(
        self,
        address: str | None = None,
        *,
        api_key: str | None = None,
        tls: Tls | None = None,
        patience: float = 60,
    ) -> None:
        self._sync = Client(address, api_key=api_key, tls=tls, patience=patience)

    @classmethod
    @contextlib.asynccontextmanager
    async def local(cls, **flags: object) -> AsyncIterator["AsyncClient"]:
        """Like Client.local, for use with `async with`."""
        client = cls.__new__(cls)
        client._sync = await _on_thread(lambda: Client.local(**flags))
        async with client:
            yield client

    async def __aenter__(self) -> "AsyncClient":
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    close = _awaitable(Client.close)
    generate = _generating(Client.generate)
    columns = _generating(Client.columns)
    hoodoos = _generating(Client.hoodoos)
    speleothems = _generating(Client.speleothems)
    fan = _generating(Client.fan)
    cracks = _generating(Client.cracks)
    world = _generating(Client.world)
    tile = _awaitable(Client.tile)
    worlds = _awaitable(Client.worlds)
    delete_world = _awaitable(Client.delete_world)
    submit = _awaitable(Client.submit)
    job = _awaitable(Client.job)
    cancel = _awaitable(Client.cancel)
    delete = _awaitable(Client.delete)
    phenomena = _awaitable(Client.phenomena)
    estimate = _awaitable(Client.estimate)
    upload = _awaitable(Client.upload)
    uploads = _awaitable(Client.uploads)
    delete_upload = _awaitable(Client.delete_upload)

    async def wait(
        self,
        job_id: str,
        on_progress: OnProgress | None = None,
        on_preview: OnPreview | None = None,
        *,
        progress: bool = False,
    ) -> AsyncResult:
        return await _generating(Client.wait)(
            self, job_id, on_progress=on_progress, on_preview=on_preview, progress=progress
        )

    async def jobs(self) -> AsyncIterator[job_service_pb2.Job]:
        """Yields the jobs, newest first."""
        jobs = self._sync.jobs()
        while job := await _on_thread(lambda: next(jobs, None)):
            yield job

    async def batch(
        self,
        phenomenon: str,
        each: Iterable[Mapping[str, Any]],
        /,
        parallel: int = 4,
        **shared: Any,
    ) -> AsyncIterator[AsyncResult]:
        """Like Client.batch, for use with `async for`."""
        results = self._sync.batch(phenomenon, each, parallel, **_with_callbacks_on_loop(shared))
        try:
            while result := await _on_thread(lambda: next(results, None)):
                yield AsyncResult(result)
        finally:
            await _on_thread(results.close)
