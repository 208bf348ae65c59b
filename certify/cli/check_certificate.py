"""certify check FILE CERT"""

from argparse import Namespace

from certify.checking import check
from certify.cli import answers, common, reading_flags
from certify.cli.common import ANSWERED, Reply, rejected
from certify.writers.exact_json import dumps


def run(arguments: Namespace) -> Reply:
    asked = reading_flags.options_of(arguments).given()
    result = check(arguments.file, arguments.certificate, strict=arguments.strict, **asked)
    if not result:
        hint = " (the problem comes first, then its certificate)" if arguments.file.endswith(".cert") else ""
        return rejected(f"{arguments.certificate}: {result.reason}{hint}", result.reason)
    first, *rest = answers.describe(result.shown)
    spelled = {name: dumps(value) for name, value in result.options.items()}
    if "area" in spelled:
        spelled["area"] = "the polygon that --json gives"
    if len(spelled.get("done", "")) > 80:
        spelled["done"] = "the links that --json gives"
    options = ", ".join(f"{name} = {value}" for name, value in spelled.items())
    text = [f"valid: {first}", *rest, f"reading options: {options or 'none'}", *common.note_lines(result.notes)]
    data = {"valid": True, **result.shown, "rests_on": "certificate", "options": result.options, "notes": result.notes}
    return Reply(ANSWERED, data, text)
