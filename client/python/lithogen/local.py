"""A private server, which ends with the Python that started it."""

import collections
import contextlib
import json
import os
import secrets
import subprocess
import tempfile
import threading
import weakref
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

from lithogen import programs
from lithogen.errors import Unavailable

# Runs the server until a line comes or its input closes, which it does however Python ends.
# Then it removes the folder. Nothing there is worth a gentle stop.
_KEEPER = """
folder=$1
shift
exec 3<&0
"$@" 3<&- &
server=$!
{ read -r _ <&3; kill -KILL "$server"; } 2>/dev/null &
reader=$!
wait "$server" 2>/dev/null
status=$?
kill "$reader" 2>/dev/null
command -p rm -rf -- "$folder"
exit "$status"
"""
_RUN_LIMIT_SECONDS = 86400  # No one else waits for this server.


def _end(keeper: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() != owner:  # A fork leaves its parent's server alone.
        return
    assert keeper.stdin
    with contextlib.suppress(BrokenPipeError), keeper.stdin:
        keeper.stdin.write(b"\n")
    keeper.wait()


def _entry(line: bytes) -> dict[str, Any]:
    """A line of the log. The loader and the parser of flags write plain text."""
    with contextlib.suppress(ValueError):
        if isinstance(entry := json.loads(line), dict):
            return entry
    return {"level": "error", "message": line.decode(errors="replace").strip()}


def _discard(log: IO[bytes]) -> None:
    with log:
        collections.deque(log, maxlen=0)


class LocalServer:
    """It has free loopback ports, a temporary folder, and a key that keeps other users out."""

    def __init__(self, flags: Mapping[str, object]) -> None:
        program = programs.find("lithogen-server")
        if program is None:
            raise Unavailable(
                "Client.local() takes the program lithogen-server, which is not in this package, "
                "in LITHOGEN_BIN or on the PATH; install the wheel for your platform, or set "
                "LITHOGEN_BIN to the folder of the programs, such as build/bin",
                "UNAVAILABLE",
            )
        self.key = secrets.token_hex(16)
        folder = Path(tempfile.mkdtemp(prefix="lithogen-"))
        (folder / "keys").write_text(f"local {self.key}\n")
        flags = {
            "grpc_address": "127.0.0.1:0",
            "http_address": "127.0.0.1:0",
            "data_dir": folder / "data",
            "keys_file": folder / "keys",
            "run_limit_seconds": _RUN_LIMIT_SECONDS,
            **flags,
        }
        words = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items()]
        self._keeper = subprocess.Popen(
            ["/bin/sh", "-c", _KEEPER, "lithogen-keeper", folder, program, *words],
            stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
            # The variables of another server, such as LITHOGEN_NATS, are not meant for this one.
            env={name: v for name, v in os.environ.items() if not name.startswith("LITHOGEN_")},
            start_new_session=True,  # Ctrl-C is for the job, and must leave the server running.
        )
        self.close = weakref.finalize(self, _end, self._keeper, os.getpid())
        try:
            self.address = self._wait_for_address()
        except BaseException:
            self.close()
            raise

    def exit_status(self) -> int | None:
        return self._keeper.poll()

    def _wait_for_address(self) -> str:
        log = self._keeper.stderr
        assert log
        complaints = []
        for entry in map(_entry, log):
            if "grpc_address" in entry:
                threading.Thread(target=_discard, args=[log], daemon=True).start()
                return str(entry["grpc_address"])
            complaints.append(entry["message"])
        log.close()
        why = " ".join(complaints) or f"it ended with status {self._keeper.wait()}"
        raise Unavailable(f"lithogen-server did not start: {why}", "UNAVAILABLE")
