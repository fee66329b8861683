"""Checks that each part of the C++ code includes only the parts below it."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PHENOMENA = {folder.parent.name for folder in ROOT.glob("core/*/presets")} - {"world"}
# The folders of the core, from the bottom up, and the others that each may include.
BASE = {"base", "geometry", "schema"}
LAND = {"geology", "ground", "material", "landscape"}
BELOW = {
    "base": set[str](),
    "schema": {"base"},
    "geometry": {"base"},
    "geology": {"base"},
    "ground": {"base", "geometry"},
    "material": {"base", "geometry", "geology"},
    "bake": {"base", "geometry", "material"},
    "sample": {"base", "geometry", "material"},
    "style": {"base", "geometry", "material"},
    "landscape": {"base", "geometry", "geology", "ground", "material"},
    "scene": BASE | {"geology", "ground", "material", "sample", "landscape"},
    **{name: BASE | LAND | {"sample", "scene"} for name in PHENOMENA},
    "render": BASE | {"material", "landscape", "scene"},
    "output": BASE | {"material", "landscape", "scene"},
    "world": BASE | LAND | {"bake", "sample", "scene", "output"} | PHENOMENA,
    "assets": BASE | LAND | {"bake", "style", "sample", "scene", "output"},
    "job": BASE | LAND | PHENOMENA
    | {"assets", "bake", "style", "sample", "scene", "render", "output", "world"},
}
NETWORK = re.compile(r"curl|grpc|boost/(asio|beast)|nats|sqlite|sys/socket|^server/|^client/")


def objection(source: str, header: str) -> str | None:
    """Why `source` may not include `header`, if it may not."""
    part, own = source.split("/")[:2]
    other = header.split("/")[1] if header.startswith("core/") else ""
    if other in PHENOMENA - {own} and own != "world" and source != "core/job/registry.cc":
        return "only the registry and the world know a phenomenon"
    if part == "core" and own not in BELOW:
        return "its folder has no place among the layers"
    if part == "core" and other not in BELOW[own] | {own, ""}:
        return f"{own}/ stands on {', '.join(sorted(BELOW[own])) or 'nothing'}"
    if part == "core" and NETWORK.search(header):
        return "the core knows no network, server or client"
    if part == "include" and re.match("client/|core/|server/", header):
        return "a public header includes only what is installed"
    if source.startswith("client/cpp/") and (
        header.startswith("server/") or other not in ("", "schema")
    ):
        return "the client library links only the schema"
    return None


def main() -> int:
    parts = ["client/cli", "client/cpp", "client/decode", "core", "include", "server"]
    files = [
        file for part in parts for file in (ROOT / part).rglob("*") if file.suffix in (".cc", ".h")
    ]
    faults = [
        f"{file.relative_to(ROOT)} includes {header}: {why}"
        for file in files
        for header in re.findall(r'^#include [<"](.*)[>"]', file.read_text(), re.MULTILINE)
        if (why := objection(str(file.relative_to(ROOT)), header))
    ]
    print("\n".join(faults) or f"layers: {len(files)} files in order")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
