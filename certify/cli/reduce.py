"""certify reduce"""

from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from certify.checker.certificate import FORMAT
from certify.checking import check
from certify.cli import outputs, reading_flags
from certify.cli.common import ANSWERED, Reply
from certify.cli.number_flags import add_number_flags
from certify.cli.parser import Parser
from certify.cli.short_help import hide_reading_flags
from certify.readers.files import PathLike, chunks, naming
from certify.readers.json_format import read_json
from certify.readers.limits import MAX_FILE_BYTES
from certify.readers.reading import load
from certify.search.engines.budget import Budget
from certify.search.engines.walks import walk_of
from certify.search.engines.widths.heuristics import good_order
from certify.search.engines.widths.solve import shallow_forest
from certify.writers.exact_json import dumps
from certify.writers.files import write_atomically
from certify.writers.json_text import document_text, to_document
from reductions import Reduction, clique_to_pbs, first_tour, mcpp_to_pbs, pbs_to_mcpp, split_subgraph, tour_from_walk
from reductions.errors import InputError, brief, listing, suggestion
from reductions.problems.decompositions import bags_of, forest_depth
from reductions.problems.graphs import MulticoloredGraph, underlying
from reductions.problems.mixed_graph import MixedGraph
from reductions.problems.pbs import PBS
from reductions.problems.tours import require_valid, tour_cost
from reductions.values import as_integer, as_list, as_vertex

_SOURCES = {"clique-to-pbs": MulticoloredGraph, "pbs-to-mcpp": PBS, "mcpp-to-pbs": MixedGraph, "split-pbs": PBS}
_RULE = "a file"
_WITH_IMAGE = ("clique-to-pbs", "pbs-to-mcpp", "mcpp-to-pbs", _RULE)
_APPLIES_TO = {
    "unit": ("pbs-to-mcpp",),
    "given": ("mcpp-to-pbs", "split-pbs"),
    "bags": ("clique-to-pbs", "pbs-to-mcpp"),
    "then": (_RULE,),
    "k": (_RULE,),
    "number": (_RULE,),
    "output": _WITH_IMAGE,
    "forward": _WITH_IMAGE,
    "back": _WITH_IMAGE,
}


def configure(parser: Parser) -> None:
    parser.add_argument(
        "reductions",
        nargs="+",
        metavar="REDUCTION",
        help="the TOML file of a reduction or a rule, or the name of a shipped reduction; several are applied in turn. "
        f"Or one of the paper's: {', '.join(_SOURCES)}",
    )
    parser.add_argument("file", metavar="FILE", help="the instance to reduce")
    parser.add_argument("-o", "--output", metavar="OUT", help="write the image")
    parser.add_argument("--unit", action="store_true", help="pbs-to-mcpp: turn heavy links into paths of unit links")
    parser.add_argument(
        "--bags", metavar="OUT", help="clique-to-pbs, pbs-to-mcpp: write a path decomposition of the image"
    )
    parser.add_argument(
        "--then", action="append", default=[], metavar="NEXT", help="apply one more reduction or rule; may be repeated"
    )
    add_number_flags(parser, "the k of the instance, or for a rule the value that FILE is asked to reach")
    forms = """A SOLUTION is JSON with the names of the problem's solution. For a rule, it is
JSON with a value for each name, or a SAT solver's output. For the paper's
reductions, it is a certificate, or JSON with the key clique, arcs or walk."""
    group = parser.add_argument_group("solutions", forms)
    group.add_argument("--forward", metavar="SOLUTION", help="carry a solution of FILE to the image")
    group.add_argument("--back", metavar="SOLUTION", help="carry a solution of the image back to FILE")
    group.add_argument(
        "--given",
        metavar="SOLUTION",
        help="mcpp-to-pbs: the tour to improve (default: Lemma 4's); split-pbs: the subgraph to split",
    )
    reading_flags.add_reading_flags(parser)
    hide_reading_flags(parser)


