"""The theorem about a PBS gadget."""

from itertools import product

from certify.lean.arcs.branching import Search, digits, lean_list
from certify.lean.arcs.systems import State, system_of_subgraphs
from certify.lean.arcs.wording import Wording, applied, binders, term_of
from certify.lean.expressions import Notation, wrapped
from certify.lean.package import Export, NoTheorem
from certify.lean.text import comment, listed
from certify.statements.arc_gadgets import PbsGadget
from certify.verify.arcs.faults import Fault
from reductions.expressions.affine import Affine, Direction, affine
from reductions.expressions.language import Group, Scope
from reductions.expressions.terms import Term, evaluate

MAX_PORTS = 14

_SUBSCRIPTS = str.maketrans("0123456789", "".join(map(chr, range(0x2080, 0x208A))))


def export_of_pbs(gadget: PbsGadget, fault: Fault | None) -> Export:
    wording = Wording(gadget.problem.vertices, gadget.ranges)
    search = Search(system_of_subgraphs(gadget))
    proof = _refutation(gadget, fault, wording, search) if fault else _proof(gadget, wording, search)
    scope = f", for all {gadget.ranges}," if gadget.ranges.limits else ""
    says = (
        f"{'It is false that in' if fault else 'In'} this gadget{scope} the relation holds for exactly those choices "
        "of ports that some properly balanced subgraph makes"
        + (", and the lightest such subgraph has the stated weight." if gadget.weight is not None else ".")
    )
    statement = wording.statement([*_gadget(gadget, wording), *_claim(gadget, wording)], holds=not fault)
    return Export(says, statement, "\n\n".join([*_system(gadget, wording), *proof]))


def _relation(gadget: PbsGadget) -> Term:
    groups = {name: Group(Term(f"arc {arc}") for arc in arcs) for name, arcs in gadget.groups.items()}
    scope = Scope(groups, {f"arc {arc}": (0, 1) for arc in gadget.ports})
    return scope.condition(gadget.said["relation"], "claim.relation")


def _values(gadget: PbsGadget, state: State) -> dict[str, int]:
    return {f"arc {arc}": taken for arc, taken in zip(gadget.ports, state)}


def _weight_of(gadget: PbsGadget, state: State) -> Affine:
    return {} if gadget.weight is None else affine(gadget.weight, _values(gadget, state))


def _gadget(gadget: PbsGadget, wording: Wording) -> list[str]:
    problem = gadget.problem
    arcs = (
        f"({wording.vertex(u)}, {wording.vertex(v)}, {wording.cost(weight)})"
        for (u, v, _), weight in zip(problem.arcs, gadget.weights)
    )
    pairs = {"doubleArcs": problem.double_arcs, "forbiddenPairs": problem.forbidden_pairs}
    return [
        f"def gadget{binders(wording.parameters.values())} : List (Arc Vertex) :=\n{listed(arcs)}",
        "\n".join(
            f"def {name} : List (Nat × Nat) :=" + (f"\n{listed(map(str, own))}" if own else " []")
            for name, own in pairs.items()
        ),
    ]


def _claim(gadget: PbsGadget, wording: Wording) -> list[str]:
    names = {
        f"arc {arc}": wording.names.fresh(name + str(i).translate(_SUBSCRIPTS) * (len(arcs) > 1))
        for name, arcs in gadget.groups.items()
        for i, arc in enumerate(arcs)
    }
    ports, parameters, notation = (
        [*names.values()],
        [*wording.parameters.values()],
        Notation(names | wording.parameters),
    )
    state, relation = f"[{', '.join(ports)}]", applied("relation", ports)
    parts = [
        comment(f"The numbers of the arcs of the ports {', '.join(ports)}.")
        + f"\ndef portArcs : List Nat :=\n{listed(map(str, gadget.ports))}",
        wrapped(f"def relation{binders(ports)} : Prop :=", "") + f"\n{wrapped(notation.condition(_relation(gadget)))}",
    ]
    promises = [f"((∃ weight, weights weight) ↔ {relation})"]
    if gadget.weight is not None:
        head = wrapped(f"def leastWeight{binders([*parameters, *ports])} : Int :=", "")
        parts.append(f"{head}\n{wrapped(notation.number(gadget.weight, 'Int'))}")
        promises.append(f"({relation} → IsLeast weights ({applied('leastWeight', [*parameters, *ports])}))")
    lines = [
        wrapped(f"∀ {' '.join(ports)} : Int, {state} ⊆ [0, 1] →"),
        "    let weights :=",
        wrapped(f"HasSubgraph {wording.gadget} doubleArcs forbiddenPairs portArcs {state}", "      "),
        " ∧\n".join(wrapped(own, "    ") for own in promises),
    ]
    return [*parts, f"def Claim : Prop :=\n{wording.for_all_parameters}" + "\n".join(lines)]


