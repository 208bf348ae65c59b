"""Gadgets for MCPP and PBS as theorems."""

import random
from collections import Counter
from itertools import product
from pathlib import Path

import pytest
from exported import Package

from certify.folders import check_folder
from certify.gadgets import PbsGadget, PostmanGadget, check_gadget
from certify.lean.arcs.pbs import export_of_pbs
from certify.lean.arcs.postman import export_of_postman
from certify.lean.building import build
from certify.lean.exports import export_of_folder
from certify.lean.package import write_package
from certify.lean.paper.conjunction import conjunction

EXAMPLES = ["double-arc", "negative-arc", "zero-arc", "broken", "choice", "checksum", "duplication"]
FALSEHOODS = {
    "negative-arc": [("6 * M + 3 ≤", "6 * M + 4 ≤"), ("arc .v .w 1]", "arc .v .z 1]")],
    "choice": [("options₂ = input", "options₂ ≤ input")],
}


def build_all(exports):
    write_package(conjunction("Several gadgets.", {f"case-{i}": own for i, own in enumerate(exports)}), Path("all"))
    build(Path("all"), is_native=False)


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(cli, examples, name):
    cli("gadget", examples / "gadgets" / f"{name}.toml", "-o", "folder")
    package = Package(cli, "folder")
    assert ("¬ Claim" in package.statement) == (name == "broken")
    package.build()
    for old, new in FALSEHOODS.get(name, ()):
        package.fails_with(old, new)
    if name == "negative-arc":  # with the proof's own copy changed too
        package.fails_with("[1, -1]", "[2, -2]", "Statement.lean", "Proof.lean")
    if name == "broken":
        package.fails_with("2 ≤ M →", "2 ≤ M → M ≤ 4 →")


def states(*listed):
    return [{"imbalance": imbalance, "cost": cost} for imbalance, cost in listed]


def windy(**claim):
    """Names that Lean would misread, a loop, and a parameter of two values that decides which cover is cheapest."""
    return PostmanGadget(
        [1, "1", "in"],
        arcs=[("in", "in", "cost"), ("in", "λ-/", 0), ("λ-/", "in", "5-N")],
        edges=[(1, "1", "1+b", "2-b"), (1, "1", 1)],
        parameters={"b": {"max": 1}, "cost": {"min": 0}, "N": {"min": -2, "max": 5}},
        claim=claim,
    )


def fan(**claim):
    arcs = [("w", "z", -1), ("z", "w", "K"), ("z", "w", 0), ("z", 3, "2-L"), (3, "z"), (3, 3, -2), (3, 4), (3, 4)]
    parameters = {"K": {"min": 0}, "L": {"min": -1, "max": 1}}
    return PbsGadget(arcs, {"on": 0}, {"fun": [1, 2], "none": []}, [(6, 7)], [(3, 4)], parameters, claim)


def test_every_feature_and_every_kind_of_counterexample():
    weight = "K*fun[0] - on - 2"
    complete = [(a, b, 1) for a in range(6) for b in range(a)]
    gadgets = [
        ("proved", windy(states=states(([0, 0, 0], "7-N+cost"), ([2, -2, 0], "7-N+cost+b")), otherwise="7-N+cost")),
        ("proved", windy(otherwise=0)),
        ("refuted", windy(states=states(([0, 0, 0], "6-N+cost")))),
        ("refuted", windy(states=states(([0, 0, 0], "7-N+cost"), ([2, -2, 0], "8-N+cost")), otherwise=0)),
        ("refuted", windy(states=states(([0, 0, 0], "7-N+cost"), ([1, 0, -1], 3)))),
        ("refuted", windy(otherwise="2*cost")),
        ("proved", PostmanGadget([0, 1], edges=complete, claim={"states": states(([0, 0], 18), ([1, -1], 17))})),
        ("proved", fan(relation="sum(fun) == on", weight=weight)),
        (
            "proved",
            fan(relation="max(fun) / 2 == abs(-on) % 3 / 2 and not all(fun)", weight="-2 - on + fun[0] * K * 1"),
        ),
        ("refuted", fan(relation="fun[0] == on")),
        ("refuted", fan(relation="True", weight=0)),
        ("refuted", fan(relation="sum(fun) == on", weight=f"{weight} + L * on")),
        ("refuted", fan(relation="sum(fun) == on", weight=f"{weight} - K")),
    ]
    exports = []
    for i, (verdict, gadget) in enumerate(gadgets):
        folder = Path(f"folder-{i}")
        assert check_gadget(gadget, folder).verdict == verdict, i
        exports.append(export_of_folder(check_folder(folder), folder))
        assert ("¬ Claim" in exports[-1].statement) == (verdict == "refuted")
    build_all(exports)


def enumerated_covers(links):
    """The least cost of each imbalance at the terminals 0 and 1, with up to 5 passes in each direction."""
    least = {}
    ways = [[(a, b) for a in range(6) for b in range(6 if len(link) == 4 else 1) if a + b] for link in links]
    for passes in product(*ways):
        surplus, cost = Counter(), 0
        for (u, v, *costs), (forth, back) in zip(links, passes):
            surplus[u] += forth - back
            surplus[v] -= forth - back
            cost += forth * costs[0] + back * costs[-1]
        if not surplus[2]:
            least[surplus[0], surplus[1]] = min(cost, least.get((surplus[0], surplus[1]), cost))
    return least


def enumerated_subgraphs(arcs):
    """The least weight of each choice of the arcs 0 and 1. Arcs 2 and 3 are double, and 4 and 5 forbidden."""
    least = {}
    for taken in product((0, 1), repeat=len(arcs)):
        chosen = [arc for arc, x in zip(arcs, taken) if x]
        is_balanced = sorted(arc[0] for arc in chosen) == sorted(arc[1] for arc in chosen)
        if is_balanced and taken[2] == taken[3] and taken[4] + taken[5] < 2:
            weight = sum(arc[2] for arc in chosen)
            least[taken[:2]] = min(weight, least.get(taken[:2], weight))
    return least


def test_lean_proves_what_enumeration_finds():
    rng, exports = random.Random(1), []
    for _ in range(5):
        edges = [(u, 2, rng.randint(1, 4), rng.randint(1, 4)) for u in (0, 1)]
        arcs = [(rng.randrange(3), rng.randrange(3), rng.randint(1, 4)) for _ in range(2)]
        least = enumerated_covers(edges + arcs)
        near = {imbalance: cost for imbalance, cost in least.items() if abs(imbalance[0]) <= 1}
        claim = {"states": states(*near.items()), "otherwise": min(least[own] for own in least.keys() - near)}
        exports.append(export_of_postman(PostmanGadget([0, 1], arcs, edges, claim=claim), None))
    while len(exports) < 10:
        ends = [(rng.randrange(3), rng.randrange(3)) for _ in range(9)]
        ends[3], ends[5] = ends[2], ends[4][::-1]
        least = enumerated_subgraphs(arcs := [(u, v, rng.randint(-3, 3)) for u, v in ends])
        if len(least) == 3 and (1, 1) not in least:
            weight = f"{least[0, 0]} + {least[1, 0] - least[0, 0]} * x[0] + {least[0, 1] - least[0, 0]} * x[1]"
            claim = {"relation": "sum(x) <= 1", "weight": weight}
            exports.append(export_of_pbs(PbsGadget(arcs, {"x": [0, 1]}, (), [(2, 3)], [(4, 5)], claim=claim), None))
    build_all(exports)
