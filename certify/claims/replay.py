"""Replay a folder of claims: the parts that its manifest names, whatever a new run would check."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

from certify.claims.catalogue import chosen
from certify.claims.claim import Claim, Plan
from certify.claims.run import REPORT, Observer, journal_of
from certify.claims.settled import Settled, SettledPart, summary
from certify.evidence.folder import Folder, manifest_fault
from certify.evidence.sweep import replay
from certify.reports.claims_page import Section, claims_page, first_claims_page
from certify.reports.tracing import page_shows
from reductions.errors import InputError

Entry = dict[str, Any]


class Replayed(NamedTuple):
    results: list[Settled]
    reworded: list[str]  # the claims that the folder puts in other words than this release does


def replay_claims(folder: Folder, manifest: Entry, executor: Executor | None, observer: Observer) -> Replayed:
    """The results that the evidence supports, which must be those that the manifest and the report give."""
    entries, thorough = manifest.get("claims"), manifest.get("thorough")
    if type(entries) is not list or not entries or not all(map(_is_entry, entries)) or type(thorough) is not bool:
        raise manifest_fault("the list of claims is malformed")
    results = []
    for claim, entry in zip(_claims_of(entries), entries):
        plan = claim.plans[0] if manifest["version"] == 1 else _plan_named_in(entry, claim, thorough)
        parts = [
            SettledPart(
                part,
                replay(part.examine, part.cases(), journal_of(folder, claim, position), manifest["version"], executor),
            )
            for position, part in enumerate(plan.parts(thorough))
        ]
        result = Settled(claim, plan, parts)
        folder.require_scripts(result.scripts)
        if manifest["version"] == 1:  # it has no headlines
            entry.setdefault("headline", result.data()["headline"])
        if _findings(result.data()) != _findings(entry):
            raise manifest_fault(f"what it says of {claim.id} is not what the evidence gives")
        results.append(result)
        observer.on_claim(result)
    folder.require_faithful({REPORT: partial(_is_report_of, results, entries, manifest["version"])})
    reworded = [entry["id"] for result, entry in zip(results, entries) if _wording(result.data()) != _wording(entry)]
    return Replayed(results, reworded)


def _is_entry(entry: object) -> bool:
    if type(entry) is not dict or type(entry.get("parts")) is not list or type(entry.get("notes")) is not list:
        return False
    return all(type(part) is dict for part in entry["parts"]) and all(type(text) is str for text in _wording(entry))


def _claims_of(entries: list[Entry]) -> list[Claim]:
    ids = [entry.get("id") for entry in entries]
    try:
        claims = chosen(ids)
    except InputError as error:
        raise manifest_fault(str(error)) from None
    if ids != [claim.id for claim in claims]:
        raise manifest_fault("a claim is doubled or out of order")
    return claims


def _plan_named_in(entry: Entry, claim: Claim, thorough: bool) -> Plan:
    """The parts must be a whole plan, or a folder could leave out the one that fails."""
    names = [part.get("name") for part in entry["parts"]]
    for plan in claim.plans:
        if names == [part.name for part in plan.parts(thorough)]:
            return plan
    raise manifest_fault(f"the parts of {claim.id} are not those of any run that this release knows")


def _wording(entry: Entry) -> list[Any]:
    return [
        entry.get("headline", ""),
        entry.get("statement"),
        entry.get("scope"),
        *(part.get("scope") for part in entry["parts"]),
        *entry["notes"],
    ]


def _findings(entry: Entry) -> Entry:
    """All but the wording. Version 1 has no names for its parts."""
    parts = [part | {"name": None, "scope": None} for part in entry["parts"]]
    return entry | {"headline": None, "statement": None, "scope": None, "notes": len(entry["notes"]), "parts": parts}


def _in_words_of(entry: Entry, section: Section) -> Section:
    parts = [own | {"scope": part["scope"]} for own, part in zip(section.entry["parts"], entry["parts"])]
    words = {key: entry.get(key, "") for key in ("headline", "statement", "scope", "notes")}
    return section._replace(entry={**section.entry, **words, "parts": parts})


def _is_report_of(results: Sequence[Settled], entries: list[Entry], version: int, stored: str) -> bool:
    """In this release's words, or in the manifest's."""
    ours = [result.section() for result in results]
    theirs = list(map(_in_words_of, entries, ours))
    page = first_claims_page if version == 1 else claims_page
    return any(page_shows(stored, partial(page, sections, summary(results))) for sections in (theirs, ours))
