"""What the scripts that time sigtau against itself share: the program, and reading its answers."""

from __future__ import annotations

import os
import re
from pathlib import Path

SIGTAU = Path(os.environ.get("SIGTAU", Path(__file__).resolve().parents[1] / "build" / "sigtau"))


def last_line(prefix: str, output: str) -> str:
    return str(["", *re.findall(rf"^{prefix} (.*)$", output, re.MULTILINE)][-1])


def proven_answer(output: str) -> str | None:
    status = last_line("s", output)
    objective = last_line("o", output)
    if status in ("", "UNKNOWN") or (status == "SATISFIABLE" and objective):
        return None
    return f"{status} {objective} {last_line('c s exact', output)}"


def print_row(cells: list[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def statistic(name: str, output: str) -> int:
    found = re.search(rf"^c (?:o )?{name}\W+(\d+)", output, re.MULTILINE)
    return int(found[1]) if found else 0
