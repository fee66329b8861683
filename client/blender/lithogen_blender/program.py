"""Finds the program `lithogen`, and reads its catalog."""

import json
import os
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

Info = dict[str, Any]  # A message of the catalog, as JSON.


class UserError(Exception):
    """An error whose message is shown to the user."""


def find(chosen: str) -> str:
    """`chosen` is the program, its folder or that folder's parent. If empty, the PATH is searched.
    """
    if chosen:
        path = Path(chosen).expanduser()
        places = [path, path / "lithogen", path / "bin/lithogen", path / "build/bin/lithogen"]
        problem = f"There is no program lithogen at {chosen}"
    else:
        folder = os.environ.get("LITHOGEN_BIN")
        places = [Path(folder, "lithogen")] if folder else []
        places.append(Path("lithogen"))
        problem = "Choose Lithogen's folder, or the program lithogen in it"
    for place in places:
        if found := shutil.which(place):
            return str(found)
    raise UserError(problem)


def _run(program: str, *arguments: str) -> str:
    # Use the program's built-in catalog, which is instant, whereas a server may be unreachable.
    environment = {name: v for name, v in os.environ.items() if name != "LITHOGEN_SERVER"}
    try:
        done = subprocess.run(
            [program, *arguments], stdin=subprocess.DEVNULL, capture_output=True, env=environment,
            encoding="utf-8", errors="replace", timeout=30,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise UserError(f"{program} does not run: {error}") from None
    if done.returncode != 0:
        raise UserError(f"{program} is not a working lithogen: {done.stderr.strip()[:300]}")
    return done.stdout


def catalog(program: str) -> dict[str, Info]:
    """Returns the phenomena that produce a mesh."""
    names = re.findall(r"^(\w+): ", _run(program, "presets"), re.M)
    if not names:
        raise UserError(f"{program} is not lithogen: it lists no presets")
    with ThreadPoolExecutor() as pool:
        texts = pool.map(lambda name: _run(program, "describe", name, "--json"), names)
    infos = map(json.loads, texts)
    return {info["name"]: info for info in infos if "mesh.glb" in info["outputs"]}
