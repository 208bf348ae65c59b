import re
import subprocess
from collections import Counter
from itertools import chain
from pathlib import Path

import pytest
from exported import Package

from certify.gadgets import Family, check_gadget, read_gadget
from certify.statements.pieces import amount, vertices_in
from certify.verify.paper.pbs_gadgets import as_family
from reductions.problems.problem import links_in

EXAMPLES = Path(__file__).parents[2] / "examples" / "families"


def example(name, **changes):
    return Family(**read_gadget(EXAMPLES / f"{name}.toml").document() | changes)


def path(claim, **more):
    step = {"edges": [["y", "z"]], "moves": {"y": "z"}}
    return Family("coloring", ["x", "y"], **{"colors": 2, "edges": [["x", "y"]], "step": step, "claim": claim} | more)


def pairs(relation, **more):
    steps = [
        {"counter": "m", "arcs": [["u", "v", 2], ["v", "u"]], "forbidden_pairs": [[0, 1]], "adds": {"out": 0}},
        {"counter": "n", "arcs": [["v", "u", -1], ["v", "u"]], "double_arcs": [[0, 1]], "adds": {"back": 0}},
    ]
    possible = "out - m <= u - out + 2 * back <= 0 and v == -u"
    invariant = {"possible": possible, "value": "2 * out - back"}
    return Family("pbs", ["u", "v"], **{"step": steps, "invariant": invariant, "claim": {"relation": relation}} | more)


def doubled(relation, **more):
    steps = [
        {"counter": "m", "arcs": [["u", "v"]], "adds": {"taken": 0}},
        {"counter": "n", "arcs": [["v", "u"], ["v", "u"]], "double_arcs": [[0, 1]], "adds": {"back": 0}},
    ]
    invariant = {"possible": "u == taken - 2 * back and v == -u", "value": 0}
    return Family("pbs", ["u", "v"], **{"step": steps, "invariant": invariant, "claim": {"relation": relation}} | more)


def shifts(relation, **more):
    """The order of the steps matters: one sets p, and the other clears it."""
    steps = [
        {"counter": "on", "clauses": [["q"]], "moves": {"p": "q"}},
        {"counter": "off", "clauses": [["-q"]], "moves": {"p": "q"}},
    ]
    return Family("sat", ["p"], clauses=[["p"]], step=steps, claim={"relation": relation, **more})


ARITHMETIC = (
    "x + n * (0.5 if x else 2) + (n // -3 - (-n) // 3) + (n % -4 + (-n) % 4) + abs(n / 2 - 3) - "
    "max(n / 2 - 3, 3 - n / 2)"
    " + (n / 2) // 1 - n // 2 + n % 1.5 - (2 * n % 3) / 2 + (x + 1) ** 3 - 7 * x - 1 + (x / 2) ** 3 - x / 8"
    " + min(n, 2, 5 - x) - (n if 0 <= n < 2 else 2) + abs(-n) - n + ((n > 3) == (n / 2 >= 2)) - (x in (0, 1) or false)"
)
PROVED = {
    "later": lambda: path({"relation": "true", "from": 1}, colors=3),
    "period": lambda: path({"relation": "(x == y) == (n % 2 == 1)"}),
    "qubo": lambda: Family(
        "qubo", ["x"], terms=[["x", 1]], step={"terms": [["x", "a", -1.5], [2]]}, claim={"value": ARITHMETIC}
    ),
    "max-sat": lambda: Family(
        "max-sat",
        ["x"],
        clauses=[["x"]],
        step={"clauses": [["a"], ["-a", "x"], []], "weights": [2, 3, 7]},
        claim={"value": "x + n * (3 + 2*x)", "relation": "x", "possible": "true"},
    ),
    "vertex-cover": lambda: Family(
        "vertex-cover",
        ["x"],
        weights={"x": "1/3"},
        step={
            "edges": [["x", "v"], ["v", "w"], ["l", "l"]],
            "weights": {"v": -2},
            "fixed": {"w": 1},
            "adds": {"leaves": "v"},
        },
        claim={"possible": "x or sum(leaves) == len(leaves)", "value": "x / 3 + 2 * n - 2 * leaves"},
    ),
    "exactly-one": lambda: Family(
        "exactly-one",
        ["x", "y"],
        clauses=[["x"], ["-y"]],
        step={"clauses": [["x", "z"]], "moves": {"x": "y", "y": "x"}},
        last={"clauses": [["x", "t", "u", "u"]], "moves": {"y": "t"}, "ports": ["y"]},
        claim={"relation": "y == n % 2"},
    ),
    "not-all-equal": lambda: Family(
        "not-all-equal", [], step={"clauses": [["a", "-b", "a"]], "adds": {"g": "a"}}, claim={"relation": "true"}
    ),
    "colors in groups": lambda: Family(
        "coloring",
        ["hub"],
        colors=3,
        edges=[["hub", "a"], ["a", "b"]],
        fixed={"hub": 0, "b": 1},
        adds={"g": "a"},
        step={"edges": [["hub", "a"], ["a", "b"]], "fixed": {"b": 1}, "adds": {"g": "a"}},
        last={"edges": [["hub", "c"]], "adds": {"end": "c"}, "ports": []},
        invariant={"possible": "hub == 0 and g == 2 * len(g)"},
        claim={"relation": "g == 2 * n + 2 and end > 0"},
    ),
    "names": lambda: Family(
        "max-cut",
        ["end", "size", "fun"],
        edges=[["end", "G"], ["G", "size"], ["1", "1"], ["a-/b", "«»"], ["λ", "Vertex"]],
        step={"edges": [["end", "step"], ["step", "side"]], "moves": {"size": "side"}, "counter": "edges"},
        claim={"value": "2 * edges + 3 + (ports[0] == size) # -/"},
    ),
    "pairs of arcs": lambda: pairs("0 <= out - 2 * back <= m - out"),
    "duplication": lambda: as_family("duplication"),
    "checksum": lambda: as_family("checksum"),
}
REFUTED = {
    "too late to build": lambda: path({"relation": "(x == y) == (n % 2 == 1) or n == 10000000"}),
    "by a wrong invariant": lambda: path({"relation": "x != y"}, invariant={"possible": "x != y"}),
    "group by tables": lambda: example("parity", claim={"relation": "p == sum(bits) % 2 and sum(bits) < 7"}),
    "group by the invariant": lambda: example("selector", claim={"relation": "inputs <= 1 or inputs == 5000"}),
    "order of steps": lambda: shifts("p == (off == 0)"),
    "arcs by the invariant": lambda: doubled("taken == back"),
    "arcs by tables": lambda: doubled("taken == back", invariant=None),
    "an empty group": lambda: pairs("out == 2 * back + 1", invariant={"possible": "true", "value": 0}),
}


