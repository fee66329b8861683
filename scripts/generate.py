"""Writes the files that derive from the protos and the programs, or checks them.

Usage: generate.py [--check]
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import message_reference
import reference
import report_reference

ROOT = Path(__file__).resolve().parent.parent
STUBS = ROOT / "client/python/lithogen/v1"


def python_stubs() -> dict[Path, str]:
    """They are committed, so that pip needs no protoc."""
    protos = sorted((ROOT / "proto/lithogen/v1").glob("*.proto"))
    services = [proto for proto in protos if "\nservice " in proto.read_text()]
    plugin = f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}"
    with tempfile.TemporaryDirectory() as out:
        protoc = ["protoc", f"-I{ROOT / 'proto'}"]
        subprocess.check_call([*protoc, f"--python_out={out}", f"--pyi_out={out}", *protos])
        subprocess.check_call([*protoc, plugin, f"--grpc_out={out}", *services])
        files = {STUBS / file.name: file.read_text() for file in Path(out).rglob("*.py*")}
    return files | {STUBS / "__init__.py": '"""Generated from proto/ by scripts/generate.py."""\n'}


def main() -> int:
    wanted = python_stubs()
    subprocess.check_call([ROOT / "scripts/build", "lithogen"])
    program = ROOT / "build/bin/lithogen"
    wanted[ROOT / "docs/parameters.md"] = reference.parameters_page(program)
    wanted[ROOT / "docs/commands.md"] = reference.commands_page(program)
    wanted[ROOT / "docs/messages.md"] = message_reference.page(ROOT / "proto")
    wanted[ROOT / "docs/report.md"] = report_reference.page(program)
    stale = [file for file in STUBS.glob("*.py*") if file not in wanted]
    stale += [file for file in wanted if not file.exists() or file.read_text() != wanted[file]]
    if "--check" in sys.argv:
        for file in stale:
            print(f"{file.relative_to(ROOT)} is out of date; run python3 scripts/generate.py")
        return 1 if stale else 0
    for file in stale:
        if file in wanted:
            file.write_text(wanted[file])
        else:
            file.unlink()
    return 0


if __name__ == "__main__":
    sys.exit(main())
