"""certify width"""

from argparse import Namespace

from certify.cli import answers, common, limit_flags, outputs, reading_flags
from certify.cli.common import ANSWERED, STOPPED, Reply
from certify.cli.parser import Parser
from certify.cli.short_help import hide_reading_flags
from certify.solving import MEASURES, WIDTH_ENGINES, width
from certify.writers.files import write_atomically


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="any problem, or a graph in PACE .gr or DIMACS .col")
    add("--measure", choices=MEASURES, required=True, help="what to compute")
    add("-o", "--output", metavar="CERT", help="write the certificate")
    engines = "how to prove the lower bound; only a proof by sat exports to LRAT (default: auto)"
    add("--engine", choices=WIDTH_ENGINES, default="auto", help=engines)
    limit = "stop after S seconds (default: 10 past 64 vertices, else none)"
    add("--time-limit", type=limit_flags.seconds, metavar="S", help=limit)
    reading_flags.add_reading_flags(parser, ends=False)
    hide_reading_flags(parser)


def run(arguments: Namespace) -> Reply:
    outputs.require_writable([arguments.output], outputs.inputs_of(arguments, arguments.file))
    outputs.require_replaceable(arguments.output, outputs.CERTIFICATE)
    result = width(
        arguments.file,
        arguments.measure,
        engine=arguments.engine,
        time_limit=arguments.time_limit,
        progress=common.progress,
        **reading_flags.options_of(arguments).given(),
    )
    data = {key: value for key, value in vars(result).items() if value is not None and key != "certificate"}
    text = [*answers.describe(data), "the checker has replayed the certificate"]
    if arguments.output:
        write_atomically(arguments.output, result.certificate)
        text.append(f"wrote {arguments.output}")
    return Reply(ANSWERED if result.status == "optimal" else STOPPED, data | {"rests_on": "certificate"}, text)
