"""The paper's Theorem 2: the library's reduction from Multicoloured Clique to PBS keeps the answer."""

from dataclasses import replace
from pathlib import Path

from certify.lean.package import Export, NoTheorem
from certify.lean.reductions.export import proved
from certify.verify.folder import EVIDENCE, Store
from certify.verify.paper.clique_equivalence import stated

_LEFT_OUT = (
    "the bound on the pathwidth",
    "that the function clique_to_pbs builds this image, and that the checker means the same by PBS; both are only "
    "compared on small instances",
)


def export(folder: Path) -> Export:
    """The folder is a valid one of `certify claims theorem-2-equivalence`, perhaps with other claims."""
    store = Store(folder / EVIDENCE)
    for key in (own for own in store.offsets if own.startswith("theorem-2-equivalence")):
        proof = store.record(key).get("witnesses", {}).get("reduction 0", {}).get("proof")
        if proof and None not in proof["steps"]:
            found = proved([stated()], [proof])
            return replace(found, left_out=[*found.left_out, *_LEFT_OUT])
    raise NoTheorem("the folder has no complete proof of theorem-2-equivalence")
