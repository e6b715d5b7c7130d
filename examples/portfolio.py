"""The least risky holdings that earn enough, from the monthly prices in data/prices.csv.

Funds are bought in whole lots, and only a few of them may be held. It needs NumPy.
"""

from __future__ import annotations

from pathlib import Path

import numpy
import sigtau

BUDGET = 20_000
SHARES_IN_A_LOT = 10
MOST_FUNDS = 4
LARGEST_SHARE = 0.4

table = numpy.genfromtxt(Path(__file__).with_name("data") / "prices.csv", delimiter=",", names=True)
funds = table.dtype.names[1:]
prices = numpy.column_stack([table[fund] for fund in funds])
returns = prices[1:] / prices[:-1] - 1

# Every digit of a float counts, so the estimates keep only those that mean something.
cost = (SHARES_IN_A_LOT * prices[-1]).round(2)
gain = (cost * returns.mean(axis=0)).round(2)
covariance = numpy.cov(cost * returns, rowvar=False).round()

most_lots = LARGEST_SHARE * BUDGET // cost
lots = sigtau.array("lots", len(funds), low=0, high=most_lots)
held = sigtau.array("held", len(funds))

problem = sigtau.Problem()
problem.minimize(lots @ covariance @ lots)
problem.require(cost @ lots <= BUDGET, name="budget")
problem.require(cost @ lots >= 0.95 * BUDGET, name="invested")
problem.require(lots <= most_lots * held, name="held")
problem.require(held.sum() <= MOST_FUNDS, name="few funds")

for wanted in 120, 160, 240:
    trial = problem.copy()
    trial.require(gain @ lots >= wanted, name="gain")
    result = trial.solve(gap=0.001, time_limit=60)
    print(f"To gain {wanted} a month:")
    if result.solutions:
        holdings = ", ".join(f"{n} {fund}" for fund, n in zip(funds, result[lots]) if n)
        print(f"  {holdings}")
        print(f"  cost {float(result[cost @ lots]):.2f}, deviation {float(result) ** 0.5:.0f}")
    else:
        print(f"  {result.status}: {', '.join(trial.explain(time_limit=60).names)}")
