"""Runs clang-tidy on the project's sources, skipping those that have passed unchanged.

Usage: tidy.py BUILD_FOLDER
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "lithogen" / "tidy"


def flags_of(entry: dict[str, str]) -> list[str]:
    """The compiler and its flags, without GCC's precompiled header, which Clang cannot read."""
    precompiled = r"-Winvalid-pch|-fpch-preprocess|-include \S*cmake_pch.hxx"
    words = shlex.split(re.sub(precompiled, "", entry["command"]))
    return words[: words.index("-o")]


def fingerprint(entry: dict[str, str], settings: bytes) -> str:
    """A hash of the settings, the flags and every file that the source includes."""
    flags = flags_of(entry)
    rule = subprocess.check_output([*flags, "-M", entry["file"]], cwd=entry["directory"], text=True)
    digest = hashlib.sha256(settings + " ".join(flags).replace(str(ROOT), "").encode())
    for name in shlex.split(rule.replace("\\\n", " "))[1:]:
        digest.update(Path(entry["directory"], name).read_bytes())
    return digest.hexdigest()


def check(entry: dict[str, str], settings: bytes) -> bool:
    stamp = PASSED / fingerprint(entry, settings)
    if stamp.exists():
        return True
    command = ["clang-tidy", "--quiet", entry["file"], "--", *flags_of(entry)[1:]]
    result = subprocess.run(command, cwd=entry["directory"], capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    stamp.touch()
    return True


def sources_of(entry: dict[str, str]) -> list[dict[str, str]]:
    """The entry, or one for each source that a unity file includes."""
    if Path(entry["file"]).parent.name != "Unity":
        return [entry]
    names = re.findall(r'^#include "(.*)"', Path(entry["file"]).read_text(), re.MULTILINE)
    return [{**entry, "file": name} for name in names]


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    entries = json.loads((build / "compile_commands.json").read_text())
    entries = [source for entry in entries for source in sources_of(entry)]
    entries = [e for e in entries if build not in Path(e["file"]).resolve().parents]
    settings = subprocess.check_output(["clang-tidy", "--version"])
    settings += (ROOT / ".clang-tidy").read_bytes()
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failures = list(pool.map(lambda entry: check(entry, settings), entries)).count(False)
    print(f"clang-tidy: {len(entries)} files, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
