"""Positions and labels, unit disk graphs, and drawings without crossings."""

import networkx as nx
import pytest

import certify
from benchmarks.places_and_moves import KINDS, agrees
from certify.gadgets import Gadget, Problem, check_gadget
from certify.verify.places.theorem import misplacement_in
from reductions.errors import InputError
from tests.settling import forge

SQUARE = {"a": (0, 0), "b": (2, 0), "c": (2, 2), "d": (0, 2)}


def placed(edges, positions, ports="", **claim):
    pairs = [tuple(edge) for edge in edges.split()]
    return Gadget("vertex-cover", list(ports), edges=pairs, vertices=list(positions), positions=positions, claim=claim)


@pytest.mark.parametrize("kind", ["unit_disk", "drawing"])
def test_seeded_gadgets_agree_with_a_plain_search(kind):
    cases = list(map(KINDS[kind], range(30)))
    assert [misplacement_in(Gadget(**case.keys)) is None for case in cases] == [case.holds for case in cases]
    assert all(map(agrees, cases[:3]))


def test_a_refuted_unit_disk_names_the_pair():
    found = check_gadget(placed("ab bc cd", SQUARE, unit_disk=2)).counterexample
    assert (found["pair"], found["adjacent"], found["squared_distance"]) == (["a", "d"], False, "4")
    found = check_gadget(placed("ab bc cd da ac", SQUARE, unit_disk=2)).counterexample
    assert found["text"] == "The vertices a and c are adjacent, but their distance, sqrt(8), is more than 2."
    assert misplacement_in(placed("ab bc cd da aa", SQUARE, unit_disk=2)).fault == "loop"


def test_distances_are_exact():
    points = {"a": (0.1, 0.7), "b": (0.4, 1.1)}
    assert misplacement_in(placed("ab", points, unit_disk=0.5)) is None
    assert misplacement_in(placed("ab", points, unit_disk="0.49999999999999999999999")).fault == "far"


@pytest.mark.parametrize(
    ("edges", "more", "ports", "fault"),
    [
        ("ab bc cd da ac", {}, "abcd", None),
        ("ab bc cd da ac ca aa", {}, "adcb", None),
        ("ab bc cd da", {}, "acbd", "order"),
        ("ac bd", {}, "", "crossing"),
        ("ac", {"e": (1, 1)}, "", "on-edge"),
        ("ad", {"e": (0, 1)}, "", "on-edge"),
        ("ab ae", {"e": (3, 0)}, "", "on-edge"),
        ("ab ef", {"e": (1, 0), "f": (3, 0)}, "", "on-edge"),
        ("ab be", {"e": (3, 0)}, "abe", None),
        ("ab", {"e": (2, 2)}, "", "coincident"),
        ("ab bc cd da ae", {"e": (1, 1)}, "e", "enclosed"),
        ("ab bc cd da", {"e": (1, 1)}, "e", "enclosed"),
        ("ab bc cd", {"e": (1, 1)}, "aebc", None),
        ("ab cd", {}, "acbd", "order"),
        ("ab cd", {}, "abdc", None),
        ("ea eb ec ed", {"e": (1, 1)}, "abecd", None),
        ("ea eb ec ed", {"e": (1, 1)}, "abdc", "order"),
        ("ab bc ca ef fg ge", {"e": (5, 0), "f": (7, 0), "g": (7, 2)}, "abcefg", None),
        ("ab bc ca ef fg ge", {"e": (5, 0), "f": (7, 0), "g": (7, 2)}, "abcegf", "order"),
    ],
)
def test_the_drawing_itself(edges, more, ports, fault):
    found = misplacement_in(placed(edges, SQUARE | more, ports, planar="drawing"))
    assert (found and found.fault) == fault


def test_planar_true_is_about_the_graph_whatever_the_positions():
    result = check_gadget(placed("ac bd", SQUARE, planar=True))
    assert (result.verdict, "the edges a - c and b - d cross" in result.notes[0]) == ("proved", True)
    assert check_gadget(placed("ac bd", SQUARE, planar="drawing")).counterexample["vertices"] == list("acbd")


def test_the_vertices_of_a_grid_from_networkx_are_their_own_positions():
    grid = nx.grid_2d_graph(2, 3)
    gadget = Gadget("max-cut", [(0, 0)], source=grid, positions={v: v for v in grid}, claim={"unit_disk": 1})
    assert check_gadget(gadget).verdict == "proved"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"positions": {"a": [0, 0]}, "claim": {"unit_disk": 1}}, "there is none for 'b'"),
        ({"claim": {"planar": "drawing"}}, "it needs positions"),
        ({"positions": {"z": [0, 0]}}, "'z' is not in the gadget"),
        ({"positions": {"a": [0, 0, 0]}}, r"positions.a: expected \[x, y\]"),
        ({"positions": {"a": [0, "M"]}, "parameters": {"M": {}}}, "positions.a"),
        ({"positions": {"a": [0, float("nan")]}}, "positions.a"),
        ({"positions": [[0, 0]]}, "expected a table"),
        ({"positions": {1: [0, 0], "1": [1, 1]}, "vertices": [1]}, "listed twice"),
        ({"labels": {"a": 1}}, "labels.a: expected text"),
        ({"claim": {"unit_disk": 0}}, "above 0"),
        ({"claim": {"unit_disk": True}}, "above 0"),
    ],
)
def test_bad_places_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        Gadget("independent-set", ["a"], edges=[("a", "b")], **keys)


@pytest.mark.parametrize(("x", "distance"), [("sqrt(3)", 2), (1, "sqrt(2)")])
def test_a_root_is_refused_as_such(x, distance):
    with pytest.raises(InputError, match="rational"):
        Gadget("max-cut", edges=[("a", "b")], positions={"a": [0, 0], "b": [x, 0]}, claim={"unit_disk": distance})


def test_clauses_are_no_disks():
    with pytest.raises(InputError, match="not to clauses"):
        Gadget("sat", clauses=[["a"]], positions={"a": [0, 0], "C1": [0, 1]}, claim={"unit_disk": 1})


def test_a_class_may_keep_its_own_key_called_labels():
    class Labelled(Problem):
        keys = ("labels",)

        def build(self, data, network):
            network.variable("x", data.items("labels"))

    assert len(check_gadget(Gadget(Labelled, ["x"], labels=[3, 5, 7])).states) == 3


def test_places_are_part_of_the_statement(examples, write):
    text = (examples / "gadgets" / "unit-disk.toml").read_text()
    assert check_gadget(write("own.toml", text), "out").verdict == "proved"
    assert certify.check("own.toml", "out")
    for old, new in (
        ("[2, 3]", "[3, 3]"),
        ('"3/2"', "1.75"),
        ('"drawing"', "true"),
        ("ports", 'labels.a = "b"\nports'),
    ):
        assert "about something else" in certify.check(write("other.toml", text.replace(old, new)), "out").reason
    forge("out", manifest=lambda own: own["statement"]["gadgets"][0]["positions"].update(y=[2, 4]))
    assert "not the one that the evidence gives" in certify.check("out").reason
