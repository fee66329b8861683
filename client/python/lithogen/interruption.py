"""A cancellation token: one thread interrupts another's calls, as Ctrl-C does in the main one."""

import contextlib
import contextvars
import threading
from collections.abc import Callable, Iterator


class Interrupted(BaseException):
    """Raised in the thread that was interrupted."""


class Interruption:
    """Applies to the calls of any thread that has set it as `CURRENT`. Thread-safe."""

    def __init__(self) -> None:
        self._requested = threading.Event()
        self._cancel: Callable[[], object] | None = None

    def request(self) -> None:
        self._requested.set()
        if cancel := self._cancel:
            cancel()

    def sleep(self, seconds: float) -> None:
        if self._requested.wait(seconds):
            raise Interrupted

    @contextlib.contextmanager
    def cancelling(self, cancel: Callable[[], object]) -> Iterator[None]:
        """Within the block, `request` calls `cancel`, which must make the block end."""
        outer, self._cancel = self._cancel, cancel
        try:
            self.sleep(0)
            yield
        except Exception:
            self.sleep(0)
            raise
        finally:
            self._cancel = outer


CURRENT = contextvars.ContextVar[Interruption]("interruption")


def current() -> Interruption:
    return CURRENT.get(Interruption())
