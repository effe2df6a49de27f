"""What a call may use, and its progress bar."""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from ._fields import text_of

if TYPE_CHECKING:
    from _osghotrg.engine import Progress

#: Shorter work shows no bar.
QUIET_SECONDS = 1.0


class PlainBar:
    """One line on stderr, where there is no tqdm."""

    WIDTH = 24

    def __init__(self) -> None:
        self._shown = ""

    def show(self, words: str, done: int, total: int) -> None:
        line = f"osghotrg: {words}"
        if total:
            line += f" [{'#' * (self.WIDTH * done // total):{self.WIDTH}}] {done}/{total}"
        if line != self._shown:
            print(f"\r{line:{len(self._shown)}}", end="", file=sys.stderr, flush=True)
            self._shown = line

    def close(self) -> None:
        print(f"\r{' ' * len(self._shown)}\r", end="", file=sys.stderr, flush=True)


class TqdmBar:
    def __init__(self) -> None:
        # In Jupyter it would warn that it has no widgets, and then work without them.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            from tqdm.auto import tqdm

        self._bar = tqdm(total=1, leave=False, bar_format="osghotrg")

    def show(self, words: str, done: int, total: int) -> None:
        # The steps of a run are of very different lengths, so they give no time to go.
        counted = "{bar} {n_fmt}/{total_fmt} " if total else ""
        self._bar.bar_format = f"osghotrg: {words} {counted}{{elapsed}}"
        self._bar.total, self._bar.n = max(total, 1), done
        self._bar.update(0)

    def close(self) -> None:
        self._bar.close()


class Machine:
    """The engine reads its three attributes."""

    def __init__(self, keywords: Mapping[str, Any]) -> None:
        threads, memory = keywords.get("threads"), keywords.get("memory")
        self.threads = None if threads is None else text_of("threads", threads)
        self.memory = None if memory is None else text_of("memory", memory)
        self.on_progress: Callable[[Progress], None] | None = self._show if keywords.get("progress", True) else None
        self._start = time.monotonic()
        self._bar: PlainBar | TqdmBar | None = None

    def __enter__(self) -> Machine:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.close()

    def _show(self, progress: Progress) -> None:
        if time.monotonic() < self._start + QUIET_SECONDS:
            return
        if not self._bar:
            try:
                self._bar = TqdmBar()
            except ImportError:
                self._bar = PlainBar()
        if progress["tasks"] > 1:
            self._bar.show("tasks", progress["finished"], progress["tasks"])
        else:
            self._bar.show(f"run {progress['runs'] + 1}", progress["step"], progress["steps"])
