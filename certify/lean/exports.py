"""Which exporter a result needs. Each is loaded only then."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from certify.checking import opened
from certify.folders import CheckedFolder
from certify.lean.package import Export
from certify.readers.collector import rare_collections
from certify.readers.files import PathLike
from certify.verify.arcs.comparison import ArcComparison
from certify.verify.arcs.theorem import ArcFinding
from certify.verify.induction.theorem import FamilyFinding


def export_of_folder(checked: CheckedFolder, folder: Path) -> Export:
    """The folder must be valid. An exporter may search for what Lean needs and the folder lacks."""
    kind = checked.manifest["kind"]
    if kind == "gadget":
        kind = _kind_of_gadget(checked.finding)
    packages = {"rule": "rules", "reduction": "reductions", "instance": "reductions", "claims": "paper"}
    packages |= {"synthesis": "gadgets", "gadget": "gadgets", "family": "families", "arcs": "arcs"}
    export: Export = import_module(f"certify.lean.{packages[kind]}.export").export_of(checked, folder)
    return export


def _kind_of_gadget(finding: object) -> str:
    if isinstance(finding, FamilyFinding):
        return "family"
    return "arcs" if isinstance(finding, ArcFinding | ArcComparison) else "gadget"


def export_of_certificate(problem: PathLike, certificate: PathLike, options: Mapping[str, object]) -> Export:
    """The certificate must be valid."""
    from certify.lean.certificates.export import export_of

    with rare_collections(), opened(problem, certificate, options) as (loaded, reader):
        return export_of(loaded.problem, reader)
