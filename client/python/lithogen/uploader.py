"""Sends inputs and files to a server."""

import hashlib
import threading
from pathlib import Path

from lithogen import files, programs
from lithogen.connection import Connection
from lithogen.errors import InvalidRequest, warn
from lithogen.v1 import input_pb2

_CHUNK_BYTES = 1 << 20


class Uploader:
    """Each method returns the SHA-256 that names the input. Thread-safe."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._grids: dict[str, bytes] = {}  # Of the terrains that were sent, for placing masks.
        # The server removes a file once it has read it, so two threads must not share one.
        self._decoding = threading.Lock()

    def send_input(self, data: bytes) -> str:
        sha256 = self._send(data, is_file=False)
        if sha256 not in self._grids:
            self._grids[sha256] = files.grid_of(data)
        return sha256

    def send_file(self, file: files.File, is_mask: bool = False, terrain: str = "") -> str:
        """A mask is placed on the upload `terrain`."""
        paths = files.paths_of(file)
        if [path.suffix.lower() for path in paths] == [".binpb"] and not files.options_of(file):
            return self.send_input(paths[0].read_bytes())
        program = programs.find("lithogen")
        if program is None:
            return self._decode(paths, file, is_mask, terrain)
        data = files.convert(program, file, is_mask, self._grids.get(terrain, b""))
        return self.send_input(data)

    def _decode(self, paths: list[Path], file: files.File, is_mask: bool, terrain: str) -> str:
        options = input_pb2.FileOptions(mask=is_mask, **files.options_of(file))
        request = input_pb2.DecodeFileRequest(options=options, terrain=terrain)
        label = ", ".join(map(str, paths))
        try:
            with self._decoding:
                for name, path in files.with_companions(paths).items():
                    if not (data := path.read_bytes()):
                        raise InvalidRequest("the file is empty")
                    request.files.add(name=name, sha256=self._send(data, is_file=True))
                response = self._connection.ask(self._connection.inputs.DecodeFile, request)
        except InvalidRequest as error:
            raise InvalidRequest(f"{label}: {error}", reason=error.reason) from None
        for warning in response.summary["warnings"]:
            warn(f"{label}: {warning}")
        return str(response.sha256)

    def _send(self, data: bytes, is_file: bool) -> str:
        sha256 = hashlib.sha256(data).hexdigest()
        request = input_pb2.UploadInputRequest(sha256=sha256, size=len(data), is_file=is_file)
        while True:
            offset = self._connection.ask(self._connection.inputs.UploadInput, request).received
            if offset >= len(data):
                return sha256
            request.offset, request.data = offset, data[offset : offset + _CHUNK_BYTES]
