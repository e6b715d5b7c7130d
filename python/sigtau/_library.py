"""The functions of sigtau.h, and a handle whose calls raise exceptions and yield to Ctrl-C."""

from __future__ import annotations

import ctypes
import os
import queue
import struct
import sys
import threading
import warnings
import weakref
from collections.abc import Sequence
from contextlib import suppress
from ctypes import c_char_p, c_double, c_int, c_int32, c_int64, c_size_t, c_uint, c_uint64, c_void_p
from enum import IntEnum
from functools import partial
from pathlib import Path
from typing import Any, Callable


class Error(Exception):
    """The base of this package's own exceptions."""


class InputError(Error, ValueError):
    """A file, a text or an option is malformed, or asks for what cannot be done."""


class LimitError(Error):
    """The time limit, an interrupt or a limit on size ended work that has no partial result."""


class Status(IntEnum):
    OK = 0
    BAD_INPUT = 1
    IO_ERROR = 2
    TOO_LARGE = 3
    NO_MEMORY = 4
    STOPPED = 5
    VIOLATED = 8


class Flag(IntEnum):
    MAXIMIZE = 1
    LINEAR = 2
    KEEP_NEGATIONS = 4
    MARGINALS = 8
    OPTIMA = 16
    LITERAL = 32
    FRACTIONS = 64
    HEADER_2024 = 128

    def when(self, wanted: object) -> int:
        return self.value if wanted else 0


class Property(IntEnum):
    VARIABLES = 0
    SPINS = 6
    INTEGERS = 7
    STATEMENTS = 8
    MINIMAL = 9


class Event(IntEnum):
    SOLUTION = 0
    PROGRESS = 1
    WARNING = 2
    LOG = 3


RELATIONS = {">=": 0, "<=": 1, "==": 2, "!=": 3, ">": 4, "<": 5}
FIRST_INTEGER = 1 << 30
NO_MEMORY_LIMIT = c_size_t(-1).value

_EXCEPTIONS: dict[int, type[Exception]] = {
    Status.BAD_INPUT: InputError,
    Status.IO_ERROR: OSError,
    Status.TOO_LARGE: LimitError,
    Status.NO_MEMORY: MemoryError,
    Status.STOPPED: LimitError,
    Status.VIOLATED: InputError,
}

Job = Callable[[], object]
_Callback = ctypes.CFUNCTYPE(None, c_void_p, c_int, c_char_p)
_POINTER, _TEXT = c_void_p, c_char_p
# The result's type, and then those of the arguments after the first, which is always a handle.
_SIGNATURES: dict[str, tuple[Any, ...]] = {
    "free": (None,),
    "copy": (c_int, _POINTER),
    "save": (c_int, _POINTER),
    "restore": (c_int, _TEXT),
    "message": (_TEXT,),
    "get": (c_int64, c_int),
    "set_time_limit": (c_int, c_double),
    "set_memory_limit": (c_int, c_size_t),
    "set_option": (c_int, _TEXT, c_int64),
    "set_gap": (c_int, _TEXT),
    "set_proof": (c_int, _TEXT),
    "interrupt": (None,),
    "clear_interrupt": (None,),
    "set_callback": (None, _Callback, _POINTER),
    "statistic": (_TEXT, c_size_t, _POINTER),
    "variable": (c_int, _TEXT, _POINTER),
    "variable_name": (c_size_t, c_int32, _POINTER, c_size_t),
    "integer": (c_int, _TEXT, c_int64, c_int64, _POINTER),
    "integer_range": (c_int, c_int32, _POINTER, _POINTER),
    "is_continuous": (c_int, _TEXT),
    "is_counted": (c_int, c_int32),
    "poly_new": (c_int, _POINTER),
    "poly_free": (None,),
    "poly_add_terms": (c_int, _POINTER, _POINTER, c_size_t),
    "poly_add_terms_text": (c_int, _POINTER, _POINTER, c_size_t),
    "poly_add_terms_double": (c_int, _POINTER, _POINTER, c_size_t),
    "poly_add": (c_int, _POINTER),
    "poly_scale": (c_int, _TEXT),
    "poly_multiply": (c_int, _POINTER),
    "poly_power": (c_int, c_uint64),
    "poly_simplify": (c_int, c_uint, _POINTER),
    "poly_term": (c_int, c_size_t, _POINTER, _POINTER, _POINTER),
    "minimize": (c_int, _POINTER),
    "maximize": (c_int, _POINTER),
    "require": (c_int, _POINTER, c_int, c_int64),
    "define": (c_int, _POINTER, c_int, c_int64, _POINTER),
    "add_clause": (c_int, _POINTER, c_size_t),
    "require_rows": (c_int, c_size_t, *[_POINTER] * 6),
    "begin_statement": (c_int, _TEXT),
    "end_statement": (c_int,),
    "statement": (c_int, c_size_t, _POINTER, _POINTER, _POINTER),
    "checkpoint": (c_int,),
    "rollback": (c_int,),
    "set_weights": (c_int, c_int32, _TEXT, _TEXT),
    "project": (c_int, _POINTER, c_size_t),
    "read_file": (c_int, _TEXT, _TEXT, c_uint),
    "read_text": (c_int, _TEXT, _TEXT, c_uint),
    "write_file": (c_int, _TEXT, _TEXT, c_uint),
    "write_text": (c_int, _TEXT, c_uint, _POINTER),
    "simplify": (c_int, c_uint),
    "simplify_text": (c_int, _TEXT, _TEXT, _TEXT, c_uint, _POINTER),
    "assume": (c_int, _POINTER, _POINTER, c_size_t),
    "solve": (c_int, _POINTER, c_size_t),
    "next_solution": (c_int,),
    "explain": (c_int,),
    "sample": (c_int, c_size_t, c_uint),
    "set_start_values": (c_int, _POINTER, _POINTER, c_size_t),
    "check_values": (c_int, _POINTER, _POINTER, c_size_t, _POINTER),
    "count": (c_int, c_uint, _POINTER),
    "marginal": (c_int, c_int32, _POINTER),
    "answer": (c_int,),
    "solutions": (c_size_t,),
    "objective": (_TEXT, c_size_t),
    "bound": (_TEXT,),
    "values": (_POINTER, c_size_t),
    "integer_values": (ctypes.POINTER(c_int64), c_size_t),
    "explanation": (ctypes.POINTER(c_size_t), _POINTER),
    "conflict": (ctypes.POINTER(c_int32), _POINTER),
}


