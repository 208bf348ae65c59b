import copy
import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import brute
import certify
from certify import MixedGraph
from certify.checker.linear import LinearProof, refute
from certify.checker.rejection import Rejection
from certify_encodings.linear import Row

GRAPH = MixedGraph([("a", "b", 3), ("a", "c", 4), ("b", "d", 2)], [("b", "c", 1), ("c", "a", 2), ("d", "c", 5)])
# 2x - 2y = 1 has no solution. Rows 1 and 2 are the bounds x, y <= 5.
PARITY, UPPER = [Row([0, 1], [2, -2], 1, True)], [5, 5]
BY_CASES = [["split", [0, 1], [1, -1], 0], ["close", [0, 3], [1, 2]], ["close", [0, 4], [-1, 2]]]


def test_each_rule_proves_what_it_should():
    for steps in (
        BY_CASES,
        [["odd", [0]], ["close", [3], [1]]],
        [["round", 2, [0], [1]], ["close", [3, 0], [2, -1]]],
    ):
        assert refute(PARITY, UPPER, steps) is None
        with pytest.raises(Rejection):
            refute([Row([0, 1], [2, -2], 2, True)], UPPER, steps)


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([], "branch is missing"),
        (BY_CASES[:2], "branch is missing"),
        ([*BY_CASES, BY_CASES[2]], "goes on after"),
        ([*BY_CASES[:2], ["close", [0, 3], [1, 2]]], "outside the branch"),
        ([BY_CASES[0], ["round", 1, [3], [1]], BY_CASES[1], ["close", [0, 4], [1, 2]]], "outside the branch"),
        ([["close", [1], [-1]]], "negative multiplier"),
        ([["round", 1, [1], [-1]]], "negative multiplier"),
        ([["close", [0], [1]]], "no contradiction"),
        ([["close", [], []]], "no contradiction"),
        ([["close", [-1], [1]]], "out of range"),
        ([["close", [3], [1]]], "out of range"),
        ([["close", [0], [1, 1]]], "list of 1 items"),
        ([["split", [2], [1], 0]], "out of range"),
        ([["split", [0], [1], 0.5]], "must be an integer"),
        ([["split", [0], [0.5], 0]], "must be an integer"),
        ([["close", [0], [float("nan")]]], "must be an integer"),
        ([["close", [True], [1]]], "must be an integer"),
        ([["close", 0, [1]]], "must be a list"),
        ([["round", 0, [0], [1]]], "not positive"),
        ([["round", -2, [0], [1]]], "not positive"),
        ([["round", 1, [0], [2**2000]]], "past the limit"),
        ([["odd", [0, 0]]], "even"),
        ([["odd", [1]]], "not an equation"),
        ([["odd"]], "list of 1 items"),
        ([["assume", [0]]], "no rule"),
    ],
)
def test_each_broken_step_is_rejected(steps, reason):
    with pytest.raises(Rejection, match=reason):
        refute(PARITY, UPPER, steps)


def test_an_odd_step_does_not_depend_on_those_before_it():
    chance = random.Random(0)
    rows = [Row(range(9), chance.choices(range(-2, 3), k=9), chance.randrange(4), True) for _ in range(12)]
    proof, listed = LinearProof(rows, [1] * 9), []
    for _ in range(400):
        listed = [*listed[chance.choice([0, 0, 0, 1, 2, 20]) :], chance.randrange(12)]
        if sum(rows[i].bound for i in listed) % 2:
            odd_columns = [j for j in range(9) if sum(rows[i].coefficients[j] for i in listed) % 2]
            derived = proof.odd(listed)
            assert derived._replace(variables=sorted(derived.variables)) == Row(odd_columns, [1] * len(odd_columns), 1)
        else:
            with pytest.raises(Rejection, match="even"):
                proof.odd(listed)


def test_the_rows_after_the_premises_are_the_upper_bounds():
    proof = LinearProof(PARITY, [5, 7])
    assert [proof.row(1), proof.row(2)] == [Row((0,), (-1,), -5), Row((1,), (-1,), -7)]


