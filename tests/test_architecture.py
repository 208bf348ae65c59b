import ast
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


def imports(folder):
    trees = (ast.parse(path.read_text()) for path in (ROOT / folder).rglob("*.py"))
    nodes = [node for tree in trees for node in ast.walk(tree)]
    names = [n.module for n in nodes if isinstance(n, ast.ImportFrom)] + [
        a.name for n in nodes if isinstance(n, ast.Import) for a in n.names
    ]
    return {name for name in names if name.partition(".")[0] not in sys.stdlib_module_names}, nodes


def test_imports_point_one_way_and_the_checker_has_no_floats_or_asserts():
    layers = ("reductions", "certify_encodings", "certify.checker")
    for i, folder in enumerate(("reductions", "encodings", "certify/checker"), 1):
        names, nodes = imports(folder)
        assert all(name.startswith(layers[:i]) for name in names)
        assert not any(
            isinstance(node, ast.Assert | ast.Div) or isinstance(getattr(node, "value", 0), float) for node in nodes
        )
