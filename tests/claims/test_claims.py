import json
from itertools import islice
from pathlib import Path

import pytest

import planted
from certify.claims import changes, hardness
from certify.claims.catalogue import CLAIMS
from certify.claims.claim import Claim, Part, Plan, implication
from certify.claims.settled import Settled, SettledPart
from certify.evidence.outcome import Outcome
from certify.evidence.sweep import examined, key_of, sweep
from certify_encodings.terms import ascending, variables

REFUTED = {"lemma-1", "lemma-8", "lemma-8-paper-gadgets", "remark-gadget-size", "remark-closing-bound"}


STORED_PARTS = json.loads((Path(__file__).parents[1] / "fixtures" / "parts.json").read_text())


def sample(name, part, size):
    """A part that stored folders name must keep its cases. Add the digest of a new part to the fixture."""
    cases = list(part.cases())
    assert key_of(cases) == STORED_PARTS[f"{name}/{part.name}"]
    return cases[:: max(1, len(cases) // size)]


@pytest.mark.parametrize("name", CLAIMS)
def test_each_claim_on_a_sample_of_its_cases(name):
    claim, plan = CLAIMS[name], CLAIMS[name].plans[-1]
    size = 400 if name in REFUTED else 40
    parts = [SettledPart(part, sweep(part.examine, sample(name, part, size))) for part in plan.parts(False)]
    expected = (
        "cited" if name == "theorem-1" else "refuted" if name in REFUTED else "proved" if plan.all_sizes else "verified"
    )
    assert Settled(claim, plan, parts).verdict == expected


def test_the_thorough_scope_has_every_labelled_graph():
    graphs = CLAIMS["theorem-2"].plans[-1].parts(True)[-1].cases()
    assert sum(len(graph.vertices) == 6 for graph in graphs) == 4096


@pytest.mark.parametrize(
    ("name", "part", "plant"),
    [
        ("proposition-1", 0, planted.duplication_left_open),
        ("proposition-1", 1, planted.duplication_left_open),
        ("proposition-1", 1, planted.checksum_with_a_dropped_arc),
        ("lemma-1-corrected", 0, planted.join_without_its_double_arc),
        ("lemma-1-uses", 1, planted.duplication_left_open),
        ("theorem-2", 2, planted.equal_edge_numbers),
        ("mcpp-gadgets", 0, planted.heavy_arc_dropped),
        ("mcpp-gadgets", 0, planted.standard_arc_made_heavy),
        ("mcpp-gadgets", 0, planted.states_swapped),
        ("theorem-3", 0, planted.m_too_small),
        ("theorem-3", 1, planted.threshold_off_by_one),
        ("lemma-2", 0, planted.pairs_not_enforced),
        ("lemma-3", 0, planted.pieces_left_unbalanced),
        ("theorem-4", 0, planted.double_arcs_counted_once),
        ("lemma-4", 0, planted.first_tour_never_returns),
        ("lemma-5", 0, planted.forbidden_pair_missing),
        ("lemma-5", 1, planted.forbidden_pair_missing),
        ("lemma-5", 1, planted.turning_round_costs_one),
        ("lemma-6", 0, planted.forbidden_pair_missing),
        ("theorem-5", 0, planted.double_arcs_counted_once),
        ("lemma-7", 0, planted.gadgets_glued_into_a_clique),
        ("remark-pbs-gadget-widths", 0, planted.duplication_left_open),
        ("remark-gadget-size-corrected", 0, planted.standard_arc_made_heavy),
    ],
)
def test_a_damaged_construction_gives_a_counterexample(name, part, plant, monkeypatch):
    plant(monkeypatch)
    part = CLAIMS[name].plans[-1].parts(False)[part]
    assert any(examined(part.examine, case)[0].failure for case in part.cases())


def test_false_width_bounds_give_counterexamples(monkeypatch):
    monkeypatch.setattr(
        "certify.claims.pathwidths._replaced", lambda *_: [[(u, v) for u in "abcdefgh" for v in "abcdefgh"]]
    )
    monkeypatch.setattr("certify.claims.remarks._expanded", lambda *_: [(u, v) for u in range(7) for v in range(u)])
    for name in ("lemma-8-corrected", "remark-mcpp-gadget-widths"):
        (part,) = CLAIMS[name].plans[-1].parts(False)
        assert sweep(part.examine, islice(part.cases(), 1)).failures == 1


def theorem_2():
    return hardness.theorem_2_test(), CLAIMS["theorem-2"].plans[-1].parts(False)[2].cases()


def theorem_3():
    return hardness.theorem_3_test(False), hardness.of_theorem_form(3, 3)


def lemma_6():
    return changes.lemma_6_test(), changes.graphs_with_tours(3, 2, (1,))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("plant", "setting", "most_links"),
    [
        (planted.equal_edge_numbers, theorem_2, 6),
        (planted.checksum_with_a_dropped_arc, theorem_2, 1),
        (planted.choice_that_is_a_duplication, theorem_2, 1),
        (planted.duplication_left_open, theorem_2, 0),
        (planted.bags_that_keep_everything, theorem_2, 4),
        (planted.heavy_arc_dropped, theorem_3, 2),
        (planted.standard_arc_made_heavy, theorem_3, 1),
        (planted.edge_made_an_arc, theorem_3, 5),
        (planted.states_swapped, theorem_3, 2),
        (planted.m_too_small, theorem_3, 1),
        (planted.threshold_off_by_one, theorem_3, 1),
        (planted.forbidden_pair_missing, lemma_6, 1),
        (planted.last_pass_removable, lemma_6, 2),
        (planted.turning_round_costs_one, lemma_6, 3),
    ],
)
def test_planted_faults_are_caught_with_a_minimal_counterexample(plant, setting, most_links):
    with pytest.MonkeyPatch.context() as patch:
        plant(patch)
        test, cases = setting()
        found = test.run(cases).counterexample
        with pytest.raises(AssertionError):
            test.replay(found.path)
        assert all(found.kind not in examined(test.examine, less)[0].tags for less in test.smaller(found.instance))
    graph = found.instance[0] if isinstance(found.instance, tuple) else found.instance
    assert len(next(getattr(graph, name) for name in ("links", "arcs", "edges") if hasattr(graph, name))) <= most_links
    setting()[0].replay(found.path)


def test_nothing_holds_vacuously():
    (x,) = variables("x")
    parts = [
        Part("", "", lambda: [0], lambda _: Outcome(failure=implication("empty", ascending(1, x, 0), ascending(x, 0)))),
        Part("", "", lambda: [0], lambda _: Outcome(["yes"]), ["yes", "no"]),
        Part("", "", list, lambda _: Outcome()),
    ]
    assert {
        Settled(Claim("c", "", []), Plan(list, True), [SettledPart(p, sweep(p.examine, p.cases()))]).verdict
        for p in parts
    } == {"unknown"}
