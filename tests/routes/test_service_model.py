"""What a graph says of services and limits."""

from decimal import Decimal

import pytest

import certify
from certify import InputError, MixedGraph
from certify.readers.json_format import from_document, loads
from certify.writers.json_text import document_text, to_document
from reductions.problems.tours import quick_tour
from reductions.problems.u_turns import without_u_turns

EDGES = [("a", "b", 3, 4), ("b", "c", 1)]
VARIANTS = [
    {"services": [{"link": 0, "deadhead": "1.5"}]},
    {"services": [{"link": 0, "deadhead": [1, 2]}]},
    {"services": [{"link": 0, "passes": 2}]},
    {"services": [{"link": 0, "serve": "forward"}]},
    {"services": [{"link": 0, "serve": "backward"}]},
    {"services": [{"link": 0, "serve": "both"}]},
    {"services": [{"link": 0, "demand": "0.5"}], "capacity": 1},
    {"capacity": 1},
    {"max_cost": 1},
    {"max_cost": "1.5"},
    {"vehicles": 1},
]


def test_each_field_changes_the_hash_and_survives_a_file():
    graphs = [MixedGraph(EDGES, **own) for own in [{}, *VARIANTS]]
    assert len({graph.fingerprint() for graph in graphs}) == len(graphs)
    for graph in graphs:
        assert from_document(loads(document_text(to_document(graph)))).fingerprint() == graph.fingerprint()


def test_defaults_that_are_spelled_out_change_nothing():
    service = {"link": 0, "deadhead": [3, 4], "passes": "1.0", "serve": " Either", "demand": ""}
    assert MixedGraph(EDGES, services=[service]).fingerprint() == MixedGraph(EDGES).fingerprint()
    assert not MixedGraph(EDGES, services=[{"link": 0, "passes": 0}]).links[0].required


def test_deadhead_costs_follow_the_unit_and_limits_do_not():
    graph = MixedGraph(EDGES, services=[{"link": 0, "deadhead": "1.26"}], max_cost="9.99", u_turn_cost="0.001")
    assert [graph.cost_of(graph.links[0], 1, served) for served in (False, True)] == [1260, 4000]
    assert (graph.rounded(1).services[0].deadheads, graph.rounded(1).max_cost) == ((13, 13), Decimal("9.99"))


@pytest.mark.parametrize("variant", VARIANTS)
def test_what_counts_passes_refuses_them(variant):
    with pytest.raises(InputError, match="takes no trips"):
        quick_tour(MixedGraph(EDGES, **variant))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"services": [{"link": 0, "passes": "1.5"}]}, r"edges\[0\]: the number of passes must be a whole number"),
        ({"services": [{"link": 0, "passes": 101}]}, "from 0 to 100"),
        ({"services": [{"link": 0, "demand": -1}]}, "the demand -1 is negative"),
        ({"services": [{"link": 0, "deadhead": "x"}]}, "the deadhead cost 'x' is not a finite number"),
        ({"services": [{"link": 0, "serve": "left"}]}, "must be one of either"),
        ({"services": [{"link": 2, "serve": "backward"}]}, "against its direction"),
        ({"services": [{"link": 3}]}, "there is no link 3"),
        ({"services": [{"link": 0}, {"link": 0}]}, "listed before"),
        ({"services": [{"link": 0, "load": 1}]}, "expected an object with link"),
        ({"vehicles": 0}, "from 1 to"),
    ],
)
def test_bad_fields_are_named(given, message):
    with pytest.raises(InputError, match=message):
        MixedGraph(EDGES, [("c", "a", 1)], **given)


def test_u_turns_stay_allowed_at_dead_ends_alone():
    assert set(without_u_turns(MixedGraph(EDGES)).turns) == {(0, "b", 0), (1, "b", 1)}
    barrier = MixedGraph(EDGES, turns=[(0, "b", 1, None)])
    assert set(without_u_turns(barrier).turns) == {(0, "b", 1), (1, "b", 1)}
    assert certify.solve(without_u_turns(MixedGraph(EDGES, optional=[1]))).cost == 9
