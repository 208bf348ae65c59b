"""Reconfiguration: the moves between the solutions of a gadget."""

import pytest

import certify
from benchmarks.places_and_moves import KINDS, agrees
from certify.gadgets import Gadget, Line, Problem, check_gadget
from reductions.errors import InputError
from tests.settling import forge

PATH = [("x", "a"), ("a", "b"), ("b", "y")]


@pytest.mark.parametrize("move", ["change", "slide", "jump"])
def test_seeded_gadgets_agree_with_a_plain_search(move):
    assert all(agrees(KINDS[move](seed)) for seed in range(6))


def test_an_and_gadget_that_lacks_an_edge_shows_the_way_out(cli, examples, write):
    text = (examples / "gadgets" / "sliding-and.toml").read_text().replace(', ["b_in", "c_in"]', "")
    found = cli("gadget", write("broken.toml", text), "--json").json["counterexample"]
    assert found["moves"] == [{"from": "a_in", "to": "a"}, {"from": "c", "to": "c_in"}]
    assert (found["ports"], len(found["sequence"])) == ({"a": 1, "b": 0, "c": 0}, 3)
    assert "move 2: a token goes from c to c_in" in cli("gadget", "broken.toml").out


def test_a_frozen_colouring_is_not_joined_to_its_mirror_image():
    keys = {"colors": 3, "edges": [("x", "a"), ("a", "b"), ("b", "x")], "reconfiguration": {"move": "change"}}
    found = check_gadget(Gadget("coloring", ["x"], claim={"connected": True}, **keys)).counterexample
    assert (found["solution"], found["other_solution"]) == ({"x": 0, "a": 1, "b": 2}, {"x": 0, "a": 2, "b": 1})
    result = check_gadget(Gadget("coloring", ["x"], claim={"connected": False}, **keys))
    assert (result.verdict, result.states[0]["components"]) == ("proved", 2)


@pytest.mark.parametrize(("move", "verdict"), [("slide", "refuted"), ("jump", "proved")])
def test_a_token_slides_only_along_an_edge(move, verdict):
    moves = {"move": move, "start": ["a"]}
    keys = {"edges": [("a", "b"), ("x", "c")], "reconfiguration": moves, "claim": {"reachable": True}}
    assert check_gadget(Gadget("independent-set", ["x"], **keys)).verdict == verdict


def test_the_helpers_of_a_class_take_no_moves_and_its_folder_checks():
    class Either(Problem):
        def build(self, data, network):
            network.require_any([network.any_of([network.variable(name).true for name in "xy"]).true])

    moves = {"move": "change", "start": {"x": 1, "y": 0}}
    gadget = Gadget(Either, ["x", "y"], reconfiguration=moves, claim={"reachable": "x or y"})
    assert [own["distance"] for own in check_gadget(gadget, "out").states] == [2, 0, 1]
    assert certify.check(gadget, "out")


class Puzzle(Problem):
    """Tokens may lie anywhere, so no constraint shows the edges."""

    keys = ("edges",)

    def build(self, data, network):
        data.edges()
        for name in data.vertices():
            network.variable(name)


class DrawnPuzzle(Puzzle):
    def build(self, data, network):
        super().build(data, network)
        network.lines += [Line(edge.tail, edge.head) for edge in data.edges()]


@pytest.mark.parametrize(
    "keys",
    [
        {"reconfiguration": {"move": "slide", "start": ["x"]}, "claim": {"reachable": "x and not y"}},
        {"positions": {"x": [0, 0], "y": [5, 0]}, "claim": {"unit_disk": 1}},
    ],
)
def test_the_graph_of_a_class_is_that_of_its_edges(keys):
    with pytest.raises(InputError, match="not that of its edges"):
        Gadget(Puzzle, ["x", "y"], edges=[("x", "y")], **keys)
    with pytest.raises(InputError, match="as a list"):
        Gadget(Puzzle, ["x", "y"], edges=zip("x", "y"), **keys)
    assert check_gadget(Gadget(DrawnPuzzle, ["x", "y"], edges=[("x", "y")], **keys)).verdict == "refuted"
    with pytest.raises(InputError, match="'alone'"):
        Gadget(DrawnPuzzle, ["x", "y"], edges=[("x", "y")], vertices=["alone"], **keys)


def test_too_many_solutions_are_unknown(monkeypatch):
    monkeypatch.setattr("certify.verify.table.states.MAX_LISTED", 5)
    gadget = Gadget("vertex-cover", edges=PATH, reconfiguration={"move": "change"}, claim={"connected": True})
    assert check_gadget(gadget).verdict == "unknown"


@pytest.mark.parametrize(
    ("moves", "claim", "message"),
    [
        (None, {"connected": True}, r"needs \[reconfiguration\]"),
        ({"move": "change"}, {"reachable": "x"}, "needs reconfiguration.start"),
        ({"move": "change"}, {"connected": "yes"}, "expected true or false"),
        ({"move": "change"}, {"start": ["x"]}, "belongs under"),
        ({"move": "slid"}, {}, "did you mean 'slide'"),
        ({"move": "slide"}, {}, "tokens is missing"),
        ({"move": "jump", "tokens": 5}, {}, "from 0 to 4"),
        ({"move": "change", "tokens": 1}, {}, "goes with slide and jump"),
        ({"move": "slide", "tokens": 2, "start": ["x"]}, {}, "it is 2, but start has 1"),
        ({"move": "slide", "start": ["x", "x"]}, {}, "listed twice"),
        ({"move": "slide", "start": ["z"]}, {}, "'z' is no variable"),
        ({"move": "slide", "start": {"x": 2}}, {}, "cannot be 2"),
        ({"move": "change", "start": {"x": 1}}, {}, "no value for 'a'"),
        ({"move": "slide", "start": ["a", "b"]}, {}, "no solution; see 'a', 'b'"),
    ],
)
def test_bad_moves_are_refused(moves, claim, message):
    with pytest.raises(InputError, match=message):
        check_gadget(Gadget("independent-set", ["x"], edges=PATH, reconfiguration=moves, claim=claim))


def test_a_start_has_the_value_of_a_vertex_and_not_that_of_its_port():
    with pytest.raises(InputError, match="not that of its port"):
        Gadget("dominating-set", ["x"], edges=PATH, reconfiguration={"move": "slide", "start": {"x": 2, "b": 1}})


def test_tokens_need_a_graph_over_0_and_1():
    with pytest.raises(InputError, match="0 or 1"):
        Gadget("coloring", colors=3, edges=PATH, reconfiguration={"move": "jump", "tokens": 1})
    with pytest.raises(InputError, match="undirected graph"):
        Gadget("sat", clauses=[["a", "b"]], reconfiguration={"move": "slide", "tokens": 1})


def test_moves_are_part_of_the_statement_and_no_solution_can_be_hidden(examples, write):
    text = (examples / "gadgets" / "sliding-and.toml").read_text()
    assert check_gadget(write("own.toml", text), "out").verdict == "proved"
    assert certify.check("own.toml", "out")
    for old, new in (('"slide"', '"jump"'), ('start = ["a_in"', 'start = ["a"'), ("a and b", "a or b")):
        assert "about something else" in certify.check(write("other.toml", text.replace(old, new)), "out").reason
    forge("out", evidence=lambda cases: min(cases["gadget"]["witnesses"].values(), key=len).pop())
    assert "may be missing" in certify.check("out").reason
