"""A problem as reductions define it, as the problem of a gadget."""

import json
from itertools import product
from pathlib import Path

import networkx as nx
import pytest

import certify
from certify.gadgets import Gadget, check_gadget
from certify.reductions import Problem, read_problem
from certify.synthesis import Wanted
from reductions.errors import InputError
from tests.settling import forge

# Each is also run by Python itself. They meet every operator, and fail in every way that an expression can.
CONDITIONS = [
    "all(f(v) != f(g(v)) or b(v) for v in V)",
    "any(b(v) and f(v) > w(v) for v in V if g(v) != v)",
    "next(f(v) for v in V if b(v)) == 1",
    "not any(b(v) for v in V) or min(f(v) - w(v) for v in V if b(v)) < 0",
    "max(f(v) * w(v) for v in V if not b(v)) >= 2",
    "any(b(v) or next(f(u) for u in V if b(u) and u > v) for v in V)",
    "all(b(v) and min(u for u in V if f(u) == 2) <= v for v in V if f(v)) or all(b(v) for v in V)",
    "sum(i for v in V for i in range(f(v), 3) if b(v)) % 3 == 1",
    "all(h(f(v)) for v in V if b(v))",
    "sum(2 ** (f(v) - 1) for v in V if b(v)) in (1, 3)",
    "all(distinct(f(v), w(v), b(v)) or g(g(v)) == v for v in V)",
    "sum(abs(f(v) - 2) // 2 if b(v) else max(x for x in (f(v), w(v))) for v in V) == len(V)",
    "all(implies(b(v), twice(f(v)) > min(w(v), 1)) for v in V)",
]


def holds_in_python(condition, f, g, b):
    def h(bit):
        return {0: 0, 1: 1}[bit]

    names = {"V": range(2), "f": f.__getitem__, "g": g.__getitem__, "b": b.__getitem__, "w": [2, 1].__getitem__, "h": h}
    names |= {
        "distinct": lambda *xs: len(set(xs)) == len(xs),
        "twice": lambda x: 2 * x,
        "implies": lambda p, q: not p or q,
    }
    if "**" in condition and any(own and not value for own, value in zip(b, f)):
        return False  # Python would give a float
    try:
        return bool(eval(condition, names))
    except (StopIteration, ValueError, KeyError, RuntimeError):
        return False


@pytest.mark.parametrize("condition", CONDITIONS)
def test_conditions_mean_what_they_do_in_python(condition):
    problem = Problem(
        instance={"V": "set", "w": "V -> int", "h": "bool -> bool"},
        solution={"f": "V -> int", "g": "V -> V", "b": "V -> bool"},
        define={"twice(x)": "2 * x"},
        conditions=[condition],
    )
    instance = {"V": ["q", "p"], "w": [["q", 2], ["p", 1]], "h": [1]}
    ports = [f"{function}_{v}" for function in "fgb" for v in "qp"]
    states = check_gadget(Gadget(problem, ports, instance=instance, domains={"f": 3})).states
    found = {tuple({"q": 0, "p": 1}.get(own, own) for own in state["ports"].values()) for state in states}
    tried = product(range(3), range(3), *[range(2)] * 4)
    assert found == {own for own in tried if holds_in_python(condition, own[:2], own[2:4], own[4:])}
    assert 0 < len(found) < 144


def test_a_shipped_problem_gives_the_table_of_the_catalogue():
    graph = nx.diamond_graph()
    ours = check_gadget(Gadget(read_problem("3-coloring"), [0, 3], source=graph), count=True)
    assert ours.states == check_gadget(Gadget("coloring", [0, 3], source=graph, colors=3), count=True).states


def test_a_search_does_not_take_a_problem_for_its_namesake_in_the_catalogue():
    problem = Problem(name="SAT", instance={"V": "set"}, solution={"b": "V -> bool"}, conditions=["false"])
    with pytest.raises(InputError, match="only has the name of sat"):
        Wanted(problem, ["x"], claim={"relation": "x"}, search={"minimize": "inner"})


def test_an_instance_is_not_given_beside_an_empty_graph():
    with pytest.raises(InputError, match="the source gives this"):
        Gadget(
            read_problem("3-coloring"),
            source=nx.Graph(),
            instance={next(iter(read_problem("3-coloring").instance)): []},
        )


def test_a_wrong_port_is_told_the_variables():
    with pytest.raises(InputError, match="'color_a' is no variable of this instance; it has 'a'"):
        Gadget(read_problem("3-coloring"), ["color_a"], edges=[("a", "b")])


def test_the_folder_holds_the_content_of_the_file(examples, write):
    gadget = write("ring.toml", (examples / "own-problems" / "perfect-code-ring.toml").read_text())
    definition = write("perfect-code.toml", text := (examples / "own-problems" / "perfect-code.toml").read_text())
    assert check_gadget(gadget, "out").verdict == "proved"
    assert certify.check(gadget, "out")
    definition.write_text(text.replace("== 1", ">= 1"))
    assert "its definition is" in certify.check(gadget, "out").reason
    definition.unlink()
    assert certify.check("out")
    assert "perfect-code" not in json.dumps(json.loads(Path("out/manifest.json").read_text())["statement"])
    forge("out", manifest=lambda own: own["statement"]["gadgets"][0].update(problem="ring.toml"))
    assert "can stand only in a gadget file" in certify.check("out").reason


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("clique", {"edges": [("a", "b")]}, "instance.k is missing"),
        ("clique", {"edges": [("a", "b")], "instance": {"k": 1, "Vertex": []}}, "instance.Vertex"),
        ("clique", {"edges": [("a", "b")], "instance": {"k": 1}, "colors": 3}, "unknown key 'colors'"),
        ("clique", {"edges": [("a", "a")], "instance": {"k": 1}}, "is a loop"),
        ("max-cut", {"edges": [("a", "b", -1)], "instance": {"k": 1}}, r"it breaks promise\[0\]"),
        ("hamiltonian-cycle", {"edges": [("a", "b")]}, "domains.time is missing"),
        ("sat", {"clauses": [["a"]], "claim": {"planar": True}}, "needs a problem on one graph"),
    ],
)
def test_bad_instances_are_refused(name, keys, message):
    with pytest.raises(InputError, match=message):
        Gadget(read_problem(name), **keys)
