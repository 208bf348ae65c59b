"""The functions that users call."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from typing import Any

from certify.proving import settled
from certify.readers.files import PathLike, naming, read_text
from certify.readers.limits import MAX_GADGET_BYTES
from certify.reports.findings.unproved_rule import obstacle_text
from certify.results import RuleResult
from certify.rules.applying import Applied
from certify.search.engines.budget import Budget
from certify.search.prover import Prover
from certify.statements.files import read_rule, read_toml
from certify.statements.keys import table_of
from certify.statements.pieces import Data, validated, vertices_in
from certify.statements.rule import Rule
from certify.statements.rule_source import Source
from certify.statements.slips import slips_in
from certify.statements.sources import data_from
from certify.verify.evidence import Undecided, consulting
from certify.verify.rule.argument import Argument, Representatives
from certify.verify.rule.tables import Tables
from certify.verify.rule.theorem import MAX_RULES, require_composable
from reductions.errors import InputError, brief
from reductions.problems import catalogue
from reductions.values import as_integer

Rules = Rule | PathLike | Sequence[Rule | PathLike]


def _rules(given: Rules) -> list[Rule]:
    listed: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    if not 1 <= len(listed) <= MAX_RULES or not all(isinstance(own, Rule | str | os.PathLike) for own in listed):
        raise InputError(f"expected 1 to {MAX_RULES} rules, or their paths, not {brief(given)}")
    return [own if isinstance(own, Rule) else read_rule(own) for own in listed]


def prove_rule(
    rule: Rules,
    output: PathLike | None = None,
    *,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> RuleResult:
    """Whether the image of every instance has that instance's answer. Rules in a list are applied in turn.

    `output` is a folder for the certificates, a report and drawings.
    """
    rules, inputs = _rules(rule), [rule, *(rule if isinstance(rule, Sequence) else ())]
    keys, notes = {"rules": [own.document() for own in rules]}, [note for own in rules for note in own.notes_on_source]
    return RuleResult(**settled("rule", keys, output, inputs, Budget(time_limit, progress), notes=notes)[1])


def apply_rule(rule: Rules, instance: object, k: int | None = None) -> Applied:
    """Prove the rule, and build the image of the instance.

    The instance is a networkx graph, a `Cnf`, the data of a gadget as a dict, or the path of a DIMACS, graph6 or TOML
    file. `k` is the value that it is asked to reach, if it has values.

    Raises:
        InputError: the rule is not proved, or is not for this instance.
    """
    require_composable(rules := _rules(rule))
    k = None if k is None else as_integer(k, "k")
    proofs = list(map(_proof, rules))
    source, given = rules[0].source, instance
    if isinstance(instance, str | os.PathLike) and os.fspath(instance).lower().endswith(".toml"):
        with naming(instance):
            given = read_toml(instance)
    data = dict(given) if isinstance(given, Mapping) else data_from(given, source.kind)
    notes = [] if isinstance(given, Mapping) else data.pop("notes", [])
    with naming(instance) if isinstance(instance, str | os.PathLike) else nullcontext():
        if isinstance(given, str | os.PathLike):
            data |= _declared_in(read_text(given, MAX_GADGET_BYTES))
        applied = Applied(proofs, data := _data(source, data), k)
    applied.notes = (*notes, *slips_in(data, vertices_in(data)))
    return applied


def _declared_in(text: str) -> Data:
    """The comments in which an image says what it is, since DIMACS cannot."""
    problem = re.search(r"^c problem ([a-z-]+)\s*$", text, re.MULTILINE)
    if not problem or problem[1] not in catalogue.names():
        return {}
    colours = re.search(r"^c colors ([0-9]{1,2})\s*$", text, re.MULTILINE)
    return {"problem": problem[1]} | ({"colors": int(colours[1])} if colours else {})


def _data(source: Source, data: Data) -> Data:
    kind = source.kind
    if (named := data.pop("problem", source.problem)) != source.problem:
        raise InputError(f"the rule starts from {source.problem}, not from {brief(named)}")
    if kind.keys[0] not in table_of(data, (*kind.keys, "vertices"), "the instance"):
        raise InputError(f"{kind.keys[0]} is missing")
    return validated(source.problem, source.settings | data)


def _proof(rule: Rule) -> tuple[Argument, Representatives]:
    cause = f"{rule.target} needs a global argument"
    if rule.is_local:
        try:
            with consulting(Prover()):
                argument = Argument(Tables(rule))
        except Undecided as error:
            cause = str(error)
        else:
            obstacle = argument.obstacle(chosen := argument.representatives())
            if obstacle is None and isinstance(chosen, Representatives):
                return argument, chosen
            cause = obstacle_text(argument, obstacle) if obstacle else cause
    raise InputError(f"the rule from {rule.title} is not proved, so it is not applied: {cause}")