@pytest.mark.parametrize("seed", range(40))
def test_derived_rows_hold_at_every_point(seed):
    chance = random.Random(seed)
    inside = [chance.randrange(3) for _ in range(4)]
    coefficients = [[chance.randint(-3, 3) for _ in range(4)] for _ in range(3)]
    rows = [Row(range(4), c, sum(map(int.__mul__, c, inside)), i < 2) for i, c in enumerate(coefficients)]
    proof = LinearProof(rows, [2] * 4)
    for _ in range(60):
        used = chance.choices(range(len(proof.rows)), k=2)
        steps = [
            ["odd", chance.choices([0, 1], k=2)[: chance.randint(1, 2)]],
            ["close", used, chance.choices(range(-2, 4), k=2)],
        ]
        try:
            proof.apply(
                chance.choice([*steps, ["round", chance.randint(1, 4), used, chance.choices(range(-2, 4), k=2)]])
            )
        except Rejection:
            continue

    def holds(row, point):
        excess = sum(c * point[j] for j, c in zip(row.variables, row.coefficients)) - row.bound
        return excess == 0 if row.is_equation else excess >= 0

    points = [point for point in product(range(3), repeat=4) if all(holds(row, point) for row in rows)]
    assert not proof.finished
    assert all(holds(proof.row(number), point) for number in range(len(proof.rows)) for point in points)


def forged(change, graph=GRAPH, **options):
    lines = brute.lines_of(certify.solve(graph, **options).certificate)
    change(lines[0], lines[0]["claim"], lines)
    result = certify.check(graph, brute.joined(lines))
    assert not result
    return result.reason


def walk_backwards(_header, claim, _lines):
    claim["walk"] = [[link, 1 - backwards] for link, backwards in reversed(claim["walk"])]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda h, c, _: c.update(walk=[[0, 0], [3, 0], [4, 0]], cost=6), "skips link 1"),
        (walk_backwards, "is walked backwards"),
        (lambda h, c, _: c.update(walk=[[0, 0], [4, 0]]), "move 1 of the walk: it leaves 'c'"),
        (lambda h, c, _: c["walk"].pop(), "the walk ends at"),
        (lambda h, c, _: c["walk"].append([-1, 0]), "out of range"),
        (lambda h, c, _: c["walk"].append([0, 2]), "out of range"),
        (lambda h, c, _: c["walk"].append([0, False]), "must be an integer"),
        (lambda h, c, _: c.update(walk={}), "must be a list"),
        (lambda h, c, _: c.update(cost=c["cost"] - 1), "the walk costs"),
        (lambda h, c, _: c.update(cost=float(c["cost"])), "must be an integer"),
        (lambda h, c, _: c.update(lower_bound=c["cost"] + 1), "not between"),
        (
            lambda h, c, _: c.update(walk=c["walk"] * 2, cost=2 * c["cost"], lower_bound=2 * c["cost"]),
            "no contradiction",
        ),
        (lambda h, c, _: c.update(encoding="mine"), "encoding"),
        (lambda h, c, _: c.update(proof="trust"), "proof system"),
        (lambda h, c, _: c.update(kind="subgraph"), "does not fit"),
        (lambda h, c, _: c.update(kind=[]), "no claim of kind"),
        (lambda h, c, _: c.update(status="optimal"), "must have the keys"),
        (lambda h, c, _: h.update(version=2), "version"),
        (lambda h, c, _: h.update(version=True), "version"),
        (lambda h, c, _: h.update(format="other"), "not a certificate"),
        (lambda h, c, _: h.update(claim=[]), "must be objects"),
        (lambda h, c, _: h.pop("options"), "must have the keys"),
        (lambda h, c, _: h.update(options={"colour": False}), "no option"),
        (lambda h, c, _: h.update(options={"start": "b"}), "another problem"),
        (lambda h, c, lines: lines.insert(1, ["odd", []]), "step 1 (line 2): the set is even"),
        (lambda h, c, lines: lines.insert(1, {}), "a step must be a list"),
        (lambda h, c, lines: lines.pop(-2), "branch is missing"),
        (lambda h, c, lines: lines.append(["end"]), "after the end mark"),
    ],
)
def test_each_forged_tour_is_rejected(change, reason):
    assert reason in forged(change)


