"""Run an engine, write its certificate, and report only what the checker then confirms."""

import io
from collections.abc import Callable, Collection, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from certify.checker.certificate import CertificateReader, serialise
from certify.checker.kinds import Problem, Shown
from certify.checker.rejection import Rejection
from certify.checker.verify import verify
from certify.readers.collector import rare_collections
from certify.readers.files import PathLike, naming
from certify.readers.options import Location, Options, Region, Streets, options_among
from certify.readers.reading import Loaded, is_path, load
from certify.results import Result
from certify.search.engines.budget import Budget
from certify.search.engines.findings import Finding
from certify.statements.pysat_formulas import from_pysat
from certify_encodings.cnf import Cnf
from certify_encodings.programs import Program
from reductions.errors import InputError, brief, keeping_notes, known_keywords
from reductions.problems.connectivity import is_one_piece
from reductions.problems.formula import Formula
from reductions.problems.graphs import Graph, underlying
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS
from reductions.values import Vertex

ENGINES = ("auto", "lp", "sat", "smt", "treedepth")
WIDTH_ENGINES = ("auto", "sat", "search")
MEASURES = ("pathwidth", "treedepth")
# Without a limit of the user's, widths of graphs past this size are bounded rather than settled.
_LARGE_GRAPH, _SECONDS_FOR_LARGE_GRAPH = 64, 10.0


@dataclass(frozen=True)
class Solution(Result):
    """A tour is `optimal` or `bounded`; a subgraph is `found`, `none` or `unknown`; a formula is `sat`,
    `unsat` or `unknown`, and with an objective `optimal` in place of `sat`.

    `rests_on` is "certificate" if the checker has confirmed the status, and "solver" if only the engine
    says so. `cost` and `lower_bound` are always confirmed.

    With a limit on trips, `trips` has the `cost`, `load` and `walk` of each, and there is no `walk` of the whole;
    `cost`, `turn_cost` and `lower_bound` are for the total. With vehicles, `status` speaks of `longest`, the cost of
    the dearest trip, and of its `longest_bound`. With trips or services each step says whether it is `served`, and
    costs what `MixedGraph.cost_of` says.
    """

    status: str
    rests_on: str | None
    engine: str
    cost: int | Decimal | None = None
    lower_bound: int | Decimal | None = None
    walk: list[dict[str, Any]] | None = field(default=None, repr=False)
    weight: int | None = None
    arcs: list[int] | None = field(default=None, repr=False)
    certificate: bytes | None = field(default=None, repr=False)
    notes: tuple[str, ...] = ()
    model: list[int] | dict[str, bool | int | str] | None = field(default=None, repr=False)
    turn_cost: int | Decimal | None = None  # the part of the cost that is for turns, if any turn has a cost
    trips: list[dict[str, Any]] | None = field(default=None, repr=False)
    longest: int | Decimal | None = None
    longest_bound: int | Decimal | None = None

    @property
    def verdict(self) -> str:
        return self.status


@dataclass(frozen=True)
class Width(Result):
    """`value` is the width of a checked decomposition: an `order` of the vertices, or their `parents`."""

    status: str
    measure: str
    value: int
    lower_bound: int
    engine: str
    certificate: bytes = field(repr=False)
    order: list[Vertex] | None = field(default=None, repr=False)
    parents: list[list[Vertex | None]] | None = field(default=None, repr=False)

    @property
    def verdict(self) -> str:
        return self.status


