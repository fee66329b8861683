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
import tempfile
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


def findings(file: str, entry: dict[str, str]) -> str:
    command = ["clang-tidy", "--quiet", f"--config-file={ROOT}/.clang-tidy", file, "--"]
    result = subprocess.run([*command, *flags_of(entry)[1:]], cwd=entry["directory"],
                            capture_output=True, text=True)
    return "" if result.returncode == 0 else result.stdout or result.stderr or f"{file}: crashed"


def sources_of(entry: dict[str, str]) -> list[str]:
    """The entry's file, or those that a unity file includes. Generated code is left out."""
    file = Path(entry["file"])
    names = [entry["file"]]
    if file.parent.name == "Unity":
        names = re.findall(r'^#include "(.*)"', file.read_text(), re.MULTILINE)
    build = Path(entry["directory"]).resolve()
    return [name for name in names if build not in Path(name).resolve().parents]


def findings_of_unit(entry: dict[str, str]) -> str:
    """A unity file's sources are checked as one text, since most of the time goes to the headers
    that they share. If that finds anything, each is checked alone, for the true places."""
    names = sources_of(entry)
    with tempfile.NamedTemporaryFile("w", suffix=".cc") as joined:
        print(*(Path(name).read_text() for name in names), file=joined, flush=True)
        if len(names) > 1 and not findings(joined.name, entry):
            return ""
    return "".join(findings(name, entry) for name in names)


def check(entry: dict[str, str], settings: bytes) -> bool:
    stamp = PASSED / fingerprint(entry, settings)
    if stamp.exists():
        return True
    if text := findings_of_unit(entry):
        print(text, flush=True)
        return False
    stamp.touch()
    return True


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    entries = json.loads((build / "compile_commands.json").read_text())
    entries = [entry for entry in entries if sources_of(entry)]
    settings = subprocess.check_output(["clang-tidy", "--version"])
    settings += (ROOT / ".clang-tidy").read_bytes()
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        failures = list(pool.map(lambda entry: check(entry, settings), entries)).count(False)
    print(f"clang-tidy: {len(entries)} units, {failures} with findings")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
