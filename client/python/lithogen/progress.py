"""Progress bars, for a terminal or a notebook."""

import contextlib
import warnings
from collections.abc import Callable, Iterable, Iterator, Sized
from typing import Any

OnProgress = Callable[[str, float], object]


def _bar(**options: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A notebook without widgets falls back to text.
        from tqdm.auto import tqdm
    return tqdm(**options)


@contextlib.contextmanager
def of_job(shown: bool, name: str, on_progress: OnProgress | None) -> Iterator[OnProgress | None]:
    """Gives a callback that moves the bar, and then calls `on_progress`."""
    if not shown:
        yield on_progress
        return
    layout = "{l_bar}{bar}| {elapsed}{postfix}"
    with _bar(desc=name, total=1, bar_format=layout, miniters=0) as bar:

        def move(stage: str, fraction: float) -> None:
            is_new, bar.n = stage != bar.postfix, fraction
            bar.set_postfix_str(stage, refresh=is_new)
            bar.update(0)
            if on_progress:
                on_progress(stage, fraction)

        yield move
        bar.n = 1
        bar.set_postfix_str("done")


@contextlib.contextmanager
def of_batch(shown: bool, name: str, each: Iterable[object]) -> Iterator[Callable[[], object]]:
    """Gives a callback that counts one job."""
    if not shown:
        yield lambda: None
        return
    with _bar(desc=name, total=len(each) if isinstance(each, Sized) else None, unit="job") as bar:
        yield bar.update
