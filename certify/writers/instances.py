"""An instance of a problem of the catalogue in its usual format. Names become numbers, in the order of `vertices`."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from reductions.errors import InputError

Data = Mapping[str, Any]
Amount = Callable[[object], Fraction]


def usual_lines(problem: str, data: Data, amount: Amount, more_remarks: Sequence[str] = ()) -> list[str]:
    """DIMACS CNF, WCNF or edges, or the .qubo of qbsolv. Comments give the problem and the name of each number."""
    if "domains" in data:
        raise InputError("an image for constraints needs a .toml file")
    number = {name: i for i, name in enumerate(data["vertices"], 1)}
    remarks = [f"c problem {problem}", *more_remarks, *(f"c colors {data['colors']}" for _ in data.keys() & {"colors"})]
    remarks += [f"c name {i - ('terms' in data)} {json.dumps(name)}" for name, i in number.items()]
    body = _qubo if "terms" in data else _clauses if "clauses" in data else _edges
    return [line + "\n" for line in [*remarks, *body(data, number, amount)]]


def _whole(weight: Fraction, least: float = -math.inf) -> int:
    if weight.denominator != 1 or weight < least:
        raise InputError(f"this format cannot hold the weight {weight}; write a .toml file")
    return int(weight)


def _clauses(data: Data, number: Mapping[str, int], amount: Amount) -> Iterator[str]:
    yield f"p {'wcnf' if 'weights' in data else 'cnf'} {len(number)} {len(data['clauses'])}"
    for i, clause in enumerate(data["clauses"]):
        weight = [_whole(amount(data["weights"][i]), 1)] if "weights" in data else []
        literals = [-number[text[1:]] if text.startswith("-") else number[text] for text in clause]
        yield " ".join(map(str, [*weight, *literals, 0]))


def _edges(data: Data, number: Mapping[str, int], amount: Amount) -> Iterator[str]:
    key = "arcs" if "arcs" in data else "edges"
    yield f"p {'sp' if key == 'arcs' else 'edge'} {len(number)} {len(data[key])}"
    if weights := data.get("weights"):
        yield from (f"n {i} {_whole(amount(weights.get(name, 1)))}" for name, i in number.items())
    for u, v, *weight in data[key]:
        # The lower end comes first: a file with every edge both ways round is read as having each once.
        ends = ["a", number[u], number[v]] if key == "arcs" else ["e", *sorted([number[u], number[v]])]
        yield " ".join(map(str, [*ends, *(_whole(amount(own)) for own in weight)]))


def _qubo(data: Data, number: Mapping[str, int], amount: Amount) -> Iterator[str]:
    totals: dict[tuple[int, ...], Fraction] = defaultdict(Fraction)
    for *names, weight in data["terms"]:
        totals[tuple(sorted({number[name] - 1 for name in names}))] += amount(weight)
    yield f"c constant {totals.pop((), 0)}, which the energy and the threshold include"
    entries = sorted((len(key), key[0], key[-1], _whole(weight)) for key, weight in totals.items() if weight)
    diagonal = sum(size == 1 for size, *_ in entries)
    yield f"p qubo 0 {len(number)} {diagonal} {len(entries) - diagonal}"
    yield from (f"{i} {j} {weight}" for _, i, j, weight in entries)
