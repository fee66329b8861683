"""Failures as exceptions, and warnings."""

import inspect
import warnings
from typing import Any

import grpc

from lithogen.v1 import errors_pb2


class LithogenError(Exception):
    """A failed call. `reason` is a constant to branch on, and `field` names a wrong value."""

    def __init__(
        self, message: str, code: str = "UNKNOWN", reason: str = "", field: str = ""
    ) -> None:
        super().__init__(message)
        self.code = code
        self.reason = reason or code
        self.field = field
        self.retry_seconds: float | None = None


class InvalidRequest(LithogenError, ValueError):
    """A wrong value, or a job too large for the server."""

    def __init__(
        self, message: str, code: str = "INVALID_ARGUMENT", reason: str = "", field: str = ""
    ) -> None:
        super().__init__(message, code, reason, field)


class NotFound(LithogenError):
    """No such job, file or upload."""


class Unauthenticated(LithogenError):
    """The API key is missing or unknown, or does not allow the call."""


class ResourceExhausted(LithogenError):
    """The queue, a quota or the disk is full."""


class Unavailable(LithogenError):
    """The server does not answer."""


class Cancelled(LithogenError):
    """The job was cancelled."""


_KINDS: dict[str, type[LithogenError]] = {
    "INVALID_ARGUMENT": InvalidRequest,
    "NOT_FOUND": NotFound,
    "UNAUTHENTICATED": Unauthenticated,
    "PERMISSION_DENIED": Unauthenticated,
    "RESOURCE_EXHAUSTED": ResourceExhausted,
    "UNAVAILABLE": Unavailable,
    "CANCELLED": Cancelled,
}


def from_call(call: grpc.Call, address: str, advice: str = "") -> LithogenError:
    """Converts a failed call to an exception. `advice` is added if the server is unreachable."""
    trailers: dict[str, Any] = dict(call.trailing_metadata() or ())
    status = errors_pb2.Status.FromString(trailers.get("grpc-status-details-bin", b""))
    details = {each.type_url.rpartition(".")[2]: each.value for each in status.details}
    code, message = call.code().name, call.details()
    # gRPC cancels a call that reaches a server during shutdown. The server's own errors always
    # carry details, which tells the two cases apart.
    if code == "CANCELLED" and not details and message != "Channel closed!":
        code = "UNAVAILABLE"
    if code == "UNAVAILABLE" and not details:
        message = f"cannot reach a server at {address}: {message}\n{advice}".rstrip()
    violations = errors_pb2.BadRequest.FromString(details.get("BadRequest", b"")).field_violations
    reason = errors_pb2.ErrorInfo.FromString(details.get("ErrorInfo", b"")).reason
    field = violations[0].field if violations else ""
    error = _KINDS.get(code, LithogenError)(message, code, reason, field)
    if "RetryInfo" in details:
        delay = errors_pb2.RetryInfo.FromString(details["RetryInfo"]).retry_delay
        error.retry_seconds = delay.seconds + delay.nanos / 1e9
    return error


def warn(message: str) -> None:
    """Warns at the line that called this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
