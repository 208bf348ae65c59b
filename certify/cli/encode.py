"""certify encode"""

from argparse import Namespace

from certify.cli import common, outputs, reading_flags
from certify.cli.common import ANSWERED, Reply
from certify.cli.parser import Parser
from certify.cli.short_help import hide_reading_flags
from certify.readers.files import naming
from certify.readers.reading import load
from certify.writers.encoded import FORMATS, encode
from certify.writers.files import write_atomically
from certify.writers.json_text import document_text


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a postman or PBS problem")
    add("--to", choices=FORMATS, required=True, help="the format to write")
    add("-o", "--output", metavar="OUT", required=True, help="the formula; OUT.map.json says what its variables mean")
    add("--max-cost", metavar="K", help="ask for a tour that costs at most K")
    reading_flags.add_reading_flags(parser)
    hide_reading_flags(parser)


def run(arguments: Namespace) -> Reply:
    map_path = arguments.output + ".map.json"
    outputs.require_writable([arguments.output, map_path], outputs.inputs_of(arguments, arguments.file))
    outputs.require_replaceable(arguments.output, outputs.FORMULAS[arguments.to])
    outputs.require_own(map_path, outputs.LEGEND)
    problem = load(arguments.file, reading_flags.options_of(arguments)).problem
    with naming(arguments.file):
        lines, legend = encode(problem, arguments.to, arguments.max_cost)
    write_atomically(arguments.output, lines)
    write_atomically(map_path, document_text(legend))
    notes = list(getattr(problem, "notes", ()))
    if legend["limit"] is None and arguments.to in ("cnf", "smt2"):
        notes.append("the formula asks for a tour of any cost; --max-cost sets a limit")
    data = {"output": arguments.output, "map": map_path, "notes": notes}
    return Reply(ANSWERED, data, [f"wrote {arguments.output} and {map_path}", *common.note_lines(notes)])
