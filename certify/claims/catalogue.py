"""The statements that are checked, in the order of the paper."""

from collections.abc import Sequence

from certify.claims import algorithms, changes, hardness, joining, pathwidths, pbs_gadgets, remarks
from certify.claims.claim import Claim
from reductions.errors import InputError, brief

_IN_ORDER = [
    pbs_gadgets.PROPOSITION_1,
    joining.LEMMA_1,
    joining.LEMMA_1_CORRECTED,
    joining.LEMMA_1_USES,
    hardness.THEOREM_1,
    hardness.THEOREM_2,
    hardness.MCPP_GADGETS,
    hardness.THEOREM_3,
    algorithms.LEMMA_2,
    algorithms.LEMMA_3,
    algorithms.THEOREM_4,
    algorithms.LEMMA_4,
    changes.LEMMA_5,
    changes.LEMMA_6,
    algorithms.THEOREM_5,
    pathwidths.LEMMA_7,
    pathwidths.LEMMA_8,
    pathwidths.LEMMA_8_CORRECTED,
    remarks.LEMMA_8_OWN_GADGETS,
    *remarks.REMARKS,
]
CLAIMS = {claim.id: claim for claim in _IN_ORDER}


def chosen(ids: Sequence[object]) -> list[Claim]:
    """All of them, if there are no ids."""
    for name in ids:
        if not isinstance(name, str) or name not in CLAIMS:
            raise InputError(f"there is no claim {brief(name)}; the claims are {', '.join(CLAIMS)}")
    return [claim for name, claim in CLAIMS.items() if not ids or name in ids]
