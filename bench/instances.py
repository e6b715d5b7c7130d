"""The race's own readers of OPB, WBO, CNF, WCNF and MPS files, plain or packed by xz."""

from __future__ import annotations

import lzma
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from instance_model import Instance, Row, Term
from instance_mps import read_mps

SUFFIXES = (".opb", ".wbo", ".cnf", ".wcnf", ".mps")
OPB_WORD = re.compile(r"\[\s*\d+\s*\]|[^\s:;*]+\s*:|[<>!]?=|[<>;+-]|\d+|[^\s<>!=;*+-]+")


def opb_sum(instance: Instance, words: Sequence[str]) -> list[Term]:
    terms: list[Term] = []
    sign = 1
    continues = False  # Whether a literal joins the last term, or starts one.
    for word in words:
        if word in ("+", "-"):
            sign *= -1 if word == "-" else 1
            continues = False
            continue
        if word.isdigit() or not continues:
            terms.append(Term(sign * (int(word) if word.isdigit() else 1), ()))
            sign = 1
            continues = True
        if not word.isdigit():
            factor = instance.literal(word.lstrip("~"), word.startswith("~"))
            terms[-1] = Term(terms[-1].coefficient, (*terms[-1].factors, factor))
    return terms


def opb_row(instance: Instance, words: list[str]) -> Row:
    price = int(words.pop(0).strip("[]")) if words[0].startswith("[") else None
    places = [place for place, word in enumerate(words) if word[0] in "<>!="]
    if len(places) != 1 or words[places[0]] == "!=":
        raise ValueError(f"not a constraint that the race reads: {' '.join(words)[:60]}")
    relation = words[places[0]]
    terms = opb_sum(instance, words[: places[0]])
    bound = int("".join(words[places[0] + 1 :]))
    bound -= sum(term.coefficient for term in terms if not term.factors)
    if relation in ("<", ">"):
        bound += 1 if relation == ">" else -1
        relation += "="
    return Row([term for term in terms if term.factors], relation, bound, price)


def opb_statements(lines: list[str]) -> Iterator[list[str]]:
    words: list[str] = []
    for line in lines:
        if line.lstrip().startswith("*"):
            continue
        for word in OPB_WORD.findall(line):
            if word != ";":
                words.append(word)
            elif words:
                yield words
                words = []
    if words:
        raise ValueError("the last statement has no ';'")


def read_opb(lines: list[str]) -> Instance:
    instance = Instance()
    for words in opb_statements(lines):
        label = words.pop(0)[:-1].strip() if words[0].endswith(":") else ""
        if label in ("min", "max"):
            instance.sense = 1 if label == "min" else -1
            instance.objective = [
                Term(instance.sense * coefficient, factors)
                for coefficient, factors in opb_sum(instance, words)
            ]
        elif label == "soft":
            instance.top = int("".join(words)) if words else None
        else:
            instance.rows.append(opb_row(instance, words))
    return instance


def read_dimacs(lines: list[str], maxsat: bool) -> Instance:
    """A MaxSAT file under a `p cnf` header has no weights, and every clause costs 1."""
    instance = Instance()
    weighted = maxsat
    hard_weight = None
    clause: list[str] = []
    for words in filter(None, map(str.split, lines)):
        if words[0] == "%":
            break
        if words[:2] == ["p", "cnf"]:
            weighted = False
        if words[0] == "p" and len(words) == 5:
            hard_weight = int(words[4])
        if words[0][0] in "cpw":
            continue
        for word in words:
            if word != "0" or (weighted and not clause):
                clause.append(word)
                continue
            weight = clause.pop(0) if weighted else "1" if maxsat else "h"
            hard = weight == "h" or (hard_weight is not None and int(weight) >= hard_weight)
            literals = {instance.literal(w.lstrip("-"), w[0] == "-"): None for w in clause}
            terms = [Term(1, (literal,)) for literal in literals]
            instance.rows.append(Row(terms, ">=", 1, None if hard else int(weight)))
            clause = []
    return instance


def suffix(path: Path) -> str:
    return Path(path.name.removesuffix(".xz")).suffix


def read(path: Path) -> Instance:
    content = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
    lines = content.decode("latin-1").splitlines()
    if suffix(path) in (".cnf", ".wcnf"):
        return read_dimacs(lines, maxsat=suffix(path) == ".wcnf")
    return read_mps(lines) if suffix(path) == ".mps" else read_opb(lines)
