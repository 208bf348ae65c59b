"""A king's graph or a grid as the host of a search."""

import pytest

import certify
from certify.gadgets import Gadget, check_gadget
from certify.synthesis import Wanted, synthesize
from reductions.errors import InputError


def wire(host, positions):
    search = {"minimize": "inner", "host": host, "induced": True}
    return Wanted("coloring", ["x", "y"], colors=2, claim={"relation": "x == y"}, search=search, positions=positions)


@pytest.mark.parametrize(("kind", "size"), [("kings", 1), ("grid", 3)])
def test_the_gadget_comes_with_positions_that_bear_out_its_edges(kind, size):
    result = synthesize(wanted := wire({kind: [3, 3]}, {"x": [0, 0], "y": [2, 2]}), "out")
    positions = result.gadget["positions"]
    assert (result.verdict, result.size, len(positions), positions["y"]) == ("proved", size, size + 2, [2, 2])
    assert "unit_disk" in check_gadget("out/gadget.toml").scope
    assert certify.check(wanted, "out")
    assert not certify.check(wire({kind: [3, 3]}, {"x": [0, 0], "y": [2, 0]}), "out")


def test_a_known_gadget_is_placed_by_its_positions():
    positions = {"x": [0, 0], "y": [2, 0]}
    known = Gadget(
        "coloring", ["x", "y"], colors=2, edges=[("x", "m"), ("m", "y")], positions=positions | {"m": [1, 1]}
    )
    assert synthesize(wire({"kings": [3, 2]}, positions), known=known).gadget["positions"]["s1_1"] == [1, 1]


@pytest.mark.parametrize(
    ("host", "positions", "message"),
    [
        ({"kings": [2, 2]}, {"x": [0, 0]}, "say where 'y' lies"),
        ({"kings": [2, 2]}, {"x": [0, 0], "y": [0, 0]}, "is there too"),
        ({"kings": [2, 2]}, {"x": [0, 0], "y": [0.5, 1]}, r"whole points from \[0, 0\] to \[1, 1\]"),
        ({"kings": [2, 2]}, {"z": [0, 0]}, "not 'z'"),
        ({"kings": [2, 2], "grid": [2, 2]}, {}, "expected edges"),
        ({"grid": [10**9, 10**9]}, {}, "past the limit"),
        ({"grid": [-1, -2]}, {}, "one or more"),
        ([("x", "y")], {"x": [0, 0]}, "they go with a host"),
    ],
)
def test_bad_hosts_are_refused(host, positions, message):
    with pytest.raises(InputError, match=message):
        wire(host, positions)