def run(arguments: Namespace) -> Reply:
    name, chain = arguments.reductions[0], [*arguments.reductions, *arguments.then]
    is_rule = name not in _SOURCES
    if len(arguments.reductions) > 1 and (own := next((own for own in chain if own in _SOURCES), None)):
        raise InputError(f"{own} is one of the paper's reductions, which are applied one at a time")
    files = list(map(_file_of, chain)) if is_rule else []
    inputs = outputs.inputs_of(arguments, arguments.file, arguments.forward, arguments.back, arguments.given)
    inputs += files
    outputs.require_writable([arguments.output, arguments.bags], inputs)
    outputs.require_replaceable(arguments.bags, outputs.BAGS)
    for flag, names in _APPLIES_TO.items():
        if getattr(arguments, flag) not in (None, False, []) and (_RULE if is_rule else name) not in names:
            raise InputError(f"--{flag} does not apply to {name}")
    if arguments.forward and arguments.back:
        raise InputError("give --forward or --back, not both")
    if is_rule:
        from certify.cli import reduce_by_file

        return reduce_by_file.run(arguments, files)
    outputs.require_replaceable(arguments.output, outputs.PROBLEM)
    source: Any = load(arguments.file, reading_flags.options_of(arguments)).problem
    if not isinstance(source, _SOURCES[name]):
        raise InputError(f"{arguments.file}: this is not the kind of problem that {name} starts from")
    given = _read_solution(source, arguments.given) if arguments.given else None
    if name == "split-pbs" and isinstance(source, PBS):
        return _split(source, given)
    with naming(arguments.file):
        reduction, data = _reduce(name, source, given, arguments.unit)
    text = [", ".join(f"{key.replace('_', ' ')} {dumps(value)}" for key, value in data.items())]
    carried: dict[str, Any] = {}
    if arguments.forward:
        carried = _carry(arguments.forward, source, reduction.forward, reduction.image)
    elif arguments.back:
        carried = _carry(arguments.back, reduction.image, reduction.backward, source)
    data |= carried
    for key, value in carried.items():
        if key != "walk":
            shown = listing([str(item) for item in value], 16) if isinstance(value, list) else value
            text.append(f"carried over: {key} {shown}")
    if arguments.output:
        document = to_document(reduction.image) | {"origins": [str(origin) for origin in reduction.origins]}
        write_atomically(arguments.output, document_text(document))
    if arguments.bags:
        write_atomically(arguments.bags, document_text({"width": reduction.width, "bags": reduction.bags}))
    return Reply(ANSWERED, data, text + [f"wrote {path}" for path in (arguments.output, arguments.bags) if path])


def _file_of(name: str) -> PathLike:
    from certify.statements.reduction_files import shipped

    if name in (known := shipped("reductions")):
        return known[name]
    if not name.lower().endswith(".toml") and not Path(name).is_file():
        hint = suggestion(name, [*known, *_SOURCES])
        raise InputError(
            f"{brief(name)} is no rule's file, no shipped reduction, and none of {', '.join(_SOURCES)}{hint}"
        )
    return name if set(name) & set("./\\") else Path(name)


def _reduce(name: str, source: Any, given: Any, unit: bool) -> tuple[Reduction[Any], dict[str, Any]]:
    """The reduction, and the figures to report."""
    reduction: Reduction[Any]
    data: dict[str, Any] = {}
    if name == "clique-to-pbs":
        reduction = clique_to_pbs(source)
    elif name == "pbs-to-mcpp":
        graph = underlying(source)
        reduction = pbs_to_mcpp(source, unit=unit, bags=bags_of(graph, good_order(graph)))
        data = {"threshold": reduction.threshold, "M": reduction.bound}
    else:
        tour = first_tour(source) if given is None else given
        reduction = mcpp_to_pbs(source, tour)
        data = {"cost_to_beat": source.amount(tour_cost(source, tour)), "M": reduction.bound}
    data = {"links": len(reduction.origins), "vertices": len(reduction.image.vertices)} | data
    if reduction.width is not None:
        data["width"] = reduction.width
    return reduction, data


def _carry(path: str, start: object, carry: Callable[[Any], Any], goal: object) -> dict[str, Any]:
    """Read a solution of `start`, and show the solution of `goal` that it becomes."""
    solution = _read_solution(start, path)
    with naming(path):
        return _shown(goal, carry(solution))


def _split(problem: PBS, subgraph: list[int] | None) -> Reply:
    if subgraph is None:
        raise InputError("split-pbs needs the subgraph to split: give --given")
    graph = underlying(problem)
    forest = shallow_forest(graph, Budget())
    pieces, depth = split_subgraph(problem, subgraph, forest), forest_depth(graph, forest)
    text = [f"weight {problem.weight(piece)}: arcs {listing([str(arc) for arc in piece], 16)}" for piece in pieces]
    return Reply(ANSWERED, {"pieces": pieces, "depth": depth}, [f"split over a decomposition of depth {depth}", *text])


def _read_solution(problem: Any, path: str) -> Any:
    with naming(path):
        data = b"".join(chunks(path, MAX_FILE_BYTES))
        if FORMAT.encode() in data[:40]:
            if not (result := check(problem, data)):
                raise InputError(f"the certificate is rejected: {result.reason}")
            document = result.shown
        else:
            document = read_json(path)
        if isinstance(problem, MixedGraph):
            tour = tour_from_walk(problem, _items(document, "walk"))
            require_valid(problem, tour)
            return tour
        if isinstance(problem, PBS):
            return [as_integer(item, "arcs") for item in _items(document, "arcs")]
        return [as_vertex(item, "clique") for item in _items(document, "clique")]


def _items(document: object, key: str) -> Sequence[Any]:
    if not isinstance(document, dict) or key not in document:
        raise InputError(f"there is no solution here: expected the key {key!r}")
    return as_list(document[key], key)


def _shown(problem: Any, solution: Any) -> dict[str, Any]:
    if isinstance(problem, PBS):
        return {"weight": problem.weight(solution), "arcs": solution}
    if not isinstance(problem, MixedGraph):
        return {"clique": solution}
    walk = []
    for i, backwards in walk_of(problem, solution):
        link = problem.links[i]
        tail, head = (link.head, link.tail) if backwards else (link.tail, link.head)
        walk.append({"link": link.number, "from": tail, "to": head})
    return {"cost": problem.amount(tour_cost(problem, solution)), "walk": walk}