def _load(path: str | Path) -> ctypes.CDLL:
    """ctypes releases the GIL during every call into the library."""
    try:
        library = ctypes.CDLL(str(path))
        library.sigtau_version.restype = _TEXT
        library.sigtau_new.restype = _POINTER
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(library, f"sigtau_{name}")
            function.restype = result
            function.argtypes = [_POINTER, *arguments]
    except (OSError, AttributeError) as error:
        raise ImportError(f"cannot load sigtau's C library: {error}") from error
    return library


LIBRARY = os.environ.get("SIGTAU_LIBRARY") or Path(__file__).with_name("libsigtau.so")
C = _load(LIBRARY)


def encoded(text: str | None) -> bytes | None:
    if not isinstance(text, (str, type(None))):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    if text is not None and "\0" in text:
        raise InputError("the text holds a NUL character")
    return None if text is None else text.encode()


def packed(code: str, values: Sequence[Any]) -> bytes:
    """A C array, of the type that has this code in `struct`."""
    return struct.pack(f"{len(values)}{code}", *values)


def warn(message: str) -> None:
    """Warns in the name of the nearest caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


class Handle:
    """A `sigtau_problem`. Calls on it go inside `with`, which keeps a second user out."""

    # Python acts on a signal that another thread took only when its main thread wakes.
    _WAKE_SECONDS = 0.1

    def __init__(self) -> None:
        self.pointer: int = C.sigtau_new()
        if not self.pointer:
            raise MemoryError
        # At exit, a daemon thread may still be working in it.
        weakref.finalize(self, C.sigtau_free, self.pointer).atexit = False
        self.lock = threading.Lock()

    def __enter__(self) -> None:
        if not self.lock.acquire(blocking=False):
            raise Error("the problem is in use, by another thread or by the call that is running")

    def __exit__(self, *exception: object) -> None:
        self.lock.release()

    def check(self, status: int) -> None:
        if status:
            message = C.sigtau_message(self.pointer).decode(errors="replace")
            raise _EXCEPTIONS.get(status, Error)(message)

    def call(self, function: Callable[..., int], *arguments: object) -> None:
        if status := function(self.pointer, *arguments):
            self.check(status)

    def call_long(self, function: Callable[..., int], *arguments: object) -> None:
        self.check(self.run(partial(function, self.pointer, *arguments)))

    def get(self, what: Property) -> int:
        return int(C.sigtau_get(self.pointer, what))

    def run(
        self,
        call: Callable[[], int],
        on_event: Callable[[int, str], Job | None] | None = None,
    ) -> int:
        """Makes a long call on another thread, so that Ctrl-C can reach this one.

        `on_event` runs on that thread, while the answer stands still. It may return a job, which
        runs on this one. An exception from a job, or from a signal, interrupts the call.
        """
        jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        outcome: list[int | BaseException] = []
        warned: list[str] = []

        def callback(_: object, event: int, text: bytes) -> None:
            if event == Event.WARNING:
                warned.append(text.decode(errors="replace"))
            elif on_event and (job := on_event(event, text.decode(errors="replace"))):
                jobs.put(job)

        def work() -> None:
            pointer = _Callback(callback)
            C.sigtau_set_callback(self.pointer, pointer, None)
            try:
                outcome.append(call())
            except BaseException as error:
                outcome.append(error)
            C.sigtau_set_callback(self.pointer, _Callback(), None)
            jobs.put(None)

        worker = threading.Thread(target=work, name="sigtau", daemon=True)
        try:
            worker.start()
            self._do_jobs(jobs)
        finally:
            self._stop(worker)
        for warning in warned:
            warn(warning)
        if isinstance(outcome[0], BaseException):
            raise outcome[0]
        return outcome[0]

    def _do_jobs(self, jobs: queue.SimpleQueue[Job | None]) -> None:
        while True:
            try:
                job = jobs.get(timeout=self._WAKE_SECONDS)
            except queue.Empty:
                continue
            if job is None:
                return
            job()

    def _stop(self, worker: threading.Thread) -> None:
        """Nobody may use the handle before the worker has left it, so a second Ctrl-C waits too."""
        C.sigtau_interrupt(self.pointer)
        while worker in threading.enumerate():
            with suppress(KeyboardInterrupt, RuntimeError):
                worker.join()
        C.sigtau_clear_interrupt(self.pointer)
