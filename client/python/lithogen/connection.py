"""The channel to one server, and the retry policy."""

import os
import time
from collections.abc import Callable, Generator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import grpc

from lithogen import errors, interruption
from lithogen.local import LocalServer
from lithogen.v1 import catalog_pb2_grpc, generator_pb2_grpc, input_pb2_grpc, job_service_pb2_grpc
from lithogen.v1 import world_service_pb2_grpc

StrPath = str | os.PathLike[str]
_HOW_TO_START = (
    "If none runs there, start one with `lithogen-server` or `scripts/run serve`, "
    "or do without: `with Client.local() as client:`"
)


@dataclass(frozen=True)
class Tls:
    """Paths of PEM files. Without an authority, the usual public ones are trusted."""

    authority: StrPath | None = None
    certificate: StrPath | None = None
    key: StrPath | None = None


def _open_channel(address: str, tls: Tls | None) -> grpc.Channel:
    options = [
        ("grpc.keepalive_time_ms", 10_000),
        ("grpc.keepalive_timeout_ms", 10_000),
        ("grpc.http2.ping_timeout_ms", 10_000),  # Newer versions of gRPC use this option.
        # A receive-only stream sends no data, so by default it would stop after two pings.
        ("grpc.http2.max_pings_without_data", 0),
        ("grpc.max_reconnect_backoff_ms", 1000),
    ]
    if tls is None:
        return grpc.insecure_channel(address, options)
    files = (tls.authority, tls.key, tls.certificate)
    pems = [Path(path).read_bytes() if path else None for path in files]
    return grpc.secure_channel(address, grpc.ssl_channel_credentials(*pems), options)


class Connection:
    def __init__(self, address: str, api_key: str, tls: Tls | None, patience: float) -> None:
        self.channel = _open_channel(address, tls)
        self.catalog = catalog_pb2_grpc.CatalogServiceStub(self.channel)
        self.generator = generator_pb2_grpc.GeneratorServiceStub(self.channel)
        self.inputs = input_pb2_grpc.InputServiceStub(self.channel)
        self.jobs = job_service_pb2_grpc.JobServiceStub(self.channel)
        self.worlds = world_service_pb2_grpc.WorldServiceStub(self.channel)
        self.metadata = [("authorization", f"Bearer {api_key.strip()}")] if api_key else []
        self._address = address
        self._patience = patience
        self._answered = False
        self._closed = False
        self.own_server: LocalServer | None = None

    def close(self) -> None:
        self._closed = True
        self.channel.close()
        if self.own_server:
            self.own_server.close()

    def ask(self, method: Any, request: Any) -> Any:
        """Makes a unary call."""
        since = time.monotonic()
        while True:
            call = self._start(method.future, request)
            try:
                with interruption.current().cancelling(call.cancel):
                    response = call.result()
                self._answered = True
                return response
            except grpc.RpcError:
                self._wait_or_raise(call, since)
            finally:
                call.cancel()

    def stream(self, method: Any, request: Callable[[], Any]) -> Generator[Any, None, None]:
        """Yields a call's messages. After a retryable error, calls again with a new `request()`."""
        since = None
        while True:
            call = self._start(method, request())
            try:
                with interruption.current().cancelling(call.cancel):
                    for message in call:
                        self._answered, since = True, None
                        yield message
                return
            except grpc.RpcError:
                since = since or time.monotonic()
                self._wait_or_raise(call, since)
            finally:
                call.cancel()

    def _start(self, method: Any, request: Any) -> Any:
        if self._closed:
            raise errors.InvalidRequest(
                "the client is closed; make its calls, and read or save its results, inside its "
                "`with` block",
                "FAILED_PRECONDITION",
            )
        return method(request, metadata=self.metadata)

    def _wait_or_raise(self, call: grpc.Call, since: float) -> None:
        # A server that has never answered is more likely a wrong address than a restart.
        advice = "" if self._answered or self.own_server else _HOW_TO_START
        error = errors.from_call(call, self._address, advice)
        lost = isinstance(error, errors.Unavailable) and self._answered
        if lost and self.own_server and (status := self.own_server.exit_status()) is not None:
            message = f"the local server ended with status {status}; call Client.local() again"
            raise errors.Unavailable(message, error.code) from None
        waited = time.monotonic() - since
        delay = error.retry_seconds or min(0.1 + waited / 2, 1)
        if (error.retry_seconds is None and not lost) or waited + delay > self._patience:
            raise error from None
        interruption.current().sleep(delay)
