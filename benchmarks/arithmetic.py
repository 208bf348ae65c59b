"""Linear formulas against Z3: python -m benchmarks.arithmetic random [N] | mutations [N] | files PATH ..."""

import copy
import io
import json
import random
import re
import sys
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import count, islice
from pathlib import Path
from typing import Any

import z3

import certify
from benchmarks.measuring import header, isolated, row, timed
from certify.checker.certificate import CertificateReader, serialise
from certify.checker.rejection import Rejection
from certify.checker.verify import verify
from certify.readers.smtlib import parse_smtlib
from reductions.problems.formula import Formula

_SETTLED = ("sat", "unsat")
_VARIABLES = {"Bool": "pq", "Int": "xyz", "Real": "rst"}
_ALIKE = (
    ["<", "<=", "=", ">=", ">", "distinct"],
    ["+", "-"],
    ["and", "or", "xor", "=>"],
    ["div", "mod"],
    *_VARIABLES.values(),
)
Scope = dict[str, str]
"""The sort of each name."""


class _Writer:
    """Random terms. Local names are those of the variables, so they shadow them, often with another sort."""

    def __init__(self, rng: random.Random, numeric: list[str]) -> None:
        self.rng, self.numeric = rng, numeric
        self.functions: list[tuple[str, list[str], str]] = []

    def constant(self, sort: str, least: int = 0) -> str:
        if sort == "Bool":
            return self.rng.choice(["true", "false"])
        text = str(self.rng.randint(least, 7))
        if sort == "Real":
            text = self.rng.choice([f"{text}.0", f"{text}.25", f"(/ {text}.0 3.0)"])
        return f"(- {text})" if self.rng.random() < 0.3 else text

    def local_names(self) -> Scope:
        return {name: self.rng.choice(["Bool", *self.numeric]) for name in self.rng.sample("pxyr", 2)}

    def term(self, sort: str, depth: int, scope: Scope) -> str:
        rng = self.rng

        def some(own: str, least: int = 1, most: int = 1) -> str:
            return " ".join(self.term(own, depth - 1, scope) for _ in range(rng.randint(least, most)))

        if depth <= 0 or rng.random() < (0.05 if sort == "Bool" else 0.2):
            names = [name for name in scope if scope[name] == sort]
            return (
                rng.choice(["{}", "|{}|"]).format(rng.choice(names))
                if names and rng.random() < 0.8
                else self.constant(sort)
            )
        chance = rng.random()
        if chance < 0.06:
            local = self.local_names()
            bindings = " ".join(f"({name} {some(own)})" for name, own in local.items())
            return f"(let ({bindings}) {self.term(sort, depth - 1, scope | local)})"
        if chance < 0.14:
            return f"(ite {some('Bool')} {some(sort, 2, 2)})"
        if chance < 0.24 and (fitting := [own for own in self.functions if own[2] == sort]):
            name, parameters, _ = rng.choice(fitting)
            return f"({name} {' '.join(map(some, parameters))})"
        if sort == "Bool" and chance < 0.75:
            return f"({rng.choice(_ALIKE[0])} {some(rng.choice(self.numeric), 2, rng.choice([2, 2, 3]))})"
        if sort == "Bool":
            operator = rng.choice(["not", "and", "or", "=>", "xor", "=", "distinct"])
            return f"(not {some(sort)})" if operator == "not" else f"({operator} {some(sort, 2, 3)})"
        special = ["div", "mod", "abs"] if sort == "Int" else ["/", "to_real"][: len(self.numeric)]
        match operator := rng.choice(["+", "+", "-", "*", "*", *special]):
            case "+" | "-":
                return f"({operator} {some(sort, 1 + (operator == '+'), 3)})"
            case "abs" | "to_real":
                return f"({operator} {some('Int')})"
        return f"({operator} {some(sort)} {self.constant(sort, 1)})"


def random_script(seed: int, assertions: int = 6, depth: int = 4) -> str:
    """Over the integers, the reals, or both. No variable has bounds unless chance gives it some."""
    rng = random.Random(seed)
    logic, numeric = [("QF_LIA", ["Int"]), ("QF_LRA", ["Real"]), ("ALL", ["Int", "Real"])][seed % 3]
    writer, scope = _Writer(rng, numeric), {name: sort for sort in ("Bool", *numeric) for name in _VARIABLES[sort]}
    lines = [f"(set-logic {logic})", *(f"(declare-const {name} {sort})" for name, sort in scope.items())]
    for name in "fg"[: rng.randint(0, 2)]:
        local, sort = writer.local_names(), rng.choice(["Bool", *numeric])
        parameters = " ".join(f"({own} {kind})" for own, kind in local.items())
        lines.append(f"(define-fun {name} ({parameters}) {sort} {writer.term(sort, 2, scope | local)})")
        writer.functions.append((name, list(local.values()), sort))
    while assertions:
        term = writer.term("Bool", rng.randint(2, depth), scope)
        # One assertion that is false on its face would make the rest pointless.
        if not z3.is_false(z3.simplify(z3.parse_smt2_string("\n".join([*lines, f"(assert {term})"]))[-1])):
            lines.append(f"(assert {term})")
            assertions -= 1
    return "\n".join([*lines, "(check-sat)\n"])


