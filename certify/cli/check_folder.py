"""certify check DIR"""

from typing import Any, NamedTuple

from certify.checker.rejection import Rejection
from certify.cli.common import ANSWERED, Reply, rejected
from certify.evidence.folder import Folder, smt_files
from certify.workers import cores, executor_for
from certify.writers.json_text import dumps
from reductions.errors import brief, listing

_MOST_SHOWN = 10_000  # characters
_WORTH_PROCESSES = 5_000_000  # bytes of evidence


class _Supported(NamedTuple):
    data: dict[str, Any]
    text: list[str]
    on_trust: list[str]  # the formulas for which a solver's word is taken
    reworded: list[str]


def check_folder(path: str, *, strict: bool) -> Reply:
    folder = Folder(path)
    try:
        manifest = folder.manifest()
        kinds = {"gadget": _gadget, "claims": _claims, "rule": _rule, "synthesis": _synthesis}
        if (replayed := kinds.get(str(manifest.get("kind")))) is None:
            raise Rejection("the run that wrote this folder did not finish")
        data, text, on_trust, reworded = replayed(folder, manifest)
        if strict and on_trust:
            raise Rejection("it takes a solver's word")
        if strict and reworded:
            raise Rejection(f"it words {', '.join(reworded)} otherwise than this release does")
    except Rejection as rejection:
        return rejected(f"{path}: {rejection}", str(rejection))
    verdict = "valid: the evidence supports these results"
    if on_trust:
        text += ["", "Not replayed: that these formulas are unsatisfiable rests on an SMT solver."]
        text += [f"  {name}" for name in on_trust]
        verdict += ", given the solver's word on the formulas above"
    if folder.unchecked:
        text += ["", f"Not part of the evidence, and not checked: {listing(list(map(brief, folder.unchecked)))}"]
    if reworded:
        verdict += f"; the folder words {', '.join(reworded)} otherwise, and only the words above are vouched for"
    data = {"valid": True, **data, "rests_on_solver": on_trust, "reworded": reworded, "unchecked": folder.unchecked}
    return Reply(ANSWERED, data, [*text, "", verdict])


def _gadget(folder: Folder, manifest: dict[str, Any]) -> _Supported:
    from certify.cli.gadget import describe
    from certify.gadgets.folders import replay_gadget

    result, on_trust, is_reworded = replay_gadget(folder, manifest)
    text = []
    for document in manifest["gadgets"]:  # valid evidence may be for another gadget than the reader has in mind
        text += ["gadget:", *_keys_of(document), ""]
    data = result.data() | {"gadgets": manifest["gadgets"]}
    return _Supported(data, [*text, *describe(result)], on_trust, ["the scope"] if is_reworded else [])


def _rule(folder: Folder, manifest: dict[str, Any]) -> _Supported:
    from certify.cli.prove import describe
    from certify.rules.folders import replay_rule

    data, text = replay_rule(folder, manifest).data(), []
    for document in manifest["rules"]:
        text += ["rule:", *_keys_of(document), ""]
    return _Supported(data | {"documents": manifest["rules"]}, [*text, *describe(data)], [], [])


def _synthesis(folder: Folder, manifest: dict[str, Any]) -> _Supported:
    from certify.cli.synthesize import describe
    from certify.synthesis.folders import replay_search

    is_large = sum(journal.stat().st_size for journal in folder.path.glob("*.jsonl")) > _WORTH_PROCESSES
    with executor_for(cores() if is_large else 1) as executor:
        findings = replay_search(folder, manifest, executor)
    result, asked = findings.result(), {"wanted": findings.wanted.document()}
    asked |= {"open_rule": findings.open_rule.document()} if findings.open_rule else {}
    text = []
    for title, document in asked.items():
        text += [f"{title.replace('_', ' ')}:", *_keys_of(document), ""]
    return _Supported(result.data() | asked, [*text, *describe(result)], [], [])


def _keys_of(document: dict[str, Any]) -> list[str]:
    texts = {key: dumps(value) for key, value in document.items() if value}
    cut = " ... (cut here; --json gives all)"
    return [f"  {key} = {text[:_MOST_SHOWN]}{cut * (len(text) > _MOST_SHOWN)}" for key, text in texts.items()]


def _claims(folder: Folder, manifest: dict[str, Any]) -> _Supported:
    from certify.claims.replay import replay_claims
    from certify.claims.settled import summary
    from certify.cli.claims import Meter, describe

    listed = manifest.get("claims")
    meter = Meter(len(listed) if isinstance(listed, list) else 0)
    with executor_for(cores()) as executor:
        results, reworded = replay_claims(folder, manifest, executor, meter)
    data = {"claims": [result.data() for result in results], "summary": summary(results)}
    on_trust = [name for result in results for name in smt_files(result.scripts)]
    text = describe(results)
    text += [f"{result.claim.id} says: {result.statement}" for result in results if result.claim.id in reworded]
    return _Supported(data, text, on_trust, reworded)
