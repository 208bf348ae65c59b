"""Gadgets for any problem, against plain enumeration. CERTIFY_SEEDS=200 runs the full comparison."""

import os
import random
import tomllib
from fractions import Fraction
from itertools import permutations, product
from pathlib import Path

import pytest

import enumeration
from certify.gadgets import Gadget, check_gadget, compare_gadgets

SEEDS = int(os.environ.get("CERTIFY_SEEDS", 20))
EXAMPLES = Path(__file__).parents[2] / "examples" / "gadgets"


def example(problem):
    return tomllib.loads((EXAMPLES / f"{problem}.toml").read_text())


def table_of(result, parameters=None):
    return {
        tuple(state["ports"].values()): (enumeration.number(state["value"], parameters), state.get("count"))
        for state in result.states
    }


@pytest.mark.parametrize("problem", enumeration.PROBLEMS)
def test_tables_and_counts_agree_with_enumeration(problem):
    for seed in range(SEEDS):
        gadget = enumeration.random_gadget(problem, seed)
        if problem == "hamiltonian-cycle" and not gadget["ports"]:
            continue
        expected = enumeration.table(gadget)
        result = check_gadget(Gadget(**gadget), count=seed % 4 > 0, engine="lp" if seed % 7 == 3 else "auto")
        assert (result.verdict, result.rests_on) == ("verified", "certificate")
        # Counting also lists the states whose solutions sum to 0.
        found = {s: row for s, row in table_of(result).items() if row[0] or problem != "permanent" or not seed % 4}
        assert found == {s: (value, count if seed % 4 else None) for s, (value, count) in expected.items()}


@pytest.mark.parametrize("problem", enumeration.PROBLEMS)
def test_each_example_is_proved_and_each_change_to_it_is_judged_as_enumeration_does(problem):
    gadget = example(problem)
    assert check_gadget(EXAMPLES / f"{problem}.toml").verdict == "proved"
    gadget["claim"].pop("planar", None)
    if problem == "constraints":
        gadget["domains"] = {name: list(range(size)) for name, size in gadget["domains"].items()}
        gadget["conditions"][0] = "len({first, second, third}) == 3"
    names = list(gadget.get("parameters", {}))
    points = [dict(zip(names, values)) for values in product(range(1, 4), repeat=len(names))]
    verdicts = set()
    for changed in enumeration.neighbours_of(gadget):
        holds = all(enumeration.claim_holds(changed, point) for point in points)
        assert check_gadget(Gadget(**changed)).verdict == ("proved" if holds else "refuted")
        verdicts.add(holds)
    assert False in verdicts


