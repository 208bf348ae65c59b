"""certify report"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from certify.checker.rejection import Rejection
from certify.cli import common
from certify.cli.common import ANSWERED, Reply, rejected
from certify.folders import check_folder
from certify.reports.pages import pages_of
from certify.writers.folder import rewrite_pages


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="a folder of evidence")


def run(arguments: Namespace) -> Reply:
    try:
        checked = check_folder(folder := Path(arguments.folder), heeds_pages=False)
    except Rejection as rejection:
        return rejected(f"{arguments.folder}: {rejection}", str(rejection))
    pages = pages_of(checked.manifest["kind"], checked.statement, checked.finding, checked.data)
    moved = rewrite_pages(folder, checked.manifest, pages)
    notes = [f"a file that was not as certify wrote it is kept as {name}" for name in moved]
    text = [f"the evidence is valid; wrote {len(pages)} files in {folder}; open report.html there"]
    text += common.note_lines(notes)
    return Reply(ANSWERED, {"valid": True, "output": str(folder), "pages": sorted(pages), "notes": notes}, text)
