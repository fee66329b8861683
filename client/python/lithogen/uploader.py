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
    """Each `send` returns the SHA-256 that names the input. Thread-safe."""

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
            options = input_pb2.FileOptions(mask=is_mask, **files.options_of(file))
            return str(self._decode(paths, options, terrain).sha256)
        read_as = "mask" if is_mask else None
        return self.send_input(files.convert(program, file, read_as, self._grids.get(terrain, b"")))

    def read_palette(self, photograph: files.File) -> list[tuple[float, float, float]]:
        paths, program = files.paths_of(photograph), programs.find("lithogen")
        if program is None:
            colors = self._decode(paths, input_pb2.FileOptions(palette=True), "").palette
        else:
            converted = files.convert(program, photograph, "palette")
            colors = input_pb2.Input.FromString(converted).palette.colors
        return [(color.r, color.g, color.b) for color in colors]

    def _decode(
        self, paths: list[Path], options: input_pb2.FileOptions, terrain: str
    ) -> input_pb2.DecodeFileResponse:
        request = input_pb2.DecodeFileRequest(options=options, terrain=terrain)
        label = ", ".join(map(str, paths))
        try:
            with self._decoding:
                for name, path in files.with_companions(paths).items():
                    if not (data := path.read_bytes()):
                        raise InvalidRequest("the file is empty")
                    request.files.add(name=name, sha256=self._send(data, is_file=True))
                method = self._connection.inputs.DecodeFile
                response: input_pb2.DecodeFileResponse = self._connection.ask(method, request)
        except InvalidRequest as error:
            raise InvalidRequest(f"{label}: {error}", reason=error.reason) from None
        for warning in response.summary["warnings"]:
            warn(f"{label}: {warning}")
        return response

    def _send(self, data: bytes, is_file: bool) -> str:
        sha256 = hashlib.sha256(data).hexdigest()
        request = input_pb2.UploadInputRequest(sha256=sha256, size=len(data), is_file=is_file)
        while True:
            offset = self._connection.ask(self._connection.inputs.UploadInput, request).received
            if offset >= len(data):
                return sha256
            request.offset, request.data = offset, data[offset : offset + _CHUNK_BYTES]
