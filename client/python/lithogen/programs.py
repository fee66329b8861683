"""Finds Lithogen's programs on this machine."""

import os
import shutil
from pathlib import Path

_BUNDLED = Path(__file__).parent / "_programs" / "bin"


def find(name: str) -> Path | None:
    """Looks in LITHOGEN_BIN, then among the programs bundled in the wheel, then on the PATH."""
    for folder in (os.environ.get("LITHOGEN_BIN", ""), str(_BUNDLED), None):
        if found := shutil.which(name, path=folder):
            return Path(found)
    return None
