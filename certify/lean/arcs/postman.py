"""The theorem about a postman gadget."""

from certify.lean.arcs.branching import Search, digits, lean_list
from certify.lean.arcs.systems import system_of_covers
from certify.lean.arcs.wording import Wording, applied, binders, term_of
from certify.lean.expressions import wrapped
from certify.lean.package import Export
from certify.lean.text import listed
from certify.statements.arc_gadgets import PostmanGadget
from certify.verify.arcs.faults import Fault
from certify_encodings.cover_system import CostedLink
from reductions.expressions.affine import Direction


def export_of_postman(gadget: PostmanGadget, fault: Fault | None) -> Export:
    covers = gadget.covers
    wording = Wording([*covers.terminals, *covers.inner], gadget.ranges)
    search = Search(system_of_covers(covers))
    proof = _refutation(gadget, fault, wording, search) if fault else _proof(gadget, wording, search)
    promises = ["each listed imbalance has a cheapest cover of the stated cost"] * bool(gadget.states)
    promises += ["no cover with an unlisted imbalance costs less than the bound"] * (gadget.otherwise is not None)
    scope = f", for all {gadget.ranges}," if gadget.ranges.limits else ""
    says = f"{'It is false that in' if fault else 'In'} this postman gadget{scope} {', and '.join(promises)}."
    statement = wording.statement(_claim(gadget, wording), holds=not fault)
    return Export(says, statement, "\n\n".join([*_system(gadget, wording), *proof]))


def _claim(gadget: PostmanGadget, wording: Wording) -> list[str]:
    def spelled(link: CostedLink) -> str:
        costs = (wording.cost(own, is_argument=True) for own in link[2:] if own is not None)
        return applied("arc" if link.back_cost is None else "edge", [*map(wording.vertex, link[:2]), *costs])

    parts = [f"IsLeast (covers {list(b)}) {wording.cost(cost, is_argument=True)}" for b, cost in gadget.states.items()]
    if gadget.otherwise is not None:
        unlisted = f"imbalance ∉ {[list(b) for b in gadget.states]}"
        parts.append(f"∀ imbalance cost, covers imbalance cost → {unlisted} → {wording.cost(gadget.otherwise)} ≤ cost")
    links = listed(map(spelled, gadget.covers.links))
    return [
        f"def gadget{binders(wording.parameters.values())} : List (Link Vertex) :=\n{links}",
        f"def terminals : List Vertex :=\n{listed(map(wording.vertex, gadget.covers.terminals))}",
        f"def Claim : Prop :=\n{wording.for_all_parameters}    let covers := HasCover {wording.gadget} terminals\n"
        + " ∧\n".join(wrapped(part, "    ") for part in parts),
    ]


def _system(gadget: PostmanGadget, wording: Wording) -> list[str]:
    def priced(link: CostedLink) -> str:
        back = "none" if link.back_cost is None else f"some {wording.price(term_of(link.back_cost))}"
        return f"({', '.join(map(wording.vertex, link[:2]))}, {wording.price(term_of(link.cost))}, {back})"

    links, values = lean_list([*map(priced, gadget.covers.links)]), f"[{', '.join(wording.in_proof)}]"
    return [
        wording.preamble("Postman", "covers hasCover_eq"),
        f"noncomputable def links : List (Vertex × Vertex × Price × Option Price) :=\n  {links}",
        "noncomputable def system : System := covers links terminals",
        f"theorem bridge{binders(wording.in_proof)} :\n"
        f"    HasCover ({applied('gadget', wording.in_proof)}) terminals = system.Attains {values} :=\n"
        f"  hasCover_eq links terminals {values}",
    ]


def _proof(gadget: PostmanGadget, wording: Wording, search: Search) -> list[str]:
    checks, uses, system = [], [], search.system
    for i, (state, cost) in enumerate(gadget.states.items()):
        points = search.cheapest(state, cost, gadget.ranges)
        trees = search.bounds(system.rows_at(state), cost, gadget.ranges)
        checks.append(
            f"theorem state{i} : system.hasLeast box {list(state)} {wording.price(term_of(cost))}\n"
            f"    {points}\n    {trees} := by\n  decide +kernel"
        )
        uses.append(f"isLeast state{i} within")
    if (bound := gadget.otherwise) is not None:
        trees = search.bounds(system.rows, bound, gadget.ranges, list(gadget.states))
        checks.append(
            f"theorem others : system.bounds box system.rows {[list(b) for b in gadget.states]} "
            f"{wording.price(term_of(bound))}\n    {trees} := by\n  decide +kernel"
        )
        uses.append("le_of_unlisted others within")
    whole = uses[0] if len(uses) == 1 else f"⟨{', '.join(uses)}⟩"
    return [*checks, f"theorem certified : Statement := by\n{wording.introduction}\n  rw [bridge]\n  exact {whole}"]


def _refutation(gadget: PostmanGadget, fault: Fault, wording: Wording, search: Search) -> list[str]:
    state, at, states = tuple(fault.details["imbalance"]), Direction(fault.details["parameters"]), list(gadget.states)
    place, count = states.index(state) if state in states else len(states), len(states) + (gadget.otherwise is not None)
    part = "claim" + ".2" * place + ".1" * (place + 1 < count)
    if fault.solution is not None and fault.details["cost"] < fault.details["claimed"]:
        bound = f"{part}.2" if state in states else f"fun cost h => {part} {list(state)} cost h (by decide +kernel)"
        step = f"not_le_of_cheaper (point := {digits(dict(enumerate(fault.solution)))}) ?_ {bound}"
    else:
        as_cheap = search.system.margin(gadget.states[state], at).affine(-1, 0)
        step = f"not_attains_of_dearer (tree := {search.tree([as_cheap, *search.system.rows_at(state)])}) ?_ {part}.1"
    tactics = f"{wording.instance(at.values)}\n  rw [bridge] at claim\n  refine {step}\n  decide +kernel"
    return [f"theorem certified : Statement := by\n{tactics}"]
