"""certify convert"""

from argparse import Namespace

from certify.cli import common, outputs, reading_flags
from certify.cli.common import ANSWERED, Reply
from certify.cli.parser import Parser
from certify.cli.short_help import hide_reading_flags
from certify.readers.reading import load
from certify.writers.files import write_atomically
from certify.writers.json_text import document_text, to_document
from certify_encodings.programs import Program
from reductions.errors import InputError
from reductions.problems.formula import Formula
from reductions.problems.mixed_graph import MixedGraph


def configure(parser: Parser) -> None:
    parser.add_argument("file", metavar="FILE", help="a map, a table, a graph, a PBS problem or a CNF")
    parser.add_argument("-o", "--output", metavar="OUT.json", required=True, help="the file to write")
    reading_flags.add_reading_flags(parser, ends=False)
    hide_reading_flags(parser)


def run(arguments: Namespace) -> Reply:
    outputs.require_writable([arguments.output], outputs.inputs_of(arguments, arguments.file))
    outputs.require_honest_suffix(arguments.output, outputs.PROBLEM)
    outputs.require_replaceable(arguments.output, outputs.PROBLEM)
    problem = load(arguments.file, reading_flags.options_of(arguments)).problem
    if isinstance(problem, Formula | Program):
        raise InputError(f"{arguments.file}: a formula in SMT-LIB, WCNF, OPB or .qubo has no JSON form")
    write_atomically(arguments.output, document_text(to_document(problem)))
    notes: list[str] = []
    if isinstance(problem, MixedGraph):
        notes += problem.notes
        in_order = sorted(problem.links, key=lambda link: link.back_cost is None)
        if any(link.number != i for i, link in enumerate(in_order)):
            notes.append("the links have new numbers, edges first, so certificates of the original do not apply")
        if problem.start is not None:
            notes.append(f"JSON does not hold the depot; give --start {problem.start} to solve it")
    text = [f"wrote {arguments.output}", *common.note_lines(notes)]
    return Reply(ANSWERED, {"output": arguments.output, "notes": notes}, text)
