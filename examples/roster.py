"""A week's roster for a ward, from data/staff.csv and data/demand.csv.

Contracts and rest are hard rules. Wishes and fairness are soft. At the end one nurse after another
falls ill, until there is no roster, and the program says which rules are then in conflict.
"""

from __future__ import annotations

import csv
from pathlib import Path

import sigtau

DATA = Path(__file__).with_name("data")
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WISH_COST = 3
NIGHT_COST = 2


def read(name: str, key: str) -> dict[str, dict[str, str]]:
    with open(DATA / name, newline="", encoding="utf-8") as file:
        return {row[key]: row for row in csv.DictReader(file)}


staff = read("staff.csv", "id")
demand = read("demand.csv", "shift")
works = {
    (nurse, day, shift): sigtau.Variable(f"{nurse}_{day}_{shift}")
    for nurse in staff
    for day in DAYS
    for shift in demand
}
on_duty = {
    (nurse, day): sum(works[nurse, day, shift] for shift in demand)
    for nurse in staff
    for day in DAYS
}
seniors = [nurse for nurse, row in staff.items() if row["senior"] == "yes"]

problem = sigtau.Problem()
for day in DAYS:
    for shift, needed in demand.items():
        present = sum(works[nurse, day, shift] for nurse in staff)
        problem.require(present == int(needed[day]), name=f"{day} {shift} is staffed")
    for shift in "early", "late":
        leaders = sum(works[nurse, day, shift] for nurse in seniors)
        problem.require(leaders >= 1, name=f"{day} {shift} has a senior")

most_nights = sigtau.Integer("most_nights", 0, len(DAYS))
for nurse, row in staff.items():
    shifts = sum(on_duty[nurse, day] for day in DAYS)
    nights = sum(works[nurse, day, "night"] for day in DAYS)
    contract = (shifts >= int(row["least_shifts"])) & (shifts <= int(row["most_shifts"]))
    problem.require(contract, name=f"{nurse}'s contract")
    problem.require(nights <= (most_nights if row["works_nights"] == "yes" else 0))
    for day in DAYS:
        most = 0 if day in row["away"].split() else 1
        problem.require(on_duty[nurse, day] <= most, name=f"{nurse} on {day}")
    for day, next_day in zip(DAYS, DAYS[1:]):
        rests = ~works[nurse, next_day, "early"] & ~works[nurse, next_day, "late"]
        problem.require(
            works[nurse, day, "night"].implies(rests), name=f"{nurse} rests after {day}"
        )

refused = sum(on_duty[n, day] for n, row in staff.items() for day in row["wishes_free"].split())
problem.minimize(WISH_COST * refused + NIGHT_COST * most_nights)

result = problem.solve(time_limit=60)
print(
    f"{result.status}: {result[refused]} wishes refused, at most {result[most_nights]} nights each"
)
print("   ", *(f"{day:5}" for day in DAYS))
for nurse in staff:
    week = [next((s for s in demand if result[works[nurse, day, s]]), "-") for day in DAYS]
    print(nurse, *(f"{shift:5}" for shift in week))

for nurse in seniors:
    problem.require(on_duty[nurse, "Thu"] == 0, name=f"{nurse} is ill on Thu")
    explanation = problem.explain(time_limit=60)
    if explanation.status == "unsatisfiable":
        print(f"\nWith {nurse} ill too, these rules conflict:", *explanation.names, sep="\n  ")
        break
    print(f"With {nurse} ill on Thu there is still a roster.")