@known_keywords
def solve(
    problem: Any,
    *,
    engine: str = "auto",
    time_limit: float | None = None,
    jobs: int = 1,
    progress: Callable[[str], None] | None = None,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    from_column: str | int | None = None,
    to_column: str | int | None = None,
    cost_column: str | int | None = None,
    back_cost_column: str | int | None = None,
    oneway_column: str | int | None = None,
    required_column: str | int | None = None,
    geometry_column: str | int | None = None,
    oneway_codes: str | None = None,
    crs: str | None = None,
    network: str | None = None,
    precision: int | None = None,
    two_way: str | None = None,
    ignore_restrictions: bool | None = None,
    area: Region | None = None,
    require: Streets | None = None,
    both_sides: bool | None = None,
    u_turn_cost: str | float | Decimal | None = None,
    required_only: bool | None = None,
    largest_component: bool | None = None,
    start: Location | None = None,
    end: Location | None = None,
    edition: int | None = None,
    ignore_levels: bool | None = None,
    deadhead_column: str | int | None = None,
    passes_column: str | int | None = None,
    serve_column: str | int | None = None,
    demand_column: str | int | None = None,
    name_column: str | int | None = None,
    max_cost: str | float | Decimal | None = None,
    capacity: str | float | Decimal | None = None,
    vehicles: int | None = None,
    avoid: Streets | None = None,
    done: PathLike | Collection[PathLike] | None = None,
    vehicle: str | Mapping[str, str | float | Decimal] | None = None,
    left_turn_cost: str | float | Decimal | None = None,
    no_u_turns: bool | None = None,
    snap: str | float | Decimal | None = None,
    layer: str | None = None,
) -> Solution:
    """Solve a `MixedGraph`, a `PBS`, a `Cnf`, a networkx graph or the problem in a file, with a checked certificate.

    The options are the command's flags: `start`, `end`, `largest_component`, `u_turn_cost` and so on, and those for
    reading a file. A time limit or Ctrl-C ends the search with what is known so far.

    >>> solve(PBS([("u", "v", -1), ("v", "u", 0)])).arcs
    [0, 1]

    Raises:
        NoTourError: no route covers the required links.
        InputError: the problem or an option cannot be used.
    """
    budget = Budget(time_limit, progress)
    with budget.catching_interrupts():
        return solve_loaded(
            problem, load(from_pysat(problem), Options.of(options_among(locals()))), engine, budget, jobs
        )


def solve_loaded(source: Any, loaded: Loaded, engine: str, budget: Budget, jobs: int) -> Solution:
    _require_one_of("engine", engine, ENGINES)
    if type(jobs) is not int or jobs < 1:
        raise InputError(f"jobs must be a positive integer, not {brief(jobs)}")
    problem = loaded.problem
    with rare_collections() if isinstance(problem, MixedGraph | Cnf) else nullcontext():
        with naming(source) if is_path(source) else nullcontext(), keeping_notes(getattr(problem, "notes", ())):
            finding = _finding(problem, engine, budget, jobs)
        certificate, shown = (
            (None, {"status": "unknown"}) if finding.claim is None else certified(problem, finding, loaded.options)
        )
    rests_on = "certificate" if certificate else None
    notes = (*getattr(problem, "notes", ()), *finding.notes)
    may_stay_open = isinstance(problem, Formula) or (isinstance(problem, MixedGraph) and problem.has_trips)
    if finding.believed and finding.believed != shown["status"]:
        shown["status"], rests_on = finding.believed, "solver"
        notes += (f"'{finding.believed}' rests on the {finding.engine} engine alone: no proof was found in time",)
    elif shown["status"] in ("bounded", "unknown") and not budget.spent and not may_stay_open:
        notes += ("the search met numerical trouble; on a small problem --engine sat does without floating point",)
    return Solution(rests_on=rests_on, engine=finding.engine, certificate=certificate, notes=notes, **shown)


def _finding(problem: object, engine: str, budget: Budget, jobs: int) -> Finding:
    if isinstance(problem, MixedGraph) and problem.has_trips:
        from certify.search.engines.trips.solve import find_trips

        return find_trips(problem, engine, budget, jobs)
    if isinstance(problem, MixedGraph) and not is_one_piece(problem):
        from certify.search.engines.routes import find_route

        return find_route(problem, engine, budget, jobs)
    if isinstance(problem, MixedGraph):
        from certify.search.engines.tours import find_tour

        return find_tour(problem, engine, budget, jobs)
    if isinstance(problem, PBS):
        from certify.search.engines.subgraphs import find_subgraph

        return find_subgraph(problem, engine, budget, jobs)
    if isinstance(problem, Program):
        from certify.search.engines.zero_one import find_best

        if engine not in ("auto", "lp", "sat"):
            raise InputError(f"this formula is for the engines lp and sat, not {engine}")
        finding = find_best(problem, budget, engine)
        return finding._replace(
            engine={"linear": "lp", "clausal": "sat"}[finding.claim["proof"]] if finding.claim else engine
        )
    if not isinstance(problem, Cnf | Formula):
        raise InputError(
            "this is no postman problem, PBS problem or formula, but a graph without costs, as in DIMACS .col or PACE "
            ".gr; see the commands width, reduce, and gadget with --problem"
        )
    if engine not in ("auto", own := "sat" if isinstance(problem, Cnf) else "smt"):
        raise InputError(f"this formula is for the engine {own}, not {engine}")
    if isinstance(problem, Cnf):
        from certify.search.engines.sat import find_assignment

        return find_assignment(problem, budget)
    from certify.search.engines.arithmetic.solve import find_model

    return find_model(problem, budget)