def exported(cli, family, verdict):
    assert check_gadget(family, "evidence").verdict == verdict
    package = Package(cli, "evidence")
    assert not package.is_native
    assert ("def Statement : Prop := ¬ Claim" in package.statement) == (verdict == "refuted")
    package.build()
    assert_members_agree(package, family)
    return package


def assert_members_agree(package, family):
    """The numbers in each list of a member in Lean are those of the member that Python glues, vertex by vertex."""
    sizes = [2, 1][: len(family.steps)]
    member = family.glued(sizes)
    pieces = [family.first, *(step for step, size in zip(family.steps, sizes) for _ in range(size)), family.last]
    names = [
        f"{v}_{i}" if i else v for i, own in enumerate(pieces) for v in vertices_in(own.data) if v not in own.glued
    ]
    assert sorted(names) == sorted(vertices_in(member.data))
    data, lists = member.data, {}
    for ends, weight in links_in(data):
        signed = [str(own).lower() for v, sign in ends for own in (names.index(v), *[sign] * ("clauses" in data))]
        key = next(own for own in ("edges", "clauses", "terms") if own in data)
        lists.setdefault(key, []).extend([*signed, *[amount(weight)] * (family.kind.weighs == "links")])
    if family.problem == "pbs":
        lists["arcs"] = [own for u, v, weight in data["arcs"] for own in (names.index(u), names.index(v), weight)]
        lists |= {"doubleArcs": [*chain(*data["double_arcs"])], "forbiddenPairs": [*chain(*data["forbidden_pairs"])]}
    steps = "2" if len(sizes) == 1 else "[.{1}, .{0}, .{0}]".format(*family.counters)
    lines = [f"#eval IO.println (toString (member {steps}).{key})" for key in ("size", *lists)]
    text = "\n".join(["import Statement", *lines])
    run = subprocess.run(
        ["lake", "env", "lean", "--stdin"], cwd=package.path, input=text, capture_output=True, text=True
    )
    printed = [Counter(re.findall(r"[-\w/]+", line)) for line in run.stdout.splitlines()]
    assert printed == [Counter(map(str, own)) for own in ([len(names)], *lists.values())]


@pytest.mark.parametrize("file", sorted(EXAMPLES.glob("*.toml")), ids=lambda own: own.stem)
def test_the_examples_build(file, cli):
    package = exported(cli, read_gadget(file), "refuted" if file.stem == "tug-of-war" else "proved")
    assert package.statement.count("\n") <= 80


@pytest.mark.parametrize("name", PROVED)
def test_a_proved_family_builds(name, cli):
    exported(cli, PROVED[name](), "proved")


@pytest.mark.parametrize("name", REFUTED)
def test_a_refuted_family_builds(name, cli):
    exported(cli, REFUTED[name](), "refuted")


def test_a_false_statement_does_not_build(cli):
    package = exported(cli, example("wire"), "proved")
    package.fails_with("(G.y, a), (a, z)", "(G.y, a), (G.x, z)")
    package.fails_with("n + 1 + (if", "n + 2 + (if")


def test_a_claim_that_begins_too_early_does_not_build(cli):
    package = exported(cli, PROVED["later"](), "proved")
    proof = package.path / "Proof.lean"
    proof.write_text(proof.read_text(encoding="utf-8").replace("least := 1", "least := 0"), encoding="utf-8")
    package.fails_with("1 ≤ n →", "")


def test_a_true_claim_is_not_refuted(cli):
    package = exported(cli, example("tug-of-war"), "refuted")
    package.fails_with("[(40, ())]", "[(39, ())]", "Proof.lean")
    package.fails_with("⟩, -40)", "⟩, -39)", "Proof.lean")
