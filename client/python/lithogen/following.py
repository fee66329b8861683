"""Follows a job's stream to its end."""

import contextlib
from collections.abc import Callable
from typing import Any

import grpc

from lithogen.connection import Connection
from lithogen.errors import LithogenError
from lithogen.progress import OnProgress
from lithogen.result import Result
from lithogen.v1 import job_service_pb2

OnPreview = Callable[[str, bytes], object]


def follow(
    connection: Connection,
    method: Any,
    request: Any,
    on_progress: OnProgress | None,
    on_preview: OnPreview | None,
    owned: bool,
) -> Result:
    """If a callback raises or the user interrupts, a job that is `owned` is cancelled."""
    accepted = None
    fraction, previews, shown = 0.0, 0, 0
    try:
        with contextlib.closing(connection.stream(method, lambda: request)) as events:
            for event in events:
                kind = event.WhichOneof("event")
                if kind == "accepted":
                    accepted = accepted or event.accepted
                    previews = 0  # Each new stream repeats the previews so far.
                elif kind == "progress" and on_progress and event.progress.fraction >= fraction:
                    fraction = event.progress.fraction
                    on_progress(event.progress.stage, fraction)
                elif kind == "preview" and on_preview and (previews := previews + 1) > shown:
                    shown = previews
                    on_preview(event.preview.stage, event.preview.data)
                elif kind == "finished":
                    report = event.finished
    except BaseException as error:
        if owned and accepted and not isinstance(error, LithogenError):
            # A closed channel raises ValueError.
            with contextlib.suppress(grpc.RpcError, ValueError):
                cancel = job_service_pb2.CancelJobRequest(job_id=accepted.job_id)
                connection.jobs.CancelJob(cancel, timeout=2, metadata=connection.metadata)
        raise
    assert accepted
    return Result(connection, accepted.job_id, accepted.cached, report)
