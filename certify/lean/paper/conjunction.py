"""Several exports as one, each in a namespace of its own."""

import re
from collections.abc import Collection, Mapping

from certify.lean.package import Export
from certify.lean.text import comment, flowed

_IMPORT = re.compile(r"^import ([\w.]+)\n", re.MULTILINE)
_SECTION = re.compile(r"\Anoncomputable section$", re.MULTILINE)  # it lasts to the end of a reduction's statement


def conjunction(says: str, exports: Mapping[str, Export]) -> Export:
    """The keys are names such as lemma-1. What an export leaves out is listed under its name."""
    statements, modules, data = [], dict[str, str](), dict[str, str | bytes]()
    spaces = {name: name.replace("-", "_") for name in exports}
    for name, export in exports.items():
        space, files = spaces[name], {**export.modules, "Proof": export.proof}
        heading = comment(f"{name}: {export.says}", "/-")
        ending = "end\n" * len(_SECTION.findall(export.statement)) + f"end {space}"
        statements.append(f"{heading}\nnamespace {space}\n\n{export.statement.strip()}\n\n{ending}")
        modules |= {_prefix(name) + module: _within(name, space, text, files) for module, text in files.items()}
        if clashes := data.keys() & export.data.keys():
            raise RuntimeError(f"two exports have the file {min(clashes)}")
        data |= export.data
    whole = flowed((f"{space}.Statement" for space in spaces.values()), " ∧")
    proofs = [f"{space}.certified" for space in spaces.values()]
    proof = proofs[0] if len(proofs) == 1 else f"⟨{', '.join(proofs)}⟩"
    imports = "".join(f"import {_prefix(name)}Proof\n" for name in exports)
    return Export(
        says,
        "\n\n".join([*statements, f"def Statement : Prop :=\n{whole}"]),
        f"{imports}\ntheorem certified : Statement :=\n  {proof}",
        [f"of {name}, {own}" for name, export in exports.items() for own in export.left_out],
        any(export.is_native for export in exports.values()),
        modules,
        data,
    )


def _prefix(name: str) -> str:
    return name.title().replace("-", "")


def _within(name: str, space: str, text: str, renamed: Collection[str]) -> str:
    imports = "".join(f"import {_prefix(name) * (own in renamed)}{own}\n" for own in _IMPORT.findall(text))
    return f"{imports}\nnamespace {space}\n\n{_IMPORT.sub('', text).strip()}\n"
