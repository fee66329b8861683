"""The synchronous client of a Lithogen server."""

import collections
import contextlib
import os
import uuid
from collections.abc import Generator, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from lithogen import files, interruption, masks, requests
from lithogen.connection import Connection, StrPath, Tls
from lithogen.errors import warn
from lithogen.following import OnPreview, follow
from lithogen.geometry import Mesh, Terrain, serialize
from lithogen.local import LocalServer
from lithogen.progress import OnProgress, of_batch, of_job
from lithogen.result import Result
from lithogen.uploader import Uploader
from lithogen.v1 import catalog_pb2, input_pb2, job_service_pb2, world_service_pb2

_INPUTS = ("terrain", "surface", "weathering_map")


class Client:
    """Calls a Lithogen server. Thread-safe. Every failed call raises a LithogenError.

    `address` and `api_key` default to LITHOGEN_SERVER and LITHOGEN_API_KEY. `patience` is how many
    seconds to keep retrying a server that is busy, or that has answered before and is now
    unreachable.
    """

    def __init__(
        self,
        address: str | None = None,
        *,
        api_key: str | None = None,
        tls: Tls | None = None,
        patience: float = 60,
    ) -> None:
        address = address or os.environ.get("LITHOGEN_SERVER") or "127.0.0.1:50051"
        key = os.environ.get("LITHOGEN_API_KEY", "") if api_key is None else api_key
        self._connection = Connection(address, key, tls, patience)
        self._uploader = Uploader(self._connection)

    @classmethod
    def local(cls, **flags: object) -> "Client":
        """Starts a private server. It stops, and deletes its files, with this client or Python.

        `flags` are those of lithogen-server, such as `workers=4` or `memory_mib=8000`.
        """
        server = LocalServer(flags)
        client = cls(server.address, api_key=server.key)
        client._connection.own_server = server
        return client

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def generate(
        self,
        phenomenon: str,
        /,
        *,
        on_progress: OnProgress | None = None,
        on_preview: OnPreview | None = None,
        progress: bool = False,
        **values: Any,
    ) -> Result:
        """Runs a job to its end.

        `values` are `preset`, `seed`, `outputs`, a path, a File, a Terrain or a Mesh for an input,
        `site` as (x, z), `masks` as a dict of paths or arrays, `palette` as a photograph's path or
        a list of colours, and any parameter, output option or job option. The callbacks get a
        stage's name, and the fraction done or a small GLB. `progress` shows a bar.
        """
        method, request = self._prepare(phenomenon, values)
        request.job.skip_previews = on_preview is None
        owned = not request.job.detach
        with of_job(progress, phenomenon, on_progress) as on_progress:
            return follow(self._connection, method, request, on_progress, on_preview, owned)

    def columns(self, **values: Any) -> Result:
        return self.generate("columns", **values)

    def hoodoos(self, **values: Any) -> Result:
        return self.generate("hoodoos", **values)

    def speleothems(self, **values: Any) -> Result:
        return self.generate("speleothems", **values)

    def fan(self, **values: Any) -> Result:
        return self.generate("fan", **values)

    def cracks(self, **values: Any) -> Result:
        return self.generate("cracks", **values)

    def world(self, **values: Any) -> Result:
        """Generates a world. Its tiles are then served under `result.report.world_id`."""
        return self.generate("world", **values)

    def tile(self, world_id: str, path: str = "tileset.json") -> bytes:
        request = world_service_pb2.ReadTileRequest(world_id=world_id, path=path)
        chunks = self._connection.stream(self._connection.worlds.ReadTile, lambda: request)
        return b"".join({chunk.offset: chunk.data for chunk in chunks}.values())

    def worlds(self) -> list[world_service_pb2.StoredWorld]:
        request = world_service_pb2.ListWorldsRequest()
        return list(self._connection.ask(self._connection.worlds.ListWorlds, request).worlds)

    def delete_world(self, world_id: str) -> None:
        request = world_service_pb2.DeleteWorldRequest(world_id=world_id)
        self._connection.ask(self._connection.worlds.DeleteWorld, request)

    def batch(
        self,
        phenomenon: str,
        each: Iterable[Mapping[str, Any]],
        /,
        parallel: int = 4,
        *,
        progress: bool = False,
        **shared: Any,
    ) -> Generator[Result, None, None]:
        """Yields a result per item of `each`, in order. An error drops the jobs not yet started.

        It runs at most `parallel` jobs ahead of the caller, so that the server still has the files.
        """
        shared = self._upload_inputs(shared)
        ahead: collections.deque[Future[Result]] = collections.deque()
        stops: collections.deque[interruption.Interruption] = collections.deque(maxlen=parallel)

        def run(stop: interruption.Interruption, own: Mapping[str, Any]) -> Result:
            interruption.CURRENT.set(stop)
            return self.generate(phenomenon, **{**shared, **own})

        def stop_all() -> None:
            for stop in list(stops):
                stop.request()

        def oldest() -> Result:
            try:
                with interruption.current().cancelling(stop_all):
                    result = ahead.popleft().result()
            except (KeyboardInterrupt, interruption.Interrupted):
                stop_all()
                raise
            count()
            return result

        with of_batch(progress, phenomenon, each) as count, ThreadPoolExecutor(parallel) as pool:
            for own in each:
                if len(ahead) == parallel:
                    yield oldest()
                stops.append(interruption.Interruption())
                ahead.append(pool.submit(run, stops[-1], dict(own)))
            while ahead:
                yield oldest()

    def submit(self, phenomenon: str, /, **values: Any) -> str:
        """Starts a detached job, and returns its id."""
        method, request = self._prepare(phenomenon, {**values, "detach": True})
        with contextlib.closing(self._connection.stream(method, lambda: request)) as events:
            return str(next(events).accepted.job_id)

    def wait(
        self,
        job_id: str,
        on_progress: OnProgress | None = None,
        on_preview: OnPreview | None = None,
        *,
        progress: bool = False,
    ) -> Result:
        request = job_service_pb2.WatchJobRequest(
            job_id=job_id, skip_previews=on_preview is None, skip_chunks=True
        )
        method = self._connection.jobs.WatchJob
        with of_job(progress, job_id, on_progress) as on_progress:
            return follow(self._connection, method, request, on_progress, on_preview, owned=False)

    def job(self, job_id: str) -> job_service_pb2.Job:
        request = job_service_pb2.GetJobRequest(job_id=job_id)
        job: job_service_pb2.Job = self._connection.ask(self._connection.jobs.GetJob, request)
        return job

    def jobs(self) -> Iterator[job_service_pb2.Job]:
        """Yields the jobs, newest first."""
        request = job_service_pb2.ListJobsRequest()
        while True:
            page = self._connection.ask(self._connection.jobs.ListJobs, request)
            yield from page.jobs
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def cancel(self, job_id: str) -> None:
        request = job_service_pb2.CancelJobRequest(job_id=job_id)
        self._connection.ask(self._connection.jobs.CancelJob, request)

    def delete(self, job_id: str) -> None:
        request = job_service_pb2.DeleteJobRequest(job_id=job_id)
        self._connection.ask(self._connection.jobs.DeleteJob, request)

    def phenomena(self) -> dict[str, catalog_pb2.PhenomenonInfo]:
        """Returns each phenomenon's presets, parameters and outputs."""
        request = catalog_pb2.ListPhenomenaRequest()
        catalog = self._connection.ask(self._connection.catalog.ListPhenomena, request)
        return {info.name: info for info in catalog.phenomena}

    def estimate(self, phenomenon: str, /, **values: Any) -> catalog_pb2.EstimateJobResponse:
        """Checks a request and gives its peak memory. It runs nothing."""
        request = catalog_pb2.EstimateJobRequest()
        request.request.Pack(self._prepare(phenomenon, values)[1])
        method = self._connection.catalog.EstimateJob
        estimate: catalog_pb2.EstimateJobResponse = self._connection.ask(method, request)
        return estimate

    def upload(self, shape: Terrain | Mesh | files.File | StrPath) -> str:
        """Sends an input, unless the server has it. Returns the SHA-256 that names it."""
        if isinstance(shape, (Terrain, Mesh)):
            return self._uploader.send_input(serialize(shape))
        file = shape if isinstance(shape, files.File) else files.File(shape)
        return self._uploader.send_file(file)

    def uploads(self) -> list[input_pb2.StoredInput]:
        """Lists the uploads, most recently used first."""
        request = input_pb2.ListInputsRequest()
        return list(self._connection.ask(self._connection.inputs.ListInputs, request).inputs)

    def delete_upload(self, sha256: str) -> None:
        request = input_pb2.DeleteInputRequest(sha256=sha256)
        self._connection.ask(self._connection.inputs.DeleteInput, request)

    def _upload_inputs(self, values: Mapping[str, Any]) -> dict[str, Any]:
        named = dict(values)
        for name, value in values.items():
            if isinstance(value, (Terrain, Mesh)) or (name in _INPUTS and files.named_by(value)):
                named[name] = self.upload(value)
        if photograph := files.named_by(named.get("palette")):
            named["palette"] = self._uploader.read_palette(photograph)
        if isinstance(named.get("masks"), Mapping):
            terrain, given = named.get("terrain") or "", named["masks"].items()
            named["masks"] = [self._upload_mask(name, picture, terrain) for name, picture in given]
        return named

    def _upload_mask(self, name: str, picture: Any, terrain: str) -> dict[str, str]:
        if file := files.named_by(picture):
            return {"name": name, "input": self._uploader.send_file(file, True, terrain)}
        uploaded = isinstance(picture, str)
        sha256 = picture if uploaded else self.upload(masks.to_terrain(name, picture))
        return {"name": name, "input": sha256}

    def _prepare(self, phenomenon: str, values: Mapping[str, Any]) -> tuple[Any, Any]:
        request = requests.build(phenomenon, self._upload_inputs(values))
        if hasattr(request, "site") and request.terrain and not request.HasField("site"):
            warn("the terrain is stretched over the scene; give site=(x, z) to keep its true scale")
        request.job.skip_chunks = True
        request.job.request_id = request.job.request_id or uuid.uuid4().hex
        return getattr(self._connection.generator, requests.method_name(phenomenon)), request
