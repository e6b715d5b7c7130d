"""Times the expansion of three models against PyQUBO, dimod and SymEngine, as a Markdown table.

The times are the processor's. sigtau's is its whole process, which reads the model and writes
the result to a file. A peer's runs from stating the model to holding its terms, with no start-up.
"""

from __future__ import annotations

import argparse
import re
import resource
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from time import process_time
from typing import Any

from usage import SIGTAU, best, print_heading, print_row, run

MODELS = {"square": 2000, "salesman": 50, "autocorrelation": 100}
PENALTY = 400  # As in `sigtau generate salesman`.

Variable = Callable[[str], Any]
Total = Callable[[Iterable[Any]], Any]


def model_builder(model: str, size: int, text: str) -> Callable[[Variable, Total], Any]:
    """States the model that `sigtau generate` wrote, given a library's variables and its sum."""
    legs = re.findall(r"(\d+)\*x\[(\d+)\]\[1\]\*x\[(\d+)\]", text)
    distances = [(int(length), int(start) - 1, int(end) - 1) for length, start, end in legs]
    steps = range(size)

    def square(variable: Variable, total: Total) -> Any:
        return (total(variable(f"x{i}") for i in steps) - 3) ** 2

    def salesman(variable: Variable, total: Total) -> Any:
        x = [[variable(f"x{city}_{step}") for step in steps] for city in steps]
        groups = x + [[x[city][step] for city in steps] for step in steps]
        penalty = total(PENALTY * (total(group) - 1) ** 2 for group in groups)
        return penalty + total(
            length * x[start][step] * x[end][(step + 1) % size]
            for length, start, end in distances
            for step in steps
        )

    def autocorrelation(variable: Variable, total: Total) -> Any:
        spins = [2 * variable(f"x{i}") - 1 for i in steps]
        return total(
            total(spins[i] * spins[i + shift] for i in range(size - shift)) ** 2
            for shift in range(1, size)
        )

    return {"square": square, "salesman": salesman, "autocorrelation": autocorrelation}[model]


def balanced_sum(items: Iterable[Any]) -> Any:
    """PyQUBO recurses over its expression, so a long chain of sums would overflow its stack."""
    parts = list(items)
    while len(parts) > 1:
        parts = [sum(parts[i + 1 : i + 2], parts[i]) for i in range(0, len(parts), 2)]
    return parts[0]


def expander(peer: str) -> Callable[[Callable[[Variable, Total], Any]], Any]:
    """Imports the peer, and returns its way to expand a model."""
    if peer == "PyQUBO":
        import pyqubo

        return lambda build: build(pyqubo.Binary, balanced_sum).compile()
    if peer == "dimod":
        import dimod

        return lambda build: build(dimod.Binary, dimod.quicksum)
    import symengine

    # It knows nothing of x*x = x, and is not charged for applying that.
    return lambda build: symengine.expand(
        build(symengine.Symbol, lambda items: symengine.Add(*items))
    )


def time_peer(peer: str, model: str, source: Path, limit: int) -> None:
    """Runs in a process of its own, which the system ends at the limit."""
    build = model_builder(model, MODELS[model], source.read_text(encoding="utf-8"))
    expand = expander(peer)
    start = process_time()
    allowed = int(start) + 1 + limit
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_CPU, (allowed, allowed + 1))
    result = expand(build)
    print(process_time() - start, flush=True)
    del result


def peer_cell(peer: str, model: str, source: Path, limit: int, own_seconds: float) -> str:
    if peer == "dimod" and model == "autocorrelation":
        return "quadratic only"
    command = [sys.executable, "-B", __file__, model, "--limit", str(limit), "--inside", peer]
    usage = run(*command, source, may_time_out=True)
    if not usage.output:
        return f"over {limit} (over {limit / own_seconds:.0f} times)"
    seconds = float(usage.output.split()[-1])
    return f"{seconds:.2f} ({seconds / own_seconds:.1f} times)"


def main() -> None:
    peers = ["PyQUBO", "dimod", "SymEngine"]
    parser = argparse.ArgumentParser(prog="bench/expand", description=__doc__)
    parser.add_argument("models", nargs="*", metavar="MODEL", help=", ".join(MODELS))
    parser.add_argument("--peer", choices=peers, action="append")
    parser.add_argument("--limit", type=int, default=20, help="seconds for each run of a peer")
    parser.add_argument("--inside", nargs=2, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if not set(arguments.models) <= set(MODELS):
        parser.error(f"the models are {', '.join(MODELS)}")
    if arguments.inside:
        peer, path = arguments.inside
        time_peer(peer, arguments.models[0], Path(path), arguments.limit)
        return
    peers = arguments.peer or peers
    print_heading("Model", "Terms", "sigtau, s", *(f"{peer}, s" for peer in peers))
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.pbf"), Path(folder, "out.pbf")
        for model in arguments.models or MODELS:
            run(SIGTAU, "generate", model, str(MODELS[model]), "-o", source)
            own = best(SIGTAU, "simplify", source, "-o", target)
            cells = [peer_cell(peer, model, source, arguments.limit, own.seconds) for peer in peers]
            print_row(
                f"{model} {MODELS[model]}", f"{own.terms_out:,}", f"{own.seconds:.3f}", *cells
            )


if __name__ == "__main__":
    main()
