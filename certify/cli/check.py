"""certify check"""

import os
from argparse import ArgumentParser, Namespace

from certify.checking import check
from certify.cli import common
from certify.cli.common import ANSWERED, Reply, rejected
from certify.readers.options import flag_of
from certify.writers.json_text import dumps
from reductions.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE|DIR", help="the problem, or a folder of evidence")
    parser.add_argument("certificate", nargs="?", metavar="CERT", help="the problem's certificate")
    parser.add_argument(
        "--strict",
        action="store_true",
        help="a reading flag that is not given must be at its default, "
        "and a folder must word its claims as this release does",
    )
    common.add_reading_flags(parser)


def run(arguments: Namespace) -> Reply:
    asked = common.options_of(arguments).given()
    if arguments.certificate is None:
        if not os.path.isdir(arguments.file):
            raise InputError(
                f"{arguments.file}: not a folder; give a folder of evidence, or a problem and its certificate"
            )
        for name in asked:
            raise InputError(f"{flag_of(name)} does not apply to a folder of evidence")
        from certify.cli.check_folder import check_folder  # it loads all the claims

        return check_folder(arguments.file, strict=arguments.strict)
    result = check(arguments.file, arguments.certificate, strict=arguments.strict, **asked)
    if not result:
        hint = " (the problem comes first, then its certificate)" if arguments.file.endswith(".cert") else ""
        return rejected(f"{arguments.certificate}: {result.reason}{hint}", result.reason)
    first, *rest = common.describe(result.shown)
    spelled = {name: dumps(value) for name, value in result.options.items()}
    if "area" in spelled:
        spelled["area"] = "the polygon that --json gives"
    options = ", ".join(f"{name} = {value}" for name, value in spelled.items())
    text = [f"valid: {first}", *rest, f"reading options: {options or 'none'}", *common.note_lines(result.notes)]
    data = {"valid": True, **result.shown, "rests_on": "certificate", "options": result.options, "notes": result.notes}
    return Reply(ANSWERED, data, text)
