"""An export, and the Lake package that holds it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from certify.lean.sources import imported_by, path_of, source_of
from certify.lean.text import comment
from certify.readers.files import naming
from certify.verify.folder import digest_of, digest_of_file
from certify.writers.files import write_atomically
from reductions.errors import InputError

TOOLCHAIN = "leanprover/lean4:v4.33.0"
LEDGER = "exported.json"

# With the cache of artifacts, the library is built once for all packages.
_LAKEFILE = """\
name = "certified"
defaultTargets = ["Proof"]
enableArtifactCache = true
restoreAllArtifacts = true

[leanOptions]
autoImplicit = false
"""


class NoTheorem(InputError):
    """This result has no export to Lean."""


@dataclass(frozen=True)
class Export:
    """`statement` defines `Statement : Prop`, and `proof` proves it as `certified`. Both are without their headers.

    `says` is the theorem in words. `left_out` names each thing that the verdict covers and the statement does not.
    `modules` are further Lean files, and `data` other files, by name. With `is_native`, the proof uses native
    evaluation, and the library is compiled for it.
    """

    says: str
    statement: str
    proof: str
    left_out: Sequence[str] = ()
    is_native: bool = False
    modules: Mapping[str, str] = field(default_factory=dict)
    data: Mapping[str, str | bytes] = field(default_factory=dict)

    @property
    def notes(self) -> list[str]:
        native = ["the proof uses native evaluation, so it also rests on Lean's compiler"] * self.is_native
        return [*(f"left out: {own}" for own in self.left_out), *native]


def files_of(export: Export) -> dict[str, str | bytes]:
    remarks = [f"{note[0].upper()}{note[1:]}." for note in export.notes]
    header = comment("\n\n".join([export.says, *remarks]), "/-")
    own = {"Statement": f"{header}\n\n{export.statement.strip()}\n", **export.modules}
    own["Proof"] = f"{export.proof.strip()}\n\n#print axioms certified\n"
    library = imported_by(own.values())
    # Lake must know that a data file is an input, or it would keep an earlier success when the file changes.
    inputs = {f"data{i}": name for i, name in enumerate(export.data)}
    needs = f"\nneeds = {json.dumps(list(inputs))}" * bool(inputs)
    quiet = "\nleanOptions = { linter.unusedVariables = false, linter.constructorNameAsVariable = false }"
    targets = [f'[[lean_lib]]\nname = "{name}"' + needs * ("include_str" in text) + quiet for name, text in own.items()]
    targets += ['[[lean_lib]]\nname = "Certify"' + "\nprecompileModules = true" * export.is_native]
    targets += [f'[[input_file]]\nname = "{name}"\npath = "{path}"' for name, path in inputs.items()]
    return {
        "lakefile.toml": _LAKEFILE + "".join(f"\n{target}\n" for target in targets),
        "lean-toolchain": TOOLCHAIN + "\n",
        "Certify.lean": "".join(f"import {module}\n" for module in library),
        **{path_of(module): source_of(module) for module in library},
        **{path_of(name): text for name, text in own.items()},
        **export.data,
    }


def write_package(export: Export, folder: Path) -> None:
    """Only files that an earlier export wrote, and that are unchanged, are replaced or removed."""
    files = {name: own if isinstance(own, bytes) else own.encode() for name, own in files_of(export).items()}
    digests = {name: digest_of([content]) for name, content in files.items()}
    with naming(folder):
        earlier = _ledger_in(folder)
        if (folder / "lakefile.lean").exists():  # Lake would build that, and succeed without the proof
            raise _foreign(folder / "lakefile.lean")
        for name in files:
            path = folder / name
            if path.is_symlink() or (path.exists() and digest_of_file(path) not in (earlier.get(name), digests[name])):
                raise _foreign(path)
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_atomically(folder / name, content)
        present = {own.relative_to(folder).as_posix() for glob in ("*", "Certify/**/*") for own in folder.glob(glob)}
        for name in earlier.keys() & present - files.keys():
            if digest_of_file(folder / name) == earlier[name]:
                (folder / name).unlink()
        write_atomically(folder / LEDGER, json.dumps({"format": "mcpp-certify-lean", "files": digests}, indent=1))


def _ledger_in(folder: Path) -> dict[str, str]:
    if not (path := folder / LEDGER).exists():
        return {}
    try:
        ledger = json.loads(path.read_bytes())
        if ledger["format"] == "mcpp-certify-lean":
            return dict(ledger["files"])
    except (ValueError, LookupError, TypeError):
        pass
    raise _foreign(path)


def _foreign(path: Path) -> InputError:
    return InputError(f"{path}: an export did not write this file, so it stays; move it, or choose another -o")
