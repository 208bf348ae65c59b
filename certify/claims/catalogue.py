"""The statements that are checked, in the order of the paper."""

from collections.abc import Sequence
from dataclasses import replace

from certify.claims import (
    algorithms,
    changes,
    equivalence,
    guessing,
    hardness,
    joining,
    pathwidths,
    pbs_gadgets,
    remarks,
)
from certify.claims.claim import Claim
from reductions.errors import InputError, brief

_WITH_HEADLINES = [
    (pbs_gadgets.PROPOSITION_1, "The Duplication, Choice and Checksum gadgets do what their names say."),
    (joining.LEMMA_1, "Joining arcs of two graphs ties those arcs together and changes nothing else."),
    (joining.LEMMA_1_CORRECTED, "Lemma 1 holds if the joined arcs share no vertex."),
    (joining.LEMMA_1_USES, "Theorem 2 joins only arcs that share no vertex."),
    (hardness.THEOREM_1, "k-Multicolored Clique is W[1]-hard."),
    (hardness.THEOREM_2, "k-Multicolored Clique reduces to PBS of pathwidth at most k^2 - k + 16."),
    (hardness.MCPP_GADGETS, "Each postman gadget has just two cheap states, at the stated costs."),
    (hardness.THEOREM_3, "PBS reduces to the postman problem, at most 5 wider."),
    (equivalence.THEOREM_3_EQUIVALENCE, "That reduction keeps the answer on every instance of its form."),
    (algorithms.LEMMA_2, "A balanced union is properly balanced unless it has a forbidden pair."),
    (algorithms.LEMMA_3, "At tree-depth k, a balanced subgraph splits into pieces of at most 2^(2^k) arcs."),
    (algorithms.THEOREM_4, "This project's tree-depth algorithm solves PBS with restricted weights."),
    (guessing.PAPER_ALGORITHM, "The paper's algorithm for Theorem 4, as worded, answers rightly."),
    (guessing.CORRECTED_ALGORITHM, "It answers rightly once its test allows for parallel pairs."),
    (algorithms.LEMMA_4, "The first tour passes no link more than m + 1 times."),
    (changes.LEMMA_5, "The subgraphs of a link's gadget match the changes to its passes."),
    (changes.LEMMA_6, "A cheaper tour exists exactly if the PBS instance has a solution."),
    (algorithms.THEOREM_5, "Improving a tour through PBS ends at a best tour."),
    (pathwidths.LEMMA_7, "Joining graphs to arcs adds at most their pathwidth plus 1."),
    (pathwidths.LEMMA_8, "Replacing arcs with gadgets adds at most the gadgets' pathwidth."),
    (pathwidths.LEMMA_8_CORRECTED, "Lemma 8 holds with 1 added."),
    (remarks.LEMMA_8_OWN_GADGETS, "Lemma 8 holds for the paper's own gadgets, without parallel arcs."),
    (remarks.PBS_GADGET_WIDTHS, "The PBS gadgets have pathwidth 2, 3 and 3."),
    (remarks.MCPP_GADGET_WIDTHS, "The postman gadgets have pathwidth at most 5."),
    (remarks.GADGET_SIZE, "A postman gadget has at most 5M arcs."),
    (remarks.GADGET_SIZE_CORRECTED, "A postman gadget has at most 5M + 3 links."),
    (remarks.CLOSING_BOUND, "The image in Theorem 3 has pathwidth at most max(pw(D), 4)."),
]
CLAIMS = {claim.id: replace(claim, headline=headline) for claim, headline in _WITH_HEADLINES}


def chosen(ids: Sequence[object]) -> list[Claim]:
    """All of them, if there are no ids."""
    for name in ids:
        if not isinstance(name, str) or name not in CLAIMS:
            raise InputError(f"there is no claim {brief(name)}; the claims are {', '.join(CLAIMS)}")
    return [claim for name, claim in CLAIMS.items() if not ids or name in ids]