def _system(gadget: PbsGadget, wording: Wording) -> list[str]:
    arcs = [
        f"({wording.vertex(u)}, {wording.vertex(v)}, {wording.price(term_of(weight))})"
        for (u, v, _), weight in zip(gadget.problem.arcs, gadget.weights)
    ]
    lists, values = "doubleArcs forbiddenPairs portArcs", f"[{', '.join(wording.in_proof)}]"
    ports = [f"s{i}" for i, _ in enumerate(gadget.ports)]
    relation = applied("relation", ports)
    return [
        wording.preamble("Pbs", "Entry subgraphs hasSubgraph_eq"),
        f"noncomputable def arcs : List (Vertex × Vertex × Price) :=\n  {lean_list(arcs)}",
        f"noncomputable def system : System := subgraphs arcs {lists}",
        f"theorem bridge{binders(wording.in_proof)} :\n"
        f"    HasSubgraph ({applied('gadget', wording.in_proof)}) {lists} = system.Attains {values} :=\n"
        f"  hasSubgraph_eq arcs {lists} {values} (by decide +kernel)",
        f"set_option synthInstance.maxSize 100000 in\nset_option synthInstance.maxHeartbeats 0 in\n"
        f"instance{binders(ports)} : Decidable ({relation}) := by\n  unfold relation; infer_instance",
    ]


def _proof(gadget: PbsGadget, wording: Wording, search: Search) -> list[str]:
    if (count := len(gadget.ports)) > MAX_PORTS:
        raise NoTheorem(f"Lean tries every choice of ports, so a gadget may have {MAX_PORTS}, but this has {count}")
    relation, system, entries = _relation(gadget), search.system, []
    states = [own for own in product((0, 1), repeat=count) if evaluate(relation, _values(gadget, own))]
    for state in states:
        if gadget.weight is None:
            entries.append(f"⟨{list(state)}, [{search.point(state)}], []⟩")
        else:
            weight = _weight_of(gadget, state)
            trees = search.bounds(system.rows_at(state), weight, gadget.ranges)
            entries.append(f"⟨{list(state)}, {search.cheapest(state, weight, gadget.ranges)}, {trees}⟩")
    ports = [f"s{i}" for i in range(count)]
    members = {f"arc {arc}": f"(state.getD {i} 0)" for i, arc in enumerate(gadget.ports)}
    parts = [
        (
            f"noncomputable def holds : List Int → Bool\n  | [{', '.join(ports)}] => "
            f"{applied('relation', ports)}\n  | _ => false"
        ),
        f"noncomputable def table : List Entry :=\n  {lean_list(entries)}",
        f"theorem states : system.hasRelation {count} holds table\n"
        f"    ({search.tree(system.rows, states)}) := by\n  decide +kernel",
    ]
    given = f"(relation := holds) (state := [{', '.join(ports)}]) states"
    whole = f"(attains_iff {given} bits).trans decide_eq_true_iff"
    if gadget.weight is not None:
        parts += [
            f"def weightAt (state : List Int) : Price := {wording.price(gadget.weight, members)}",
            "theorem weights :\n    table.all fun e => system.hasLeast box e.state (weightAt e.state) e.points e.trees "
            ":= by\n  decide +kernel",
        ]
        whole = f"⟨{whole}, fun h => isLeast_of_table {given} weights within bits (decide_eq_true h)⟩"
    tactics = f"{wording.introduction}\n  intro {' '.join(ports)} bits\n  rw [bridge]\n  exact {whole}"
    return [*parts, f"theorem certified : Statement := by\n{tactics}"]


def _refutation(gadget: PbsGadget, fault: Fault, wording: Wording, search: Search) -> list[str]:
    state = [bit for own in fault.details["ports"].values() for bit in own]
    at, system = Direction(fault.details["parameters"]), search.system
    taken = fault.details["arcs"] or []
    point = digits(dict.fromkeys(taken, 1))
    exactly = "claim" if gadget.weight is None else "claim.1"
    if fault.kind == "forbidden":
        step = f"absurd ({exactly}.1 ⟨_, attains_of_solves (point := {point}) ?_ _⟩) ?_"
    elif fault.kind == "missing":
        step = f"not_attains (tree := {search.tree(system.rows_at(state))}) ?_ ({exactly}.2 ?_)"
    elif sum(at.of(system.prices[arc]) for arc in taken) < at.of(_weight_of(gadget, state)):
        step = f"not_le_of_cheaper (point := {point}) ?_ (claim.2 ?_).2"
    else:
        as_light = system.margin(_weight_of(gadget, state), at).affine(-1, 0)
        step = f"not_attains_of_dearer (tree := {search.tree([as_light, *system.rows_at(state)])}) ?_ (claim.2 ?_).1"
    assuming = wording.instance(at.values, *map(str, state), "(by decide)")
    tactics = f"{assuming}\n  rw [bridge] at claim\n  refine {step}\n  all_goals decide +kernel"
    return [f"theorem certified : Statement := by\n{tactics}"]
