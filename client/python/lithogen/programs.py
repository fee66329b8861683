"""Finds Lithogen's programs on this machine."""

import os
import shutil
from pathlib import Path


def find(name: str) -> Path | None:
    """Looks in LITHOGEN_BIN, then on the PATH."""
    found = shutil.which(name, path=os.environ.get("LITHOGEN_BIN", "")) or shutil.which(name)
    return Path(found) if found else None
