"""The files of a job that has succeeded."""

import hashlib
import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from google.protobuf import json_format
from numpy.typing import NDArray

from lithogen import decoding
from lithogen.connection import Connection, StrPath
from lithogen.errors import InvalidRequest, LithogenError
from lithogen.geometry import Mesh, Terrain
from lithogen.v1 import job_pb2, job_service_pb2


class Result:
    """A job that has succeeded. Its files stay on the server until they are read."""

    def __init__(
        self, connection: Connection, job_id: str, cached: bool, report: job_pb2.Report
    ) -> None:
        self._connection = connection
        self.job_id = job_id
        self.cached = cached
        self.report = report
        self.request: dict[str, Any] = json_format.MessageToDict(report.request)
        self.statistics: dict[str, Any] = json_format.MessageToDict(report.statistics)
        self.names: list[str] = [*(each.name for each in report.artifacts), "report.json"]
        self._picture: bytes | None = None
        # Fetch the preview now: a notebook shows a result after its `with` block, when a local
        # server has already stopped.
        if connection.own_server and "IPython" in sys.modules:
            self._repr_png_()

    def __repr__(self) -> str:
        what = f"{self.report.phenomenon}, preset {self.request['preset']}"
        return f"<Result of {what}, seed {int(self.request['seed'])}: {', '.join(self.names)}>"

    def _repr_png_(self) -> bytes | None:
        """Returns the image that a notebook displays."""
        if self._picture is None and "preview.png" in self.names:
            self._picture = self.read("preview.png")
        return self._picture

    def read(self, name: str) -> bytes:
        return b"".join(self._chunks(name))

    def save(self, folder: StrPath) -> Path:
        """Writes every file. The files are moved into place only once all have arrived intact."""
        path = Path(folder)
        path.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".lithogen-", dir=path) as staging:
            for name in self.names:
                if not re.fullmatch(r"\w[\w.-]*", name, re.ASCII):
                    raise LithogenError(f"the server names a file {name!r}", "DATA_LOSS")
                with Path(staging, name).open("wb") as file:
                    file.writelines(self._chunks(name))
            for name in self.names:
                Path(staging, name).replace(path / name)
        return path

    def meshes(self, name: str = "mesh.glb") -> dict[str, Mesh]:
        """Returns each part of mesh.glb, of one of its LODs, or of pieces.glb, in its position."""
        if not name.endswith(".glb") or name.startswith("web"):
            raise InvalidRequest(f"{name} is not read into arrays; use mesh.glb or pieces.glb")
        return decoding.read_meshes(self.read(name))

    def mesh(self, name: str = "mesh.glb") -> Mesh:
        """Returns the parts from `meshes`, joined into one mesh."""
        parts = list(self.meshes(name).values())
        if not parts:
            raise InvalidRequest(f"{name} holds no triangles")
        return decoding.join(parts)

    def raster(self, name: str = "height.tif") -> NDArray[Any]:
        """A TIFF or a PNG, shaped (rows, columns) or (rows, columns, 3). Nodata is masked."""
        if not name.endswith((".tif", ".png")):
            raise InvalidRequest(f"{name} is not read into an array; use a .tif or a .png")
        return decoding.read_raster(self.read(name))

    def terrain(self) -> Terrain:
        """height.tif with its cell size and place, ready to be the input of another job."""
        return decoding.read_terrain(self.read("height.tif"))

    def _chunks(self, name: str) -> Iterator[bytes]:
        request = job_service_pb2.ReadArtifactRequest(job_id=self.job_id, name=name)
        checksum = hashlib.sha256()
        for chunk in self._connection.stream(self._connection.jobs.ReadArtifact, lambda: request):
            request.offset += len(chunk.data)
            checksum.update(chunk.data)
            yield chunk.data
        if any(a.name == name and a.sha256 != checksum.hexdigest() for a in self.report.artifacts):
            raise LithogenError(f"{name} does not match its checksum", "DATA_LOSS")
