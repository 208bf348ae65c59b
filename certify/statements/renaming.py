"""An expression with other names for its variables."""

import ast
from collections.abc import Callable
from functools import lru_cache

from reductions.expressions.syntax import one_line, syntax_tree

WORDS = ("true", "false", "null")


def with_new_names(given: object, new_name: Callable[[str], str]) -> object:
    if not isinstance(given, str):
        return given
    return "".join(new_name(own) if i % 2 else own for i, own in enumerate(_split_at_names(given)))


@lru_cache(maxsize=4096)
def _split_at_names(text: str) -> tuple[str, ...]:
    """Every second piece is a name."""
    nodes, line = list(ast.walk(syntax_tree(text, "an expression"))), one_line(text).encode()
    functions = [own.func for own in nodes if isinstance(own, ast.Call)]
    names = (own for own in nodes if isinstance(own, ast.Name) and own.id not in WORDS and own not in functions)
    cuts = sorted(end or 0 for own in names for end in (own.col_offset, own.end_col_offset))
    return tuple(line[start:end].decode() for start, end in zip([0, *cuts], [*cuts, len(line)]))
