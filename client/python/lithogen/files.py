"""Converts the user's files to uploads with `lithogen convert`, exactly as the CLI reads them."""

import os
import re
import subprocess
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from lithogen import programs
from lithogen.connection import StrPath
from lithogen.errors import InvalidRequest, warn


@dataclass(frozen=True)
class File:
    """A mesh or terrain file. The other fields match the CLI's flags, for what it does not record.
    """

    path: StrPath
    cell_size: float | None = None
    height_range: tuple[float, float] | None = None
    encoding: str | None = None
    raw_size: tuple[int, int] | None = None
    scale: float | None = None
    up: str | None = None


def named_by(value: Any) -> File | None:
    """Returns the file that `value` names. A string is a path, unless it is an upload's SHA-256."""
    if isinstance(value, str) and value and not re.fullmatch("[0-9a-fA-F]{64}", value):
        return File(value)
    if isinstance(value, os.PathLike):
        return File(value)
    return value if isinstance(value, File) else None


def _flags(file: File) -> list[str]:
    def text(name: str, value: Any) -> str:
        between = "x" if name == "raw_size" else ","
        return between.join(map(str, value)) if isinstance(value, (tuple, list)) else str(value)

    hints = {name: v for name, v in asdict(file).items() if name != "path" and v is not None}
    return [f"--{name.replace('_', '-')}={text(name, value)}" for name, value in hints.items()]


def read(file: File, is_mask: bool = False) -> bytes:
    """Returns a serialized `lithogen.v1.Input`, and warns of each assumption about the file."""
    path, flags = Path(file.path).expanduser(), _flags(file)
    if not path.is_file():
        raise InvalidRequest(f"there is no file {path}")
    if path.suffix.lower() == ".binpb" and not flags:
        return path.read_bytes()
    flags += ["--mask"] * is_mask
    program = programs.find("lithogen")
    if program is None:
        command = " ".join(["lithogen convert", str(path), *flags, f"-o {path.stem}.binpb"])
        raise InvalidRequest(
            f"reading {path} takes the program lithogen, which is not on the PATH or in "
            f"LITHOGEN_BIN; or run `{command}` elsewhere, and give that file"
        )
    with tempfile.TemporaryDirectory() as folder:
        converted = Path(folder, "input.binpb")
        done = subprocess.run(
            [program, "convert", *flags, "-o", converted, "--", path],
            capture_output=True, text=True, errors="replace",
        )
        if done.returncode != 0:
            raise InvalidRequest(done.stderr.strip().removeprefix("lithogen: "))
        for line in done.stderr.splitlines():
            warn(line.removeprefix("lithogen: warning: "))
        return converted.read_bytes()
