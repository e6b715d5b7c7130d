"""A shop's bicycle configurator, from the parts and rules in data/bicycle.json.

After each click it says how many bicycles are left within the budget, what the cheapest costs and
which options have gone, and it says why an option cannot be had.
"""

from __future__ import annotations

import json
from pathlib import Path

import sigtau

BUDGET = 2500
CLICKS = ["carrier=box", "drive=belt", "gears=hub", "lights=dynamo"]

catalogue = json.loads((Path(__file__).with_name("data") / "bicycle.json").read_text("utf-8"))
option: dict[str, sigtau.Variable] = {}
prices: dict[str, int] = {}
problem = sigtau.Problem()
for part, choices in catalogue["parts"].items():
    for choice, amount in choices.items():
        option[f"{part}={choice}"] = sigtau.Variable(f"{part}={choice}")
        prices[f"{part}={choice}"] = amount
    problem.require(sum(option[f"{part}={choice}"] for choice in choices) == 1, name=f"one {part}")
for rule in catalogue["rules"]:
    applies = sum(option[name] for name in rule["if"])
    problem.require(applies <= sum(option[name] for name in rule["then"]), name=rule["name"])
price = sigtau.polynomial(prices)
problem.require(price <= BUDGET, name=f"the budget of {BUDGET}")
problem.minimize(price)

print(f"{problem.count()} bicycles cost at most {BUDGET}")
chosen: list[str] = []
available = set(option)
for click in CLICKS:
    if click not in available:
        reasons = problem.explain(assumptions=[*chosen, click]).names
        print(f"{click} cannot be had:", *reasons, sep="\n  ")
        continue
    chosen.append(click)
    counts = problem.marginals(assumptions=chosen)
    gone = {name for name in available if counts[name][0] == 0}
    available -= gone
    cheapest = problem.solve(assumptions=chosen).objective
    print(f"{click}: {counts[click][0]} left, from {cheapest}; gone: {', '.join(sorted(gone))}")

print("Two suggestions, drawn evenly from those that are left:")
for bicycle in problem.sample(2, assumptions=chosen, seed=1):
    print(
        f"  {bicycle[price]}:", *(name for name in option if bicycle[name] and name not in chosen)
    )
