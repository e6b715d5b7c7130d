"""What one run of a command costs."""

from __future__ import annotations

import os
import re
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

SIGTAU = os.environ.get("SIGTAU", str(Path(__file__).resolve().parents[1] / "build" / "sigtau"))


@dataclass(frozen=True)
class Usage:
    seconds: float  # Of the processor, in the program and in the system.
    peak_bytes: int
    output: str  # Standard output and standard error.

    @property
    def terms_out(self) -> int:
        """From the report of `sigtau simplify`."""
        return int(re.findall(r"(\d+) out", self.output)[-1])


def run(*command: str | Path, may_time_out: bool = False) -> Usage:
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env={**os.environ, "LC_ALL": "C", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
    ) as process:
        output = process.stdout.read() if process.stdout else ""
        _, status, used = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode and not (may_time_out and process.returncode == -signal.SIGXCPU):
        sys.exit(f"{command[0]} failed: {output}")
    return Usage(used.ru_utime + used.ru_stime, 1024 * used.ru_maxrss, output)


def best(*command: str | Path) -> Usage:
    """The fastest of up to three runs, as far as three seconds allow."""
    runs = [run(*command)]
    while len(runs) < 3 and sum(each.seconds for each in runs) < 3:
        runs.append(run(*command))
    return min(runs, key=lambda each: each.seconds)


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*cells: str) -> None:
    """Of a Markdown table whose first column is text, and the others numbers."""
    print_row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))
