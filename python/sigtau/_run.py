"""One long call: its assumptions, its limits and its log."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Context, Decimal
from functools import partial
from typing import Callable, TypedDict, Union

from ._labels import Assumptions
from ._library import NO_MEMORY_LIMIT, C, Event, InputError, Job, Status
from ._model import Model
from ._numbers import Exact, Number, to_text
from ._result import Result, read_progress, read_result, relative_gap

_MEGABYTE = 1 << 20
Listener = Callable[[Result], object]
Log = Union[bool, Callable[[str], object]]


class RunOptions(TypedDict, total=False):
    """What every long call takes."""

    assumptions: Assumptions | None
    time_limit: float | None
    memory_limit: float | None
    threads: int
    seed: int | None
    log: Log


class Run:
    # Improvements that come faster than this are left out of the log.
    _LINE_SECONDS = 0.1

    def __init__(
        self,
        model: Model,
        *,
        assumptions: Assumptions | None = None,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        threads: int = 1,
        seed: int | None = None,
        log: Log = False,
    ) -> None:
        for name, limit in ("time_limit", time_limit), ("memory_limit", memory_limit):
            if limit is not None and not limit >= 0:
                raise InputError(f"{name} is {limit}, but must be at least 0")
        self._model = model
        self._assumed = [] if assumptions is None else model.labels.values(assumptions)
        self._seconds = math.inf if time_limit is None else float(time_limit)
        megabytes = math.inf if memory_limit is None else float(memory_limit)
        self._bytes = int(min(megabytes * _MEGABYTE, NO_MEMORY_LIMIT))
        self._options = {"threads": threads, "seed": 0 if seed is None else seed}
        # Python's `print`, in the caller's thread, is what a notebook shows under the cell.
        self._log = log if callable(log) else partial(print, flush=True) if log else None
        self._start = time.monotonic()
        self._last_line = -math.inf
        self.listeners: Mapping[int, Listener | None] = {}

    def prepare(
        self, start: Assumptions | None = None, solutions: int = 1, gap: Number | None = None
    ) -> None:
        """Sets all that the handle would keep from the last call. From here on it must be held."""
        model = self._model
        for name, value in {**self._options, "solutions": solutions}.items():
            model.set_option(name, value)
        model.handle.call(C.sigtau_set_gap, None if gap is None else to_text(gap))
        values = None if start is None else model.labels.solution_values(start)
        model.pass_values(C.sigtau_set_start_values, values)
        model.pass_values(C.sigtau_assume, self._assumed)
        model.assumed = self._assumed

    def call(self, function: Callable[..., int], *arguments: object, anytime: bool = False) -> None:
        """With `anytime`, a limit is no error, because the answer holds what has been found."""
        model = self._model
        model.stopped = anytime
        with self._limited():
            call = partial(function, model.handle.pointer, *arguments)
            status = model.handle.run(call, self._on_event)
            model.stopped = anytime and status in (Status.STOPPED, Status.NO_MEMORY)
            if not model.stopped:
                model.handle.check(status)

    def log_end(self, outcome: str) -> None:
        if self._log:
            self._log(self._line(outcome))

    @contextmanager
    def _limited(self) -> Iterator[None]:
        handle = self._model.handle
        try:
            handle.call(C.sigtau_set_time_limit, self._seconds)
            handle.call(C.sigtau_set_memory_limit, self._bytes)
            yield
        finally:
            handle.call(C.sigtau_set_memory_limit, NO_MEMORY_LIMIT)
            handle.call(C.sigtau_set_time_limit, math.inf)

    def _on_event(self, event: int, text: str) -> Job | None:
        jobs: list[Job] = []
        if self._log and (line := self._line_for(event, text)):
            jobs.append(partial(self._log, line))
        if listener := self.listeners.get(event):
            jobs.append(partial(listener, read_result(self._model, False)))
        return (lambda: [job() for job in jobs]) if jobs else None

    def _line_for(self, event: int, text: str) -> str | None:
        if event == Event.LOG:
            return self._line(text)
        if time.monotonic() - self._last_line < self._LINE_SECONDS:
            return None
        self._last_line = time.monotonic()
        return self._line(progress_text(*read_progress(self._model)) or "searching")

    def _line(self, text: str) -> str:
        return f"{time.monotonic() - self._start:8.2f} s  {text}"


def progress_text(best: Exact | None, bound: Exact | None) -> str:
    gap = relative_gap(best, bound)
    named = ("best", best), ("bound", bound)
    parts = [f"{name} {brief(value)}" for name, value in named if value is not None]
    return "  ".join([*parts, f"gap {gap:.2%}"] if gap else parts)


def brief(value: Exact) -> str:
    """To twelve digits. It may be past the range of a float."""
    return f"{Context(prec=12).divide(Decimal(value.numerator), Decimal(value.denominator)):g}"
