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


class Failure(Exception):
    """Its message is for the artist."""


def find(chosen: str) -> str:
    """`chosen` is the program, its folder or the folder above that. Without it, it is sought."""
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
    raise Failure(problem)


def _ask(program: str, *words: str) -> str:
    # The program's own catalog comes at once, whereas a server may be away.
    variables = {name: v for name, v in os.environ.items() if name != "LITHOGEN_SERVER"}
    try:
        done = subprocess.run(
            [program, *words], stdin=subprocess.DEVNULL, capture_output=True, env=variables,
            encoding="utf-8", errors="replace", timeout=30,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Failure(f"{program} does not run: {error}") from None
    if done.returncode != 0:
        raise Failure(f"{program} is not a working lithogen: {done.stderr.strip()[:300]}")
    return done.stdout


def catalog(program: str) -> dict[str, Info]:
    """The phenomena that give a mesh."""
    names = re.findall(r"^(\w+): ", _ask(program, "presets"), re.M)
    if not names:
        raise Failure(f"{program} is not lithogen: it lists no presets")
    with ThreadPoolExecutor() as pool:
        texts = pool.map(lambda name: _ask(program, "describe", name, "--json"), names)
    infos = map(json.loads, texts)
    return {info["name"]: info for info in infos if "mesh.glb" in info["outputs"]}
