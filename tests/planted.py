"""Faults planted in the constructions, each with the claim that must catch it."""

from importlib import import_module

from reductions.paper import mcpp_gadgets, pbs_gadgets
from reductions.paper.pbs_gadgets import Piece

CLIQUE, HEAVY, CHANGES, JOINING, SPLITTING = (
    import_module(f"reductions.paper.{name}")
    for name in ("clique_to_pbs", "pbs_to_mcpp", "mcpp_to_pbs", "joining", "splitting")
)


def wrap(patch, owner, name, change):
    original = getattr(owner, name)
    patch.setattr(owner, name, lambda *arguments: change(original(*arguments)))


def equal_edge_numbers(patch):
    wrap(patch, CLIQUE, "edge_numbers", lambda numbers: dict.fromkeys(numbers, 1))


def checksum_with_a_dropped_arc(patch):
    left, right = pbs_gadgets.CHECKSUM.repeated
    patch.setattr(
        pbs_gadgets, "CHECKSUM", pbs_gadgets.CHECKSUM._replace(repeated=(left._replace(path=left.path[:-1]), right))
    )


def choice_that_is_a_duplication(patch):
    patch.setattr(CLIQUE, "choice", pbs_gadgets.duplication)


def duplication_left_open(patch):
    patch.setattr(pbs_gadgets, "DUPLICATION", pbs_gadgets.DUPLICATION._replace(closing=Piece()))


def join_without_its_double_arc(patch):
    patch.setattr(
        JOINING.Assembly,
        "result",
        lambda self: JOINING.PBS([(self.vertex(u), self.vertex(v), w) for u, v, w in self.arcs]),
    )


def bags_that_keep_everything(patch):
    original = CLIQUE._nested_bags
    patch.setattr(
        CLIQUE,
        "_nested_bags",
        lambda circuit, part, outer: original(circuit, part, outer | set(range(part.first_arc // 4))),
    )


def heavy_arc_dropped(patch):
    patch.setitem(mcpp_gadgets.GADGETS, "zero-arc", mcpp_gadgets.ZERO_ARC[:2] + mcpp_gadgets.ZERO_ARC[3:])


def standard_arc_made_heavy(patch):
    first, *rest = mcpp_gadgets.NEGATIVE_ARC
    patch.setitem(mcpp_gadgets.GADGETS, "negative-arc", (first._replace(heavy=True), *rest))


def edge_made_an_arc(patch):
    arc, edge = mcpp_gadgets.DOUBLE_ARC
    patch.setitem(mcpp_gadgets.GADGETS, "double-arc", (arc, edge._replace(tail="v", head="u", is_edge=False)))


def states_swapped(patch):
    patch.setitem(
        mcpp_gadgets.GADGETS,
        "zero-arc",
        [x._replace(passive=x.active, active=x.passive) for x in mcpp_gadgets.ZERO_ARC],
    )


def m_too_small(patch):
    wrap(patch, HEAVY, "heavy_weight", lambda heavy: heavy - 1)


def threshold_off_by_one(patch):
    wrap(patch, HEAVY, "threshold", lambda threshold: threshold + 1)


def forbidden_pair_missing(patch):
    def unpaired(changes):
        (u, v, weight, *_), rest = changes[0].bundle, changes[1:]
        return [
            CHANGES.Change(CHANGES.Bundle(u, v, weight), back=-1),
            CHANGES.Change(CHANGES.Bundle(v, u, weight), on=-1),
            *rest,
        ]

    wrap(patch, CHANGES, "two_way_edge_gadget", unpaired)


def last_pass_removable(patch):
    wrap(
        patch,
        CHANGES,
        "arc_gadget",
        lambda c: [c[0]._replace(bundle=c[0].bundle._replace(size=c[0].bundle.size + 1)), c[1]],
    )


def turning_round_costs_one(patch):
    wrap(
        patch, CHANGES, "one_way_edge_gadget", lambda c: [c[0]._replace(bundle=c[0].bundle._replace(weight=1)), *c[1:]]
    )


def first_tour_never_returns(patch):
    patch.setattr(CHANGES, "_path", lambda *_: [])


def pieces_left_unbalanced(patch):
    wrap(patch, SPLITTING, "_zero_sums", lambda groups: list(groups)[1:])


def pairs_not_enforced(patch):
    patch.setattr(JOINING.PBS, "broken_pair", lambda *_: None)


def double_arcs_counted_once(patch):
    patch.setattr("certify.engines.treedepth.most_flow", lambda *_: 1)
    patch.setattr("certify.engines.treedepth._TRIAL_CAPS", ())


def gadgets_glued_into_a_clique(patch):
    def glue(problem):
        return JOINING.PBS([(u, v, 0) for u in problem.vertices for v in problem.vertices])

    wrap(patch, JOINING.Assembly, "result", glue)
