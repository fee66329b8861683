"""Asks a Lithogen server for a scene, and imports its mesh and its volume into Blender.

Usage: blender --python import_scene.py -- PHENOMENON FOLDER [NAME=VALUE]...
"""

import json
import math
import sys
from pathlib import Path
from typing import Any

import bpy
import numpy

from lithogen import Client


def import_scene(phenomenon: str, folder: Path, **values: Any) -> None:
    """Blender reads a volume from its file each time, so keep `folder` with the .blend."""
    values.setdefault("purpose", "film")
    with Client() as client:
        result = client.generate(phenomenon, **values)
        result.save(folder)
    vars(numpy).setdefault("bool", bool)  # Blender 3.4's importer needs it; NumPy 1.24 lacks it.
    bpy.ops.import_scene.gltf(filepath=str(folder / "mesh.glb"))
    if "volume.vdb" in result.names:
        # The glTF importer rotates a mesh from +Y up to +Z up. A volume needs the same rotation.
        bpy.ops.object.volume_import(
            filepath=str(folder / "volume.vdb"), location=(0, 0, 0), rotation=(math.pi / 2, 0, 0)
        )
        bpy.context.object.hide_render = True


def parse(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


if __name__ == "__main__":
    words = sys.argv[sys.argv.index("--") + 1:] if "--" in sys.argv else []
    if len(words) < 2 or not all("=" in word for word in words[2:]):
        sys.exit(__doc__)
    pairs = (word.split("=", 1) for word in words[2:])
    import_scene(words[0], Path(words[1]).resolve(), **{name: parse(v) for name, v in pairs})
