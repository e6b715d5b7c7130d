"""Times `sigtau simplify` from file to file against `LC_ALL=C wc -w`, as a Markdown table.

The times are the processor's. 10^7 terms take 0.8 GB in the temporary folder.
"""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from usage import SIGTAU, best, print_heading, print_row, run

SHAPES = {
    "narrow": ["--variables", "64", "--least-degree", "6", "--degree", "10"],
    "wide": ["--variables", "1000000", "--least-degree", "2", "--degree", "4"],
}


def measure(shape: str, sizes: list[int], folder: Path) -> None:
    source, target = folder / "in.pbf", folder / "out.pbf"
    before = None
    for size in sizes:
        run(SIGTAU, "generate", "polynomial", str(size), *SHAPES[shape], "-o", source)
        counting = best("wc", "-w", source)
        usage = best(SIGTAU, "simplify", source, "-o", target)
        print_row(
            shape,
            f"{size:,}",
            f"{source.stat().st_size / 1e6:.0f}",
            f"{usage.seconds:.3f}",
            f"{usage.seconds / before:.1f}" if before else "",
            f"{counting.seconds:.3f}",
            f"{usage.seconds / counting.seconds:.1f}",
            f"{usage.peak_bytes / usage.terms_out:.0f}",
        )
        before = usage.seconds


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/scaling", description=__doc__)
    parser.add_argument("terms", nargs="*", type=float, default=[1e5, 1e6, 1e7])
    parser.add_argument("--shape", choices=SHAPES, action="append")
    arguments = parser.parse_args()
    print_heading(
        "Shape",
        "Terms",
        "MB",
        "sigtau, s",
        "over the row above",
        "wc -w, s",
        "sigtau / wc",
        "Peak bytes a distinct term",
    )
    with tempfile.TemporaryDirectory() as folder:
        for shape in arguments.shape or SHAPES:
            measure(shape, [int(size) for size in arguments.terms], Path(folder))


if __name__ == "__main__":
    main()
