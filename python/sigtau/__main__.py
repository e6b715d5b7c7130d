"""The `sigtau` command, which the package holds as a program of its own."""

from __future__ import annotations

import os
import signal
import sys
from pathlib import Path
from typing import NoReturn

from ._library import LIBRARY


def _program() -> Path:
    """The package's own, or in a source tree the one that was built with the library."""
    own, folder = Path(__file__).with_name("bin") / "sigtau", Path(LIBRARY).absolute().parent
    if own.exists():
        return own
    return (folder.parent if folder.name == ".libs" else folder) / "sigtau"


def main() -> NoReturn:
    """Becomes that program, so that signals, streams and the exit status are all its own."""
    program = _program()
    # Python ignores these, and the program would inherit that.
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execv(program, ["sigtau", *sys.argv[1:]])
    except OSError as error:
        sys.exit(f"sigtau: cannot run {program}: {error.strerror}")


if __name__ == "__main__":
    main()
