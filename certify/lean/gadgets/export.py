"""From a checked folder to the theorem of its gadget, or of its two gadgets."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from certify.folders import CheckedFolder
from certify.gadgets import Gadget, check_gadget
from certify.lean.gadgets.catalogue import WRITERS, CatalogueWriter
from certify.lean.gadgets.claims import EXPORTED, Claim, ClaimWriter, comparison, notions
from certify.lean.gadgets.constraints import ConstraintsWriter
from certify.lean.gadgets.labels import Labels, Partners
from certify.lean.gadgets.networks import write_network
from certify.lean.gadgets.proof import Region, proof_of
from certify.lean.gadgets.reflection import Parameters
from certify.lean.gadgets.setting import Setting, definition
from certify.lean.package import Export, NoTheorem
from certify.lean.sources import declarations, with_definitions
from certify.lean.text import Names
from certify.verify.comparison.theorem import Comparison
from certify.verify.least.theorem import LeastFinding
from certify.verify.table.theorem import TableFinding
from certify.verify.table.values import table_degree
from reductions.expressions.affine import Ranges
from reductions.expressions.terms import names_in
from reductions.problems.network import Label

_MODULES = ("Problems", "Gadgets", "Edges")
_TAKEN = """Vertex Variable Value First Second Claim IsSolution Possible HasValue IsOptimum IsBest stateOf weight edges
    arcs weightedArcs clauses terms weights ports inner domain conditions constraints summands integer values relation
    value gap count paths table state row best color set side truth bit up taken used"""
_MOST_VARIABLES, _MOST_CHARACTERS = 1_000, 200_000
_LONG_DEFINITION, _LONG_LIST = 400, 2_000  # characters, from which Lean's own limits may be too low
_OPTIONS = "set_option maxRecDepth 100000\nset_option maxHeartbeats 0\nset_option synthInstance.maxSize 100000"
_OF_MOVES = "the table of moves under [reconfiguration]"
_VACUOUS = "that the gadget has no solution, so that the claim is vacuous"
_UNFOLDED = "that the network has the solutions that the problem's file defines"
_HELPERS = "some helper of the network is not settled by the other variables"


def export_of(checked: CheckedFolder, folder: Path) -> Export:
    finding = checked.finding
    if finding.verdict not in ("proved", "verified", "refuted"):
        raise NoTheorem(f"the verdict is {finding.verdict}, which is no theorem about a gadget")
    if isinstance(finding, LeastFinding):
        return _of_synthesis(finding)
    if isinstance(finding, Comparison):
        return _of_comparison(finding)
    return _of_gadget(finding, ["the numbers of solutions in the table"] * checked.statement["count"])


def _of_synthesis(finding: LeastFinding) -> Export:
    left_out = ["that no smaller gadget does the same", "that the gadget keeps to the limits of the search"]
    if finding.rule is not None:
        from certify.lean.rules.export import export_of_rules

        return export_of_rules(finding.rule, left_out)  # type: ignore[arg-type]
    return _of_gadget(finding.gadget.finding, left_out)  # type: ignore[union-attr]


def _of_gadget(finding: TableFinding, left_out: Sequence[str]) -> Export:
    gadget, breach, said = finding.gadget, finding.breach, finding.gadget.statement.said
    kinds = [kind for kind in EXPORTED if kind in said]
    if ("count" in kinds or gadget.problem.objective == "sum") and not _has_settled_helpers(gadget):
        if gadget.problem.objective == "sum":
            raise NoTheorem(f"{_HELPERS}, so Lean would sum over other solutions")
        kinds.remove("count")
    if finding.verdict == "refuted" and (breach is None or breach.claim not in kinds):
        others = ", ".join(f"claim.{kind}" for kind in said if kind not in kinds)
        raise NoTheorem(f"what is refuted has no statement in Lean: it is among {others}")
    claimed = [getattr(gadget.statement, kind) for kind in kinds if kind in ("value", "gap")]
    ranges = _used(gadget.ranges, [gadget], set().union(*map(names_in, claimed)))
    names = _names()
    (setting,), values = _settings([gadget], ranges, names)
    writer = ClaimWriter(setting, names, kinds)
    claim = writer.claim() if kinds else writer.table(finding.table)
    own = setting.declarations(has_values=gadget.problem.objective is not None)
    blocks = [*values.declarations(), *own, *notions(setting, writer.uses, gadget.problem.objective)]
    left = [
        *(f"claim.{kind}" for kind in said if kind not in kinds),
        *[_OF_MOVES] * bool(gadget.reconfiguration),
        *[_VACUOUS] * _is_vacuous(finding, kinds),
        *left_out,
    ]
    region = Region(ranges, breach.parameters if breach else None)
    return _export({"": setting}, blocks, claim, region, gadget.problem.objective, f"In this {_kind(gadget)}", left)


def _is_vacuous(finding: TableFinding, kinds: Sequence[str]) -> bool:
    """These claims speak only of the states that are possible."""
    is_conditional = bool(kinds) and {*kinds} <= {"value", "gap", "count"} and finding.gadget.problem.objective != "sum"
    return is_conditional and finding.verdict == "proved" and not finding.table.entries


def _of_comparison(finding: Comparison) -> Export:
    gadgets = [side.gadget for side in finding.sides]
    ranges, sense = _used(finding.ranges, gadgets, set()), gadgets[0].problem.objective
    sense = sense or ("min" if gadgets[0].problem.stand_in else None)
    if sense == "sum":
        _require_comparable_sums(finding, ranges)
    settings, values = _settings(gadgets, ranges, _names())
    claim, needed = comparison(settings, sense, len(finding.rows))
    sides, blocks = dict(zip(("First", "Second"), settings)), values.declarations()
    for (name, setting), own in zip(sides.items(), needed):
        blocks += [f"namespace {name}", *setting.declarations(has_values=sense is not None), *own, f"end {name}"]
    region = Region(ranges, finding.difference.parameters if finding.difference else None)
    first, second = map(_kind, gadgets)
    subject = f"Of this {first} and this {'other one' if first == second else second}"
    return _export(sides, blocks, claim, region, sense, subject, [])


def _require_comparable_sums(finding: Comparison, ranges: Ranges) -> None:
    if not all(_has_settled_helpers(side.gadget) for side in finding.sides):
        raise NoTheorem(f"{_HELPERS}, so Lean would sum over other solutions")
    if finding.difference or max(table_degree(side.gadget, side.table) for side in finding.sides) <= 1:
        return
    first, second = (own.options[0].value if own else {} for own in finding.rows[0][1:])
    is_constant = first.keys() == second.keys() and len({second[key] / first[key] for key in first}) == 1
    if not is_constant and any(high is None for _, high in ranges.limits.values()):
        raise NoTheorem(
            "Lean cannot tell that the factor, which depends on the parameters, is never 0; give each a max"
        )


def _has_settled_helpers(gadget: Gadget) -> bool:
    """Solutions that differ only in helpers count as one here, but not in Lean."""
    if gadget.problem.name != "network" or not any(own.is_helper for own in gadget.network.variables):
        return True
    document: dict[str, Any] = {**gadget.document(), "claim": {}}
    variables = [[name, values, False] for name, values, _ in document["network"]["variables"]]
    without = document | {"network": document["network"] | {"variables": variables}}
    first, second = (check_gadget(Gadget(**own), count=True) for own in (document, without))
    return bool(first and second) and first.states == second.states


def _used(ranges: Ranges, gadgets: Sequence[Gadget], claimed: set[str]) -> Ranges:
    """Unless there is no use for any parameter. An objective may name one that cancels out."""
    is_used = claimed & ranges.limits.keys() or any(
        own.statement.has_parameters_in_weights or own.problem.name == "constraints" for own in gadgets
    )
    return ranges if is_used else Ranges({})


def _names() -> Names:
    return Names(taken=[*_TAKEN.split(), *declarations(*_MODULES)])


def _kind(gadget: Gadget) -> str:
    if gadget.problem.name == "defined":
        return "network, which was built from a problem's file"
    if gadget.problem.name != "network":
        return f"gadget for {gadget.problem.name}"
    return f"network, which the class for the problem {gadget.document()['network'].get('written_as')} built"


def _settings(gadgets: Sequence[Gadget], ranges: Ranges, names: Names) -> tuple[list[Setting], Labels]:
    """With the labels of all variables that have domains of their own."""
    # A definition that takes the parameters may bind v, k or x as well.
    parameters = Parameters({name: names.fresh(name + "'" * (name in ("v", "k", "x"))) for name in ranges.limits})
    general = [own for own in gadgets if own.problem.name not in WRITERS]
    values = Labels(value for own in general for variable in own.network.variables for value in variable.values)
    of_ports: list[Label] = [value for own in gadgets for port in own.network.ports.values() for value in port.values]
    labels = Labels() if all(isinstance(value, int) for value in of_ports) else values
    if len(gadgets) > 1 and any(map(_pairs_ports, gadgets)):
        labels = _partners(gadgets)
    settings = [Setting(gadget, parameters, labels) for gadget in gadgets]
    for setting in settings:
        if setting.gadget.problem.name in WRITERS:
            CatalogueWriter(setting).write()
        elif setting.gadget.problem.name == "constraints":
            ConstraintsWriter(setting, values, names).write()
        else:
            write_network(setting, values)
        if len(setting.variables) > _MOST_VARIABLES:
            raise NoTheorem(f"an export takes gadgets of up to {_MOST_VARIABLES:,} variables")
    return settings, values


def _pairs_ports(gadget: Gadget) -> bool:
    ports = gadget.network.ports.items()
    return bool(ports) and all(set(port.values) == {None, *gadget.ports} - {name} for name, port in ports)


def _partners(gadgets: Sequence[Gadget]) -> Labels:
    if any(own.problem.name != "hamiltonian-cycle" for own in gadgets):
        raise NoTheorem("gadgets whose ports name each other can be compared in Lean only for hamiltonian-cycle")
    ports = [port for own in gadgets for port in own.ports]
    return Partners(ports, [str(i) for own in gadgets for i, _ in enumerate(own.ports)], "Nat")


def _is_short(block: str) -> bool:
    """Such a block follows the one before it without an empty line."""
    return "\n" not in block and not block.startswith(("namespace", "def Claim", "def Statement"))


def _export(
    sides: Mapping[str, Setting],
    blocks: list[str],
    claim: Claim,
    region: Region,
    sense: str | None,
    subject: str,
    left_out: Sequence[str],
) -> Export:
    names = next(iter(sides.values())).parameters.names
    parameters, bounds = " ".join(names.values()), []
    for name, (low, high) in region.ranges.limits.items():
        bounds += [f"{names[name]} ≥ {low} → ", *[f"{names[name]} ≤ {high} → "] * (high is not None)]
    whole = f"∀ {parameters} : Int, {''.join(bounds)}Claim {parameters}" if names else "Claim"
    blocks = [
        *blocks,
        *claim.blocks,
        definition(f"Claim{f' ({parameters} : Rat)' * bool(names)} : Prop", claim.text),
        definition("Statement : Prop", whole if region.point is None else f"¬ {whole}"),
    ]
    statement = with_definitions(
        "".join(("\n" if _is_short(own) else "\n\n") + own for own in blocks).strip(), *_MODULES
    )
    if len(statement) > _MOST_CHARACTERS:
        raise NoTheorem(f"the statement would be past the limit of {_MOST_CHARACTERS:,} characters")
    if any(len(own) > (_LONG_LIST if " : List (" in own else _LONG_DEFINITION) for own in blocks):
        statement = f"{_OPTIONS}\n\n{statement}"
    inner = [f"{side}." * bool(side) + own for side in sides for own in ("Possible", "IsSolution", "stateOf")]
    proof, is_native = proof_of(sides, claim, region, sense, " ".join(["Statement", "Claim", *inner]))
    scope = f", for all integers {region.ranges}" * bool(names)
    says = f"{subject}{scope}: {claim.says}."
    if region.point is not None:
        says = f"The following claim is false. {says}"
    is_unfolded = any(own.gadget.problem.name == "defined" for own in sides.values())
    return Export(says, statement, proof, [*left_out, *[_UNFOLDED] * is_unfolded], is_native)