@known_keywords
def width(
    problem: Any,
    measure: str,
    *,
    engine: str = "auto",
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    from_column: str | int | None = None,
    to_column: str | int | None = None,
    cost_column: str | int | None = None,
    back_cost_column: str | int | None = None,
    oneway_column: str | int | None = None,
    required_column: str | int | None = None,
    geometry_column: str | int | None = None,
    oneway_codes: str | None = None,
    crs: str | None = None,
    network: str | None = None,
    precision: int | None = None,
    two_way: str | None = None,
    ignore_restrictions: bool | None = None,
    area: Region | None = None,
    require: Streets | None = None,
    both_sides: bool | None = None,
    u_turn_cost: str | float | Decimal | None = None,
    required_only: bool | None = None,
    largest_component: bool | None = None,
    start: Location | None = None,
    end: Location | None = None,
    edition: int | None = None,
    ignore_levels: bool | None = None,
    deadhead_column: str | int | None = None,
    passes_column: str | int | None = None,
    serve_column: str | int | None = None,
    demand_column: str | int | None = None,
    name_column: str | int | None = None,
    max_cost: str | float | Decimal | None = None,
    capacity: str | float | Decimal | None = None,
    vehicles: int | None = None,
    avoid: Streets | None = None,
    done: PathLike | Collection[PathLike] | None = None,
    vehicle: str | Mapping[str, str | float | Decimal] | None = None,
    left_turn_cost: str | float | Decimal | None = None,
    no_u_turns: bool | None = None,
    snap: str | float | Decimal | None = None,
    layer: str | None = None,
) -> Width:
    """The "pathwidth" or "treedepth" of the simple graph that underlies a problem, certified from both sides.

    >>> width(Graph([(1, 2), (2, 3), (3, 1)]), "pathwidth").value
    2

    Raises:
        InputError: the problem or an option cannot be used.
    """
    from certify.search.engines.widths.solve import find_width

    _require_one_of("measure", measure, MEASURES)
    _require_one_of("engine", engine, WIDTH_ENGINES)
    budget = Budget(time_limit, progress)
    with budget.catching_interrupts():
        if hasattr(problem, "is_directed"):
            problem = Graph(list(problem.edges()), list(problem))
        loaded = load(problem, Options.of(options_among(locals())))
        if not isinstance(loaded.problem, Graph | MixedGraph | PBS):
            raise InputError("a formula has no underlying graph")
        graph = underlying(loaded.problem)
        if time_limit is None and len(graph.vertices) > _LARGE_GRAPH:
            budget.deadline = budget.started + _SECONDS_FOR_LARGE_GRAPH
        finding = find_width(graph, measure, engine, budget)
        certificate, shown = certified(loaded.problem, finding, loaded.options)
    return Width(engine=finding.engine, certificate=certificate, **shown)


def certified(problem: Problem, finding: Finding, options: Options | None = None) -> tuple[bytes, Shown]:
    """The certificate, and what the checker makes of those very bytes."""
    digest = problem.fingerprint()
    certificate = serialise(digest, options.given() if options else {}, finding.claim or {}, finding.steps)
    try:
        return certificate, verify(problem, CertificateReader(io.BytesIO(certificate)), digest)
    except Rejection as rejection:
        raise RuntimeError(f"the checker rejects the engine's own certificate: {rejection}") from None


def _require_one_of(name: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"the {name} must be one of {', '.join(choices)}, not {brief(value)}")
