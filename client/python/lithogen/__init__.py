"""A client for Lithogen, the service that grows geology."""

from lithogen.aio import AsyncClient, AsyncResult
from lithogen.client import Client
from lithogen.connection import Tls
from lithogen.errors import (
    Cancelled,
    InvalidRequest,
    LithogenError,
    NotFound,
    ResourceExhausted,
    Unauthenticated,
    Unavailable,
)
from lithogen.files import File
from lithogen.geometry import Mesh, Place, Terrain
from lithogen.result import Result

__version__ = "0.3.0"
__all__ = [
    "AsyncClient",
    "AsyncResult",
    "Cancelled",
    "Client",
    "File",
    "InvalidRequest",
    "LithogenError",
    "Mesh",
    "NotFound",
    "Place",
    "ResourceExhausted",
    "Result",
    "Terrain",
    "Tls",
    "Unauthenticated",
    "Unavailable",
]
