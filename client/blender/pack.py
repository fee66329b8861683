"""Packs the add-on as a zip, and prints its path.

Usage: python3 client/blender/pack.py FOLDER
"""

import ast
import re
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOURCE = ROOT / "client/blender/lithogen_blender"
# From 4.2, Blender reads this in place of bl_info, and installs a zip that is dropped on it.
MANIFEST = """schema_version = "1.0.0"
id = "{id}"
version = "{version}"
name = "{name}"
tagline = "{description}"
maintainer = "{author}"
type = "add-on"
blender_version_min = "4.2.0"
license = ["SPDX:Apache-2.0"]

[permissions]
files = "Runs the program lithogen, and exports its files"
network = "Calls a Lithogen server, if you name one"
"""


def pack(folder: Path) -> Path:
    """The add-on takes the version of the Python package."""
    package = (ROOT / "client/python/lithogen/__init__.py").read_text()
    [version] = re.findall(r'^__version__ = "(.*)"', package, re.M)
    files = {path.name: path.read_text() for path in SOURCE.glob("*.py")}
    [info] = re.findall(r"^bl_info = (\{.*?^\})", files["__init__.py"], re.M | re.S)
    numbered = info.replace("{", f'{{\n    "version": ({version.replace(".", ", ")}),', 1)
    files["__init__.py"] = files["__init__.py"].replace(info, numbered)
    files["blender_manifest.toml"] = MANIFEST.format(
        id=SOURCE.name, version=version, **ast.literal_eval(info)
    )
    files["LICENSE"] = (ROOT / "LICENSE").read_text()
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"lithogen-blender-{version}.zip"
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in sorted(files.items()):
            # No date: the zip is reproducible.
            entry = zipfile.ZipInfo(f"{SOURCE.name}/{name}")
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return path


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1].startswith("-"):
        sys.exit(__doc__)
    print(pack(Path(sys.argv[1])))
