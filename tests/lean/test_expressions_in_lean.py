"""Lean gives a rendered expression the value that Python gives its text."""

import random
import subprocess
from fractions import Fraction
from itertools import product

from certify.lean.building import lake
from certify.lean.expressions import Notation, wrapped
from reductions.expressions.language import Scope
from reductions.expressions.terms import Term

NUMBERS = ["({n} + {n})", "({n} - {n})", "({n} * {n})", "(-{n})", "({n} ** 3)", "abs({n})", "({n} if {c} else {n})"]
NUMBERS += ["min({n}, {n})", "max({n}, {n}, {n})", "({n} / {d})", "({n} // {d})", "({n} % {d})", "({n} <= {n})"]
CONDITIONS = [f"{{n}} {sign} {{n}}" for sign in ("==", "!=", "<", "<=", ">", ">=")] + ["{n} < {n} <= {n}", "not {n}"]
CONDITIONS += [
    "({c} and {c})",
    "({c} or {c})",
    "(not {c})",
    "(not {c}) == (not {c})",
    "{n} in ({n}, {n})",
    "{n} not in ({n},)",
]
POINTS = list(product((-3, 0, 2), (-1, 5)))


def expression(rng, kind, depth):
    """As a claim has it, and as Python evaluates it exactly."""
    if kind == "d" or (kind == "n" and depth <= 0):
        leaf = rng.choice(["2", "3", "(-2)", "1.5"] if kind == "d" else ["x", "y", "x", "0", "1", "4", "0.5"])
        return leaf, leaf if leaf.isalpha() else f"F('{leaf.strip('()')}')"
    first, *rest = rng.choice(NUMBERS if kind == "n" else CONDITIONS[: None if depth > 0 else 6]).split("{")
    text = exact = first
    for piece in rest:
        own, own_exact = expression(rng, piece[0], depth - rng.choice((1, 1, 2)))
        text, exact = text + own + piece[2:], exact + own_exact + piece[2:]
    return text, f"F({exact})" if kind == "n" else exact


def test_random_expressions_mean_what_they_do_in_python(tmp_path):
    rng, scope, notation = (
        random.Random(1),
        Scope({"x": Term("x"), "y": Term("y")}, {"x": [-3, 2], "y": [-1, 5]}),
        Notation({"x": "x", "y": "y"}),
    )
    lines = [f"def points : List (Prod Int Int) := {POINTS}"]
    for i in range(200):
        text, exact = expression(rng, kind := "nnc"[i % 3], 3)
        text, exact = (f"7 if {own} else 8" if kind == "c" else own for own in (text, exact))
        term = scope.value(text, "claim")
        sort = notation.sort_of(term) if i % 4 else "Rat"
        values = [eval(exact, {"F": Fraction, "x": Fraction(x), "y": Fraction(y)}) for x, y in POINTS]
        lines += [f"def f{i} (x y : Int) : {sort} :=", wrapped(notation.number(term, sort))]
        lines += [
            f"example : points.map (fun p => f{i} p.1 p.2) = [{', '.join(map(str, values))}] := by decide +kernel"
        ]
    (file := tmp_path / "Cases.lean").write_text("\n".join(lines), encoding="utf-8")
    run = subprocess.run(
        [lake(), "env", "lean", "-Dlinter.all=false", file], capture_output=True, text=True, check=False
    )
    assert "error" not in run.stdout + run.stderr
    assert run.returncode == 0
