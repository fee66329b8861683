"""Reads the user's files as the CLI does: with `lithogen convert`, or else on the server."""

import json
import os
import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lithogen.connection import StrPath
from lithogen.errors import InvalidRequest, warn
from lithogen.v1 import input_pb2

# What may follow a file's name, or replace its extension, in the name of a companion.
_COMPANIONS = re.compile(r"(\.\w+)?\.(aux\.xml|hdr|msk)|\.(prj|ige|shx|dbf|wld|\w{2,4}w)", re.I)


@dataclass(frozen=True)
class File:
    """A mesh, a terrain or a mask; or a list of a terrain's tiles.

    The other fields match the CLI's flags, for what the file does not record.
    """

    path: StrPath | Sequence[StrPath]
    cell_size: float | None = None
    height_range: tuple[float, float] | None = None
    encoding: str | None = None
    raw_size: tuple[int, int] | None = None
    scale: float | None = None
    up: str | None = None
    channel: str | None = None
    crop: tuple[float, float, float, float] | None = None
    height_unit: float | None = None


def named_by(value: Any) -> File | None:
    """Returns the file that `value` names. A string is a path, unless it is an upload's SHA-256."""
    if isinstance(value, str) and value and not re.fullmatch("[0-9a-fA-F]{64}", value):
        return File(value)
    if isinstance(value, os.PathLike):
        return File(value)
    return value if isinstance(value, File) else None


def paths_of(file: File) -> list[Path]:
    given = [file.path] if isinstance(file.path, (str, os.PathLike)) else file.path
    paths = [Path(path).expanduser() for path in given]
    for path in paths:
        if not path.is_file():
            raise InvalidRequest(f"there is no file {path}")
    if not paths:
        raise InvalidRequest("a File needs a path")
    return paths


def options_of(file: File) -> dict[str, Any]:
    return {name: v for name, v in asdict(file).items() if name != "path" and v is not None}


def with_companions(paths: list[Path]) -> dict[str, Path]:
    """The files that a server needs to read these, by the names that it is to know them by."""
    named = {}
    for number, path in enumerate(paths):
        stem = Path(path.name.removesuffix(".gz")).stem
        others = [each for each in path.parent.iterdir() if each.name.startswith(stem)]
        names = [path.name]
        names += [each.name for each in others if _COMPANIONS.fullmatch(each.name[len(stem):])]
        if path.suffix.lower() == ".gltf":
            names += _buffers(path)
        found = {name: path.parent / name for name in names if (path.parent / name).is_file()}
        # A .raw beside a picture is a terrain of its own, and not its world file.
        for name, each in found.items():
            if each == path or (each.stat().st_size > 0 and each.suffix.lower() != ".raw"):
                named[f"{number}/{name}"] = each
    return named


def _buffers(gltf: Path) -> list[str]:
    try:
        uris = [buffer.get("uri", "") for buffer in json.loads(gltf.read_bytes())["buffers"]]
    except (ValueError, LookupError, TypeError):
        return []  # The decoder names the fault.
    names = [os.path.normpath(unquote(uri)) for uri in uris if ":" not in uri]
    return [name for name in names if not os.path.isabs(name) and not name.startswith("..")]


def grid_of(serialized: bytes) -> bytes:
    """What placing a mask needs of a serialized input: a placed terrain, without its heights."""
    whole = input_pb2.Input.FromString(serialized)
    if not whole.terrain.HasField("place"):
        return b""
    whole.terrain.ClearField("heights")
    whole.terrain.ClearField("gaps")
    return bytes(whole.SerializeToString())


def convert(program: Path, file: File, read_as: str | None, grid: bytes = b"") -> bytes:
    """Returns a serialized `lithogen.v1.Input`, and warns of each assumption about the file.

    `read_as` is "mask", "palette" or None.
    """

    def text(name: str, value: Any) -> str:
        between = "x" if name == "raw_size" else ","
        return between.join(map(str, value)) if isinstance(value, (tuple, list)) else str(value)

    flags = [f"--{name.replace('_', '-')}={text(name, v)}" for name, v in options_of(file).items()]
    flags += [f"--{read_as}"] if read_as else []
    with tempfile.TemporaryDirectory() as folder:
        converted, over = Path(folder, "input.binpb"), Path(folder, "terrain.binpb")
        if grid:
            over.write_bytes(grid)
            flags.append(f"--over={over}")
        done = subprocess.run(
            [program, "convert", *flags, "-o", converted, "--", *paths_of(file)],
            capture_output=True, text=True, errors="replace",
        )
        if done.returncode != 0:
            raise InvalidRequest(done.stderr.strip().removeprefix("lithogen: "))
        for line in done.stderr.splitlines():
            warn(line.removeprefix("lithogen: warning: "))
        return converted.read_bytes()
