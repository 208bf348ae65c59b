"""Settle the claims and write their evidence, or replay a folder of it."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from certify.checker.rejection import Rejection
from certify.claims import algorithms, changes, hardness, joining, pathwidths, pbs_gadgets, remarks
from certify.claims.claim import Claim, Part
from certify.evidence.folder import Folder, smt_files, source_digest
from certify.evidence.outcome import Tally
from certify.evidence.sweep import replay, sweep
from certify.readers.files import PathLike
from certify.testing.harness import shown
from reductions.errors import InputError, brief

CLAIMS = {
    claim.id: claim
    for claim in (
        *(pbs_gadgets.PROPOSITION_1, joining.LEMMA_1, joining.LEMMA_1_CORRECTED, joining.LEMMA_1_USES),
        *(hardness.THEOREM_1, hardness.THEOREM_2, hardness.MCPP_GADGETS, hardness.THEOREM_3),
        *(algorithms.LEMMA_2, algorithms.LEMMA_3, algorithms.THEOREM_4, algorithms.LEMMA_4),
        *(changes.LEMMA_5, changes.LEMMA_6, algorithms.THEOREM_5),
        *(pathwidths.LEMMA_7, pathwidths.LEMMA_8, pathwidths.LEMMA_8_CORRECTED, remarks.LEMMA_8_OWN_GADGETS),
        *remarks.REMARKS,
    )
}
_MAIN_THEOREMS = ("theorem-2", "theorem-3", "theorem-4", "theorem-5")
Progress = Callable[[str, int], None]


@dataclass(frozen=True)
class Settled:
    claim: Claim
    parts: list[tuple[Part, Tally]]

    @property
    def doubts(self) -> list[str]:
        undecided = [
            f"{t.unknowns} cases are undecided: {t.first_unknown[1]}" for _, t in self.parts if t.first_unknown
        ]
        missing = [
            f"no case gave '{tag}', so the check may be vacuous"
            for p, t in self.parts
            for tag in p.expects
            if not t.tags[tag]
        ]
        return undecided + missing + ["a part has no cases" for _, t in self.parts if not t.cases]

    @property
    def verdict(self) -> str:
        if self.claim.parts is None:
            return "cited"
        if any(tally.failures for _, tally in self.parts):
            return "refuted"
        return "unknown" if self.doubts else "proved" if self.claim.all_sizes else "verified"

    @property
    def scripts(self) -> dict[str, str]:
        return {name: text for _, tally in self.parts for name, text in sorted(tally.scripts.items())}

    def data(self) -> dict[str, Any]:
        verdict = self.verdict
        scope = "; ".join(part.scope for part, _ in self.parts) or "taken from Fellows et al. (2009); not checked"
        # A counterexample is checked even where a solver found it.
        rests_on = (
            "citation" if verdict == "cited" else "solver" if self.scripts and verdict != "refuted" else "certificate"
        )
        data = {"id": self.claim.id, "verdict": verdict, "scope": scope, "rests_on": rests_on}
        return (
            data
            | {"statement": self.claim.statement, "parts": [_part_data(*pair) for pair in self.parts]}
            | {
                "counterexamples": [t.first_failure[2].failure for _, t in self.parts if t.first_failure],
                "notes": self.doubts
                if verdict == "unknown"
                else [self.claim.if_refuted] * (verdict == "refuted" and bool(self.claim.if_refuted)),
            }
        )


def _part_data(part: Part, tally: Tally) -> dict[str, Any]:
    data = {
        "scope": part.scope,
        "cases": tally.cases,
        "failures": tally.failures,
        "counts": dict(sorted(tally.tags.items())),
    }
    data |= {"greatest": dict(sorted(tally.peaks.items())), "rests_on": "solver" if tally.scripts else "certificate"}
    data |= {"unsatisfiable": {f"{name}.smt2": solvers for name, solvers in sorted(tally.opinions.items())}}
    return data | ({"failing_case": shown(tally.first_failure[1])} if tally.first_failure else {})


def summary(results: Sequence[Settled]) -> list[str]:
    """Whether the findings touch the main theorems, as far as these results can say."""
    verdicts = {result.claim.id: result.verdict for result in results}
    broken = [r.claim.id for r in results if r.verdict == "refuted" and not r.claim.if_refuted]
    lines = []
    if broken:
        lines.append(
            f"{', '.join(broken)}: refuted, with no known repair. This touches the main theorems, or their "
            "implementation here."
        )
    elif "refuted" in verdicts.values():
        holds = all(verdicts.get(name) == "verified" for name in _MAIN_THEOREMS)
        lines.append(
            "No finding touches the main theorems: Theorems 2 to 5 are verified directly, within their scopes."
            if holds
            else "This run does not verify all of Theorems 2 to 5; a full run says whether the findings touch them."
        )
    return [*lines, "The results concern the text of arXiv 1410.5191. The journal version has not been compared."]


def chosen(ids: Sequence[object]) -> list[Claim]:
    if stray := [name for name in ids if not isinstance(name, str) or name not in CLAIMS]:
        raise InputError(f"there is no claim {brief(stray[0])}; the claims are {', '.join(CLAIMS)}")
    return [claim for name, claim in CLAIMS.items() if not ids or name in ids]


def _journals(folder: Folder, claim: Claim, thorough: bool) -> list[tuple[Part, Path]]:
    return [
        (part, folder.path / f"{claim.id}.{i}.jsonl")
        for i, part in enumerate(claim.parts(thorough) if claim.parts else [], 1)
    ]


def settle(
    claims: Sequence[Claim],
    output: PathLike,
    thorough: bool,
    executor: Executor | None,
    on_case: Progress,
    on_claim: Callable[[Settled], None],
) -> list[Settled]:
    """An interrupted run into the same folder goes on where it stopped."""
    from certify.reports.claims_page import claims_page

    folder, version, results, written = Folder(output), f"{source_digest()}-{thorough}", [], []
    resumes = folder.begin()
    for claim in claims:
        parts = []
        for part, journal in _journals(folder, claim, thorough):

            def report(tally: Tally, name: str = claim.id) -> None:
                on_case(name, tally.cases)

            parts.append(
                (
                    part,
                    sweep(
                        part.examine,
                        part.cases(),
                        executor,
                        journal,
                        version=version,
                        reuse_finished=resumes,
                        on_progress=report,
                    ),
                )
            )
            written.append(journal)
        results.append(Settled(claim, parts))
        on_claim(results[-1])
    files = smt_files({name: text for result in results for name, text in result.scripts.items()})
    files["report.html"] = claims_page(results, summary(results))
    folder.finish(
        {"kind": "claims", "thorough": thorough, "claims": [result.data() for result in results]}, written, files
    )
    return results


def replay_claims(
    folder: Folder, manifest: dict[str, Any], executor: Executor | None, on_claim: Callable[[Settled], None]
) -> list[Settled]:
    """The results that the evidence supports, which must be those that the manifest reports."""
    reported, thorough = manifest.get("claims"), manifest.get("thorough")
    if (
        type(reported) is not list
        or not reported
        or not all(type(r) is dict for r in reported)
        or type(thorough) is not bool
    ):
        raise Rejection("manifest.json: the list of claims is malformed")
    ids = [entry.get("id") for entry in reported]
    try:
        claims = chosen(ids)
    except InputError as error:
        raise Rejection(f"manifest.json: {error}") from None
    if ids != [claim.id for claim in claims]:
        raise Rejection("manifest.json: a claim is doubled or out of order")
    results = []
    for claim, entry in zip(claims, reported):
        parts = [
            (p, replay(p.examine, p.cases(), journal, executor)) for p, journal in _journals(folder, claim, thorough)
        ]
        results.append(Settled(claim, parts))
        folder.require_scripts(results[-1].scripts)
        if results[-1].data() != entry:
            raise Rejection(f"manifest.json: what it says of {claim.id} is not what the evidence gives")
        on_claim(results[-1])
    return results
