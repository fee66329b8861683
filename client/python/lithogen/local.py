"""A private server, which stops with the Python process that started it."""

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

# A watchdog script. It runs the server until it reads a line or its stdin closes, which happens
# however Python exits. Then it kills the server and removes the folder. The data is temporary, so
# no graceful shutdown is needed.
_WATCHDOG = """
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
_RUN_LIMIT_SECONDS = 86400  # No other user waits for this server.


def _stop(watchdog: "subprocess.Popen[bytes]", owner: int) -> None:
    if os.getpid() != owner:  # A fork leaves its parent's server alone.
        return
    assert watchdog.stdin
    with contextlib.suppress(BrokenPipeError), watchdog.stdin:
        watchdog.stdin.write(b"\n")
    watchdog.wait()


def _parse_log_line(line: bytes) -> dict[str, Any]:
    """Parses a JSON log line. The dynamic loader and the flag parser write plain text instead."""
    with contextlib.suppress(ValueError):
        if isinstance(entry := json.loads(line), dict):
            return entry
    return {"level": "error", "message": line.decode(errors="replace").strip()}


def _discard(log: IO[bytes]) -> None:
    with log:
        collections.deque(log, maxlen=0)


class LocalServer:
    """A server on free loopback ports, with a temporary folder and a key that keeps others out."""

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
        arguments = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items()]
        self._watchdog = subprocess.Popen(
            ["/bin/sh", "-c", _WATCHDOG, "lithogen-keeper", folder, program, *arguments],
            stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
            # The variables of another server, such as LITHOGEN_NATS, are not meant for this one.
            env={name: v for name, v in os.environ.items() if not name.startswith("LITHOGEN_")},
            start_new_session=True,  # Ctrl-C is for the job, and must leave the server running.
        )
        self.close = weakref.finalize(self, _stop, self._watchdog, os.getpid())
        try:
            self.address = self._wait_for_address()
        except BaseException:
            self.close()
            raise

    def exit_status(self) -> int | None:
        return self._watchdog.poll()

    def _wait_for_address(self) -> str:
        log = self._watchdog.stderr
        assert log
        messages = []
        for entry in map(_parse_log_line, log):
            if "grpc_address" in entry:
                threading.Thread(target=_discard, args=[log], daemon=True).start()
                return str(entry["grpc_address"])
            messages.append(entry["message"])
        log.close()
        why = " ".join(messages) or f"it ended with status {self._watchdog.wait()}"
        raise Unavailable(f"lithogen-server did not start: {why}", "UNAVAILABLE")
