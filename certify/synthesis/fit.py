"""Whether a gadget is one that is wanted, and its size. This reads the gadget and its certified table, and knows
nothing of the formulas of the search."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from certify.gadgets.general import Gadget
from certify.gadgets.keys import Table
from certify.gadgets.pieces import CLAUSE_PROBLEMS, WEIGHTED_VERTICES
from certify.rules.costs import amount
from certify.synthesis.wanted import Wanted

Rows = Sequence[Mapping[str, Any]]
"""The states of a table, as `--json` has them."""


def _links(wanted: Wanted, data: Table) -> list[list[str]]:
    """The names in each clause, edge or quadratic term."""
    if wanted.problem in CLAUSE_PROBLEMS:
        return [[str(literal).removeprefix("-") for literal in clause] for clause in data["clauses"]]
    return [
        [str(u), str(v)]
        for u, v, *_ in (own for own in data[wanted.data_key] if len(own) > 2 * (wanted.problem == "qubo"))
    ]


def _values(rows: Rows) -> dict[tuple[int, ...], Fraction]:
    return {tuple(row["ports"].values()): Fraction(row["value"]) for row in rows}


def size_of(wanted: Wanted, gadget: Gadget, rows: Rows) -> Fraction:
    if wanted.search.measure == "alpha":
        return max(_values(rows).values())
    if wanted.search.is_counting:
        return Fraction(len(_links(wanted, gadget.document())))
    return Fraction(len(gadget.network.named) - len(wanted.named))


def misfits(wanted: Wanted, gadget: Gadget, rows: Rows) -> Iterator[str]:
    """Planarity is part of the gadget's own claim."""
    data, search = gadget.document(), wanted.search
    links, names = _links(wanted, data), list(gadget.network.named)
    yield from _wrong_states(wanted, _values(rows))
    yield from _wrong_weights(wanted, data, names)
    if search.inner is not None and len(names) - len(wanted.named) > search.inner:
        yield "it has too many inner variables"
    items = data["clauses"] if "clauses" in data else [own[:-1] for own in data["terms"]] if "terms" in data else links
    is_repeated = len({frozenset(map(str, item)) for item in items}) < len(items) and not search.has_repeats
    if is_repeated or any(len(set(link)) < len(link) for link in links):
        yield "it has a clause, an edge or a term twice, or a variable twice in one"
    if any(len(link) < search.least_width or (search.width is not None and len(link) > search.width) for link in links):
        yield "a clause has the wrong width"
    for name, degree in Counter(name for link in links for name in link).items():
        if (most := search.degree_at(is_port=name in wanted.ports)) is not None and degree > most:
            yield "a degree is too high"
    if search.host is not None:
        own = {frozenset(pair) for link in links for pair in combinations(link, 2)}
        allowed = set(map(frozenset, search.host.induced(names).edges))
        if not set(names) <= set(search.host.vertices) or not own <= allowed or (search.is_induced and own != allowed):
            yield "it does not lie in the host"


def _wrong_states(wanted: Wanted, values: Mapping[tuple[int, ...], Fraction]) -> Iterator[str]:
    if wanted.targets:
        yield from ["it has other values"] * (values != wanted.targets)
        return
    best = max((wanted.sign * value for value in values.values()), default=0)
    behind = {state: best - wanted.sign * value for state, value in values.items()}
    if any(behind.get(state) != 0 for state in wanted.good):
        yield "a state of the relation is impossible, or not among the best"
    if any(state in behind and (behind[state] < gap or not behind[state]) for state, gap in wanted.bad.items()):
        yield "a state outside the relation is possible, or too close to the best"


def _wrong_weights(wanted: Wanted, data: Table, names: list[str]) -> Iterator[str]:
    if wanted.problem in WEIGHTED_VERTICES:
        by_name = {name: data.get("weights", {}).get(name, 1) for name in names}
        if not wanted.search.weighs_ports and any(amount(by_name.pop(name)) for name in wanted.named):
            yield "a port has a weight"
        weights = list(by_name.values())
    elif wanted.problem == "max-sat":
        weights = data.get("weights", [1] * len(data["clauses"]))
    elif wanted.problem == "max-cut":
        weights = [[*edge, 1][2] for edge in data["edges"]]
    else:
        weights = [term[-1] for term in data.get("terms", ()) if len(term) > 1]
    for weight in map(amount, weights):
        if not wanted.search.weights.allows(weight) or (weight <= 0 and wanted.problem != "qubo"):
            yield f"the weight {weight} is not allowed"
