"""Starts and times the built programs."""

import contextlib
import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

BIN = Path(__file__).resolve().parent.parent / "build" / "bin"


@dataclass(frozen=True)
class Cost:
    seconds: float
    mib: float


def _start(words: str, folder: str) -> subprocess.Popen[bytes]:
    command = [str(BIN / "lithogen"), "generate", *words.split(), "-o", folder]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def generate(words: str, folder: str | None = None) -> Cost:
    """The time and the peak memory of the whole process."""
    with tempfile.TemporaryDirectory() as scratch:
        began = time.perf_counter()
        _, status, usage = os.wait4(_start(words, folder or scratch).pid, 0)
        if status != 0:
            sys.exit(f"lithogen generate {words} failed")
        return Cost(time.perf_counter() - began, usage.ru_maxrss / 1024)


def median(costs: list[Cost]) -> Cost:
    return Cost(statistics.median(c.seconds for c in costs), max(c.mib for c in costs))


def in_turns(*jobs: str, turns: int = 3) -> list[Cost]:
    rounds = [[generate(words) for words in jobs] for _ in range(turns)]
    return [median(list(costs)) for costs in zip(*rounds)]


def longest_cancel(words: str, duration: float) -> float:
    """The longest wait from an interrupt to the exit, over four moments of the job."""
    waits = []
    for share in (0.125, 0.375, 0.625, 0.875):
        with tempfile.TemporaryDirectory() as folder:
            process = _start(words, folder)
            time.sleep(duration * share)
            began = time.perf_counter()
            process.send_signal(signal.SIGINT)
            process.wait()
            waits.append(time.perf_counter() - began)
    return max(waits)


@contextlib.contextmanager
def _running(command: list[str], sign: str) -> Iterator[str]:
    """Gives the first line of the program's log that holds `sign`."""
    with tempfile.NamedTemporaryFile("r") as log, open(log.name, "a") as sink:
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=sink) as process:
            try:
                while sign not in (line := log.readline()):
                    if not line and process.poll() is not None:
                        sys.exit(f"{command[0]} did not start")
                    time.sleep(0.005)
                yield line
            finally:
                process.terminate()


@contextlib.contextmanager
def serve_both(*flags: str) -> Iterator[tuple[str, str]]:
    """Gives the gRPC and the HTTP address of a server on loopback."""
    ports = ["--grpc-address=127.0.0.1:0", "--http-address=127.0.0.1:0"]
    with _running([str(BIN / "lithogen-server"), *ports, *flags], "grpc_address") as line:
        yield json.loads(line)["grpc_address"], json.loads(line)["http_address"]


@contextlib.contextmanager
def serve(*flags: str) -> Iterator[str]:
    with serve_both(*flags) as (address, _):
        yield address


@contextlib.contextmanager
def serve_nats(folder: str) -> Iterator[str]:
    command = ["/usr/sbin/nats-server", "-js", "-a", "127.0.0.1", "-p", "-1", "-sd", folder]
    with _running(command, "client connections on") as line:
        yield f"nats://{line.split()[-1]}"
