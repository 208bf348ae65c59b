"""The Lean library that is shipped, as text."""

import re
from collections.abc import Iterable
from pathlib import Path

LIBRARY = Path(__file__).with_name("library")

_IMPORT = re.compile(r"^import (Certify(?:\.\w+)+)$", re.MULTILINE)
_OPENING = re.compile(r"(?:\s*(?:import [^\n]*|/-.*?-/))*", re.DOTALL)
_DECLARED = re.compile(r"^(?:noncomputable )?(?:def|abbrev) ([^\s(:{\[]+)", re.MULTILINE)
_COMMENT = re.compile(r"/-.*?-/|--[^\n]*|«.*?»", re.DOTALL)


def path_of(module: str) -> str:
    return module.replace(".", "/") + ".lean"


def source_of(module: str) -> str:
    return (LIBRARY / path_of(module)).read_text(encoding="utf-8")


def imported_by(texts: Iterable[str]) -> list[str]:
    """The modules of the library that these files need, directly or not."""
    found, waiting = set[str](), [own for text in texts for own in _imports(text)]
    while waiting:
        if (module := waiting.pop()) not in found:
            found.add(module)
            waiting += _imports(source_of(module))
    return sorted(found)


def _imports(text: str) -> list[str]:
    """A line of a comment may look like one, and is the user's text."""
    opening = _OPENING.match(text)
    return _IMPORT.findall(_COMMENT.sub("", opening[0])) if opening else []


def declarations(*modules: str) -> dict[str, str]:
    """Of files in `Certify/Definitions`, by name. Empty lines divide them."""
    blocks = [own for name in modules for own in source_of(f"Certify.Definitions.{name}").strip().split("\n\n")]
    return {found[1]: block for block in blocks if (found := _DECLARED.search(block))}


def with_definitions(text: str, *modules: str) -> str:
    """The text, after those definitions of the modules that it needs.

    A statement imports nothing, so it gets copies. Lean sees that they are the library's by unfolding both.
    """
    needed = [text]
    for name, block in reversed(declarations(*modules).items()):
        if any(re.search(rf"(?<![\w.']){re.escape(name)}(?![\w'])", _COMMENT.sub("", own)) for own in needed):
            needed.append(block)
    return "\n\n".join(reversed(needed))