def z3_status(script: str, seconds: float = 60, *, preprocessing: bool = False) -> str:
    """Z3 reads the text itself, so a fault of our reader shows."""
    solver = z3.Solver() if preprocessing else z3.SimpleSolver()
    solver.set("timeout", int(1000 * seconds))
    try:
        solver.from_string(script)
    except z3.Z3Exception:
        return "refused"
    return str(solver.check())


def z3_values(script: str, formula: Formula, model: dict[str, Fraction]) -> list[bool]:
    """What Z3 makes of each assertion at this point."""
    pairs = []
    for node in formula.variables:
        sort = {"Bool": z3.BoolSort, "Int": z3.IntSort, "Real": z3.RealSort}[node.sort]()
        value = model[node.name]
        pairs.append((z3.Const(node.name, sort), sort.cast(bool(value) if node.sort == "Bool" else str(value))))
    return [z3.is_true(z3.simplify(z3.substitute(own, *pairs))) for own in z3.parse_smt2_string(script)]


def compare_random(seeds: range, seconds: float = 60) -> Counter[str]:
    tally: Counter[str] = Counter()
    for seed in seeds:
        script = random_script(seed)
        solution = certify.solve(parse_smtlib(script), time_limit=seconds)
        is_accepted = certify.check(parse_smtlib(script), solution.certificate or b"").valid
        expected = z3_status(script, seconds)
        outcome = "unknown" if not is_accepted else solution.status if solution.status == expected else "disagreements"
        tally[outcome] += 1
        if outcome not in _SETTLED:
            print(f"seed {seed}: {solution.status}; Z3 says {expected}", file=sys.stderr)
    return tally


def mutated_script(script: str, rng: random.Random) -> str:
    """One word is changed, so that the atoms and clauses mostly keep their numbers."""
    words = re.split(r"([\s()|]+)", script)
    for i in rng.sample(range(words.index("assert"), len(words)), len(words) - words.index("assert")):
        alike = next((list(group) for group in _ALIKE if words[i] in list(group)), None)
        if re.fullmatch(r"[\d.]+", words[i]):
            alike = [re.sub(r"^\d+", str(digit), words[i]) for digit in range(1, 9)]
        if alike:
            words[i] = rng.choice([word for word in alike if word != words[i]])
            break
    return "".join(words)


def _lists(value: list[Any]) -> Iterator[list[Any]]:
    if value:
        yield value
    for item in value:
        if isinstance(item, list):
            yield from _lists(item)


def _mutate(value: list[Any], rng: random.Random) -> None:
    if not (places := list(_lists(value))):
        return
    items = rng.choice(places)
    i, chance = rng.randrange(len(items)), rng.random()
    if chance < 0.7 and type(items[i]) is int:
        items[i] = rng.choice([-items[i], items[i] + 1, items[i] - 1, 2 * items[i], 0, rng.randint(-20, 20)])
    elif chance < 0.8:
        del items[i]
    elif chance < 0.95:
        items.insert(rng.randrange(len(items)), copy.deepcopy(items[i]))
    else:
        items[i] = rng.choice([None, True, 0.5, "atom", "farkas", "lemma", [], {}, 10**30])


def _attempts(script: str, formula: Formula, status: str, certificate: bytes, rng: random.Random) -> Iterator[str]:
    """Offer the certificate for this script under the right hash, first as it is, and then with changes."""
    formula.fingerprint = cache(formula.fingerprint)  # type: ignore[method-assign]
    for changes in [0, *rng.choices([1, 1, 2, 3], k=19)]:
        first, *steps, _ = map(json.loads, certificate.splitlines())
        claim = first["claim"]
        for _ in range(changes):
            _mutate(claim["model"] or steps, rng)
        try:
            shown = verify(formula, CertificateReader(io.BytesIO(serialise(formula.fingerprint(), {}, claim, steps))))
        except Rejection:
            yield "rejected"
            continue
        is_true = status == "unsat"
        if shown["status"] == "sat":
            is_true = all(z3_values(script, formula, {name: Fraction(x) for name, x in shown["model"].items()}))
        yield "accepted and true" if is_true else "accepted and false"