def test_a_walk_must_keep_its_ends():
    def rotate(_header, claim, _lines):
        claim["walk"].append(claim["walk"].pop(0))

    assert "but the walk is at 'd'" in forged(rotate, start="d")
    assert "not at 'd'" in forged(lambda h, c, _: c["walk"].pop(), start="a", end="d")


def test_another_graphs_certificate_is_rejected():
    other = MixedGraph([("a", "b", 3)])
    assert "another problem" in certify.check(other, certify.solve(GRAPH).certificate).reason


def test_every_truncation_is_rejected():
    certificate = certify.solve(GRAPH).certificate
    assert all("truncated" in certify.check(GRAPH, certificate[:size]).reason for size in range(len(certificate) - 1))


@pytest.mark.parametrize("line", [b"[" * 100_000, b"[" + b"9" * 100_000 + b"]", b"\xff\xfe\x00", b'{"a":1,"a":1}'])
def test_hostile_lines_are_rejected(line):
    header = certify.solve(GRAPH).certificate.splitlines()[0]
    assert "line 2" in certify.check(GRAPH, header + b"\n" + line + b"\n").reason


def places(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(item, list | dict):
            yield from places(item)


def assert_true_if_valid(graph, lines):
    if result := certify.check(graph, brute.joined(lines)):
        best = brute.best_tour(graph)
        assert best is not None
        assert result.shown["lower_bound"] <= best <= result.shown["cost"]
    return result.valid


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from(["lp", "lp", "sat"]))
def test_whatever_passes_after_a_mutation_is_true(seed, engine):
    graph, chance = brute.random_graph(seed, 4, 7), random.Random(seed)
    original = brute.lines_of(certify.solve(graph, engine=engine).certificate)
    claim = original[0]["claim"]
    for _ in range(25):
        lines = copy.deepcopy(original)
        if chance.random() < 0.5:  # a longer walk makes room for a false bound
            lines[0]["claim"].update(
                walk=claim["walk"] * 2, cost=2 * claim["cost"], lower_bound=claim["cost"] + chance.randint(0, 2)
            )
        for _ in range(chance.randint(1, 2)):
            holder, key = chance.choice(list(places(lines)))
            value = holder[key]
            holder[key] = chance.choice(
                [value + 1, value - 1, -value, 0, 2 * value] if type(value) is int else [None, [], 1, value]
            )
            if chance.random() < 0.2:
                del holder[key]
        assert_true_if_valid(graph, lines)


def test_whatever_passes_for_a_changed_graph_is_true():
    verdicts = set()
    for seed in range(60):
        graph, chance = brute.random_graph(seed, 4, 7), random.Random(seed)
        lines = brute.lines_of(certify.solve(graph).certificate)
        for _ in range(20):
            links = list(graph.links)
            link = links[i := chance.randrange(len(links))]
            changes = [
                {"cost": chance.randrange(8)},
                {"back_cost": chance.randrange(8)},
                {"head": chance.choice(graph.vertices)},
                {"back_cost": None},
            ]
            links[i] = link._replace(**chance.choice(changes))
            changed, claim = graph.restricted_to(links), lines[0]["claim"]
            cost = sum(
                (links[number].back_cost or 0) if backwards else links[number].cost
                for number, backwards in claim["walk"]
            )
            header = lines[0] | {"problem": changed.fingerprint(), "claim": claim | {"cost": cost, "lower_bound": cost}}
            verdicts.add(assert_true_if_valid(changed, [header, *lines[1:]]))
    assert verdicts == {True, False}
