"""The paper's Proposition 1, whose statement and proof stand in the library."""

from certify.lean.package import Export
from certify.lean.sources import with_definitions

_SAYS = (
    "Proposition 1, for Duplication, Choice and Checksum gadgets of all sizes: a properly balanced subgraph without "
    "an input arc is empty. With its input, a Duplication takes all outputs and a Choice exactly one; a Checksum takes "
    "equally many left and right inputs. Every choice of input and output arcs that obeys these rules is that of some "
    "such subgraph."
)
_PROOF = """\
import Statement
import Certify.Families.Proposition1

theorem certified : Statement := Certify.PbsGadgets.proposition1
"""


def export() -> Export:
    statement = with_definitions("def Statement : Prop := Proposition1", "Subgraphs", "PbsGadgets")
    return Export(_SAYS, statement, _PROOF, ["that the code of the reductions builds these very gadgets"])
