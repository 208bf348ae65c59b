"""certify check DIR"""

from certify.checker.rejection import Rejection
from certify.claims.run import replay_claims, summary
from certify.cli import claims, gadget
from certify.cli.common import ANSWERED, Reply, rejected
from certify.evidence.folder import Folder, smt_files
from certify.gadgets.results import replay_gadget
from certify.workers import cores, executor_for
from certify.writers.json_text import dumps


def _as_checked(document: dict[str, object]) -> list[str]:
    return ["gadget:", *(f"  {key} = {dumps(value)}" for key, value in document.items() if value), ""]


def check_folder(path: str) -> Reply:
    folder = Folder(path)
    try:
        manifest = folder.manifest()
        if manifest.get("kind") == "gadget":
            result, on_trust = replay_gadget(folder, manifest)
            data, text = gadget.data_of(result) | {"gadgets": manifest["gadgets"]}, gadget.describe(result)
            # Valid evidence may be for another gadget than the reader has in mind, so say which.
            text = [*(line for own in manifest["gadgets"] for line in _as_checked(own)), *text]
        elif manifest.get("kind") == "claims":
            listed = manifest.get("claims")
            with executor_for(cores()) as executor:
                results = replay_claims(
                    folder, manifest, executor, claims.Meter(len(listed) if isinstance(listed, list) else 0).on_claim
                )
            on_trust = [name for result in results for name in smt_files(result.scripts)]
            data, text = (
                {"claims": [result.data() for result in results], "summary": summary(results)},
                claims.describe(results),
            )
        else:
            raise Rejection("the run that wrote this folder did not finish")
    except Rejection as rejection:
        return rejected(f"{path}: {rejection}", str(rejection))
    if on_trust:
        text += [
            "",
            "Not replayed: that these formulas are unsatisfiable rests on an SMT solver.",
            *(f"  {name}" for name in on_trust),
        ]
    return Reply(
        ANSWERED,
        {"valid": True, **data, "rests_on_solver": on_trust},
        [
            *text,
            "",
            "valid: the evidence supports these results"
            + ", given the solver's word on the formulas above" * bool(on_trust),
        ],
    )
