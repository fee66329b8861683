"""Runs programs one after another, off Blender's main thread. Nothing here touches bpy."""

import re
import subprocess
import tempfile
import threading
from collections.abc import Callable, Mapping
from pathlib import Path

from .program import UserError

_PROGRESS = re.compile(r" *(\d+)% (.*)")  # As `lithogen` prints it to a pipe.
_WARNING = "lithogen: warning: "
_STOP_SECONDS = 5  # Time for a program to cancel its job on the server, before it is killed.


class Job:
    """Runs `work` on a background thread, with a temporary `folder` that lasts until `close`."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="lithogen-")
        self.folder = Path(self._folder.name)
        self.stage, self.fraction = "starting", 0.0
        self.warnings: list[str] = []
        self.error = ""
        self.cancelled = False
        self._lock = threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self._done = threading.Event()
        self._done.set()

    def start(self, work: Callable[[], object]) -> None:
        def guarded() -> None:
            try:
                work()
            except Exception as error:
                self.error = str(error) or repr(error)
            finally:
                self._done.set()

        self._done.clear()
        threading.Thread(target=guarded, daemon=True).start()

    def run(self, command: list[str], environment: Mapping[str, str] | None = None) -> None:
        """Runs a program from `work`. If it fails, raises a UserError with its last message."""
        with self._lock:
            if self.cancelled:
                raise UserError("Cancelled")
            process = self._process = subprocess.Popen(
                command, env=environment, encoding="utf-8", errors="replace",
                stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
            )
        last = ""
        with process:
            for line in map(str.rstrip, process.stderr or ()):
                if progress := _PROGRESS.fullmatch(line):
                    self.fraction, self.stage = int(progress[1]) / 100, progress[2]
                elif line.startswith(_WARNING):
                    self.warnings.append(self._hide_temp_paths(line.removeprefix(_WARNING)))
                elif line:
                    last = self._hide_temp_paths(line.removeprefix("lithogen: "))
        if process.returncode != 0:
            name, status = Path(command[0]).name, process.returncode
            raise UserError(last if last and status > 0 else f"{name} ended with status {status}")

    def wait(self, seconds: float | None = None) -> bool:
        """Waits up to `seconds`, and returns whether `work` has ended."""
        return self._done.wait(seconds)

    def cancel(self) -> None:
        with self._lock:
            self.cancelled, self.stage = True, "cancelling"
            if self._process and self._process.poll() is None:
                self._process.terminate()
                killer = threading.Timer(_STOP_SECONDS, self._process.kill)
                killer.daemon = True
                killer.start()

    def close(self) -> None:
        if not self.wait(0):
            self.cancel()
            self.wait()
        self._folder.cleanup()

    def _hide_temp_paths(self, message: str) -> str:
        """Replaces the paths of temporary files, which mean nothing to the user, with plain names.
        """
        return re.sub(re.escape(str(self.folder)) + r"/(\w+)\.\w+", r"the \1", message)