def mutation_outcomes() -> Iterator[tuple[str, str]]:
    """What was offered, and what came of it. Most are refutations, offered for a satisfiable neighbour."""
    for seed in count():
        rng, script = random.Random(seed), random_script(seed, 5, 2 + seed % 2)
        solution = certify.solve(parse_smtlib(script), time_limit=60)
        certificate, is_model = solution.certificate or b"", solution.status == "sat"
        if (seed % 5 > 0) if is_model else (b"farkas" not in certificate):
            continue
        for neighbour in [script, *(mutated_script(script, rng) for _ in range(2 if is_model else 20))]:
            try:
                formula, status = parse_smtlib(neighbour), z3_status(neighbour)
            except certify.InputError:  # the new word is of another sort
                continue
            if is_model or neighbour == script or status == "sat":
                offered = "a model" if is_model else f"a refutation, for a formula that is {status}"
                yield from ((offered, outcome) for outcome in _attempts(neighbour, formula, status, certificate, rng))


def _ours(path: Path, seconds: float) -> tuple[str, float]:
    try:
        solution, taken = timed(certify.solve, path, time_limit=seconds)
    except certify.InputError as error:
        return f"refused{str(error).removeprefix(str(path))}", 0.0
    return solution.status, taken


def _theirs(path: Path, seconds: float) -> tuple[str, float]:
    # Options for other solvers are errors to Z3.
    return timed(
        z3_status, re.sub(r"\(set-option [^()]*\)", "", path.read_text("latin-1")), seconds, preprocessing=True
    )


def _both(path: Path, seconds: float) -> tuple[str, float, str, float]:
    return *_ours(path, seconds), *_theirs(path, seconds)


def files(paths: list[Path], seconds: float) -> int:
    """A file counts as certified if reading, search and check together keep to the limit."""
    found = [file for path in paths for file in (sorted(path.rglob("*.smt2")) if path.is_dir() else [path])]
    certified = answered = disagreements = 0
    header("file", "certify", "solve and check (s)", "Z3", "without proof (s)")
    for path in found:
        ours, our_time, theirs, their_time = isolated(_both, path, seconds)
        row([path.name, ours, our_time, theirs, their_time])
        certified += ours in _SETTLED and our_time <= seconds
        answered += theirs in _SETTLED and their_time <= seconds
        disagreements += {ours, theirs} == set(_SETTLED)
    header("files", "limit (s)", "certified", "answered by Z3", "disagreements")
    shares = (f"{own} ({own / max(1, len(found)):.0%})" for own in (certified, answered))
    row([len(found), f"{seconds:g}", *shares, disagreements])
    return disagreements


def random_formulas(number: int, seconds: float) -> int:
    tally, taken = timed(compare_random, range(number), seconds)
    header("formulas", *(outcomes := (*_SETTLED, "unknown", "disagreements")), "time (s)")
    row([number, *(tally[outcome] for outcome in outcomes), taken])
    return tally["disagreements"]


def mutations(number: int) -> int:
    tally = Counter(islice(mutation_outcomes(), number))
    header("offered", *(outcomes := ("rejected", "accepted and true", "accepted and false")))
    kinds = sorted({offered for offered, _ in tally})
    for offered in kinds:
        row([offered, *(tally[offered, outcome] for outcome in outcomes)])
    return sum(tally[offered, "accepted and false"] for offered in kinds)


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    modes = parser.add_subparsers(dest="mode", required=True)
    drawn = modes.add_parser("random", help="seeded formulas, each with a certificate")
    drawn.add_argument("number", nargs="?", type=int, default=1000, metavar="N")
    forged = modes.add_parser("mutations", help="changed certificates, for changed formulas")
    forged.add_argument("number", nargs="?", type=int, default=100_000, metavar="N")
    listed = modes.add_parser("files", help=".smt2 files, or folders of them")
    listed.add_argument("paths", nargs="+", type=Path, metavar="PATH")
    for mode in (drawn, listed):
        mode.add_argument("--time-limit", dest="seconds", type=float, default=60, metavar="S", help="(default: 60)")
    settings = vars(parser.parse_args())
    runs: dict[str, Any] = {"random": random_formulas, "mutations": mutations, "files": files}
    sys.exit(runs[settings.pop("mode")](**settings) > 0)