@pytest.mark.parametrize("problem", ["max-sat", "qubo", "max-cut", "independent-set", "permanent", "constraints"])
def test_values_with_parameters_agree_with_enumeration(problem):
    ranges = {"M": {"min": 0}, "N": {"min": -2, "max": 3}}
    for seed in range(max(6, SEEDS // 4)):
        gadget = enumeration.random_gadget(problem, seed, weights=("M", "N", "M/2 - N", 2, "1/3", "3 - M"))
        result = check_gadget(Gadget(**gadget, parameters=ranges))
        for point in ({"M": m, "N": n} for m, n in ((0, -2), (1, 3), (2, 1), (4, 0), (1000, 2))):
            found = {
                state: value for state, (value, _) in table_of(result, point).items() if value or problem != "permanent"
            }
            assert found == {state: value for state, (value, _) in enumeration.table(gadget, point).items()}


PATH = {
    "problem": "independent-set",
    "ports": ["u"],
    "edges": [["u", "a"], ["a", "b"]],
    "weights": {"a": "A", "b": "B"},
}


@pytest.mark.parametrize(
    ("claim", "failing"),
    [
        ({"value": "1 + B if u else max(A, B)"}, None),
        ({"value": "1 + B if u else (A + B + abs(A - B)) / 2"}, None),
        ({"value": "1 + B if u else (A if A >= B else B)"}, None),
        ({"value": "1 + B if u else min(max(A, B), 1000 + B)"}, {"A": 1002, "B": 1}),
        ({"relation": "u == 1"}, {"A": 2, "B": 1}),
        ({"gap": 1}, None),
        ({"gap": "A / 700"}, {"A": 701, "B": 699}),
    ],
)
def test_claims_hold_for_all_parameters_or_fail_at_the_least(claim, failing):
    result = check_gadget(Gadget(**PATH, parameters={"A": {"min": 1}, "B": {"min": 1}}, claim=claim))
    assert result.verdict == ("refuted" if failing else "proved")
    if failing:
        assert sum(result.counterexample["parameters"].values()) <= sum(failing.values())
        assert not enumeration.claim_holds(PATH | {"claim": claim}, result.counterexample["parameters"])


def test_a_permanent_with_parameters_is_a_polynomial():
    arcs = [["i", "a", "M"], ["a", "b", "M + 1"], ["b", "o"]]

    def verdict(value):
        return check_gadget(
            Gadget("permanent", ["i", "o"], arcs=arcs, parameters={"M": {}}, claim={"value": value})
        ).verdict

    assert [verdict(value) for value in ("i * o * (M*M + M)", "i * o * 2 * M", "i * (M*M + M)")] == [
        "proved",
        "refuted",
        "refuted",
    ]


def closure(gadget):
    table, kind = enumeration.table(gadget), gadget["problem"]
    if kind not in ("independent-set", "vertex-cover", "dominating-set"):
        return {state: Fraction(value) for state, (value, _) in table.items()}
    sign, best = (1, max) if kind == "independent-set" else (-1, min)
    states = product(range(3 if kind == "dominating-set" else 2), repeat=len(gadget["ports"]))
    able = {
        s: [value for t, (value, _) in table.items() if all(sign * a <= sign * b for a, b in zip(t, s))] for s in states
    }
    return {state: best(values) for state, values in able.items() if values}


@pytest.mark.parametrize("problem", enumeration.PROBLEMS)
def test_comparisons_agree_with_enumeration(problem):
    gadgets = [enumeration.random_gadget(problem, seed) for seed in range(120)]
    gadgets = [own for own in gadgets if len(own["ports"]) == 2 and not own.keys() & {"minimize", "maximize"}][:7]
    verdicts = set()
    for first, second in [*random.Random(0).sample(list(permutations(gadgets, 2)), 10), gadgets[:1] * 2]:
        a, b = closure(first), closure(second)
        is_alike = (
            a.keys() == b.keys() and len({b[s] / a[s] if problem == "permanent" else b[s] - a[s] for s in a}) <= 1
        )
        assert compare_gadgets(Gadget(**first), Gadget(**second)).verdict == ("proved" if is_alike else "refuted")
        verdicts.add(is_alike)
    assert True in verdicts


def test_a_twice_subdivided_edge_is_an_edge_though_the_tables_differ():
    edge = Gadget("independent-set", ["u", "v"], edges=[("u", "v")])
    assert compare_gadgets(edge, EXAMPLES / "independent-set.toml").difference == "1"
    assert not compare_gadgets(edge, Gadget("independent-set", ["u", "v"], edges=[("u", "m"), ("m", "v")]))


def test_comparisons_hold_for_all_parameters():
    def cut(edges):
        return Gadget("max-cut", ["u", "v"], edges=edges, parameters={"M": {"min": 1}})

    edge = cut([("u", "v", "M")])
    assert compare_gadgets(edge, cut([("u", "a", "M"), ("a", "b", "M"), ("b", "v", "M")])).difference == "2*M"
    capped = compare_gadgets(edge, cut([("u", "a", "M"), ("a", "b", 50), ("b", "v", "M")]))
    assert capped.counterexample["parameters"] == {"M": 51}


def test_many_ports_with_few_states_are_not_gone_through_one_by_one():
    ports = [f"x{i}" for i in range(40)]
    ring = [[a, f"-{b}"] for a, b in zip(ports, [*ports[1:], ports[0]])]
    assert check_gadget(Gadget("sat", ports, clauses=ring, claim={"relation": "all(ports) or not any(ports)"}))
    wrong = check_gadget(Gadget("sat", ports, clauses=ring, claim={"relation": "sum(ports) in (0, 39, 40)"}))
    assert sum(wrong.counterexample["ports"].values()) == 39


def test_long_conditions_agree_with_enumeration():
    names = "abcdefghij"
    total = " + ".join(names)
    for condition in (
        f"{total} == 4",
        f"{total} != 5 and a",
        f"not (2*({total}) < 7 or {total} + a*j > 6)",
        " or ".join(names),
    ):
        gadget = {"problem": "constraints", "ports": ["a", "b"], "domains": dict.fromkeys(names, (0, 1))}
        gadget |= {"conditions": [condition], "minimize": f"({total}) / 2 - c"}
        assert table_of(check_gadget(Gadget(**gadget), count=True)) == enumeration.table(gadget)


def test_values_may_be_words():
    domains = dict.fromkeys("xy", ("red", "amber", "green"))
    rule = 'implies(x != "red", y == "red")'
    gadget = Gadget(
        "constraints", ["x", "y"], domains=domains, conditions=[rule], claim={"relation": '"red" in (x, y)'}
    )
    assert check_gadget(gadget).verdict == "proved"
