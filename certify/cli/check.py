"""certify check"""

import os
from argparse import ArgumentParser, Namespace
from importlib import import_module
from typing import TYPE_CHECKING

from certify.cli.common import Reply
from reductions.errors import InputError

if TYPE_CHECKING:
    from certify.folders import CheckedFolder


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="the problem; or the gadgets, rules or reductions that DIR is about")
    add("evidence", metavar="CERT|DIR", help="a certificate, or a folder of evidence")
    add("--trusted", action="store_true", help="also list the source files of certify that this check loaded")
    add(
        "--strict",
        action="store_true",
        help="reject a certificate made with reading flags that are not given here, and a folder that trusts a solver",
    )
    add("--lean", action="store_true", help="also export the result as a theorem, and have Lean check that")
    if parser.get_default("has_flags"):  # a folder needs none of the readers
        import_module("certify.cli.reading_flags").add_reading_flags(parser)
        about = "take FILE, CERT and the reading flags from these settings of solve; implies --strict"
        import_module("certify.cli.settings").add_settings_flags(parser, about, "[FILE ...] CERT|DIR [flags]")


def run(arguments: Namespace) -> Reply:
    if arguments.has_flags:
        import_module("certify.cli.settings").fill_in_for_check(arguments)
    reply = import_module("certify.cli.lean").checked(arguments, _checked) if arguments.lean else _checked(arguments)[0]
    if not arguments.trusted:
        return reply
    from certify.cli.trusted import with_loaded_files

    return with_loaded_files(reply)


def _checked(arguments: Namespace) -> tuple[Reply, "CheckedFolder | None"]:
    if os.path.isdir(arguments.evidence):
        flags = import_module("certify.cli.reading_flags").options_of(arguments).given() if arguments.has_flags else ()
        for name in flags:
            raise InputError(f"--{name.replace('_', '-')} does not apply to a folder of evidence")
        from certify.cli import check_folder

        return check_folder.run(arguments.evidence, arguments.files, strict=arguments.strict)
    if len(arguments.files) != 1:
        raise InputError(f"{arguments.evidence}: not a folder of evidence; for a certificate, give FILE and then CERT")
    from certify.cli import check_certificate

    arguments.file, arguments.certificate = arguments.files[0], arguments.evidence
    return check_certificate.run(arguments), None
