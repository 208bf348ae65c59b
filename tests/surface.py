"""What a program can rely on, as lines of text. fixtures/public-surface.txt has those of both releases."""

import inspect
import io
import json
import re
from contextlib import redirect_stderr, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path

import certify
from certify.cli import main

MODULES = ["certify", "certify.cli", "certify.gadgets", "certify.testing", "certify.testing.strategies", "reductions"]
MODULES += ["certify.reductions", "certify.rules", "certify.synthesis"]
COMMANDS = ["solve", "check", "claims", "gadget", "reduce", "width", "encode", "export", "convert"]
COMMANDS += ["prove", "synthesize", "survey"]
RUNS = [
    "solve {}/village.csv -o a.cert",
    "solve {}/village.csv {}/subgraph.json",
    "solve missing.csv",
    "check {}/village.csv a.cert",
    "check {}/subgraph.json a.cert",
    "width {}/village.csv --measure pathwidth",
    "width {}/village.csv --measure treedepth",
    "gadget {}/gadgets/broken.toml -o gadget",
    "gadget {}/gadgets/choice.toml",
    "gadget {}/gadgets/double-arc.toml {}/gadgets/double-arc.toml",
    "check gadget",
    "claims lemma-1 -o claims --jobs 1",
    "check claims",
    "reduce clique-to-pbs {}/clique.json -o pbs.json",
    "reduce pbs-to-mcpp pbs.json",
    "encode {}/village.csv --to lp -o a.lp",
    "export {}/village.csv a.cert --to vipr -o a.vipr",
    "convert {}/village.csv -o a.json",
    "solve {}/round.json --start depot --u-turn-cost 10 -o round.cert",
    "check {}/round.json round.cert",
    "solve {}/pigeons.cnf -o cnf.cert",
    "check {}/pigeons.cnf cnf.cert",
    "solve {}/coins.smt2 -o smt.cert",
    "check {}/coins.smt2 smt.cert",
    "survey {} --match village.csv -o survey",
    "gadget --list",
    "gadget {}/gadgets/zero-arc.toml -o postman",
    "check postman",
    "gadget {}/gadgets/choice.toml -o pbs",
    "check pbs",
    "gadget {}/gadgets/coloring.toml -o general",
    "check general",
    "gadget {}/gadgets/coloring-draft.toml -o draft",
    "check draft",
    "gadget {}/gadgets/max-cut.toml -o weighted",
    "check weighted",
    "gadget {}/gadgets/sat.toml {}/gadgets/sat.toml -o comparison",
    "check comparison",
    "gadget {}/families/parity.toml -o family",
    "check family",
    "prove {}/rules/max-cut-to-qubo.toml -o rule",
    "check rule",
    "prove {}/rules/coloring-to-sat.toml {}/rules/sat-to-independent-set.toml -o composition",
    "check composition",
    "reduce {}/rules/sat-to-independent-set.toml {}/pigeons.cnf -o image.col",
    "synthesize {}/wanted/xor-qubo.toml -o least",
    "check least",
    "synthesize {}/wanted/equal-of-degree-2.toml -o none",
    "check none",
    "check {}/../tests/fixtures/v2/alpha",
    "check {}/../tests/fixtures/v2/counted",
    "check {}/../tests/fixtures/v2/open-rule",
    "check {}/../tests/fixtures/v2/parameters",
    "check {}/../tests/fixtures/v2/refuted-family",
    "check {}/../tests/fixtures/v2/refuted-rule",
    "check {}/../tests/fixtures/v2/tested-rule",
]
PROMISED = Path(__file__).parent / "fixtures" / "public-surface.txt"


def signature_lines(name, function):
    with suppress(ValueError, TypeError):
        for position, parameter in enumerate(inspect.signature(function).parameters.values()):
            if parameter.kind is parameter.VAR_KEYWORD:
                # It takes every keyword, and so those that were promised.
                yield from re.findall(rf"(?m)^{re.escape(name)} (?:takes|does without) \w+$", PROMISED.read_text())
                continue
            by_position = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
            yield f"{name} takes {parameter.name}" + f" at {position}" * by_position
            if parameter.default is not parameter.empty:
                yield f"{name} does without {parameter.name}"


def members_of(kind):
    """With those that it inherits from a class of ours."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith(("certify", "reductions"))]
    return {name for base in ours for name in (*vars(base), *inspect.get_annotations(base)) if name[0] != "_"}


def name_lines():
    for module in map(import_module, MODULES):
        for short in module.__all__:
            name, item = f"{module.__name__}.{short}", getattr(module, short)
            yield name
            yield from signature_lines(name, item)
            for member in members_of(item) if inspect.isclass(item) else ():
                yield f"{name}.{member}"
                yield from signature_lines(f"{name}.{member}", getattr(item, member, None))


def printed(words):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()), suppress(SystemExit):
        main(words)
    return out.getvalue()


def flag_lines():
    for command in COMMANDS:
        usage = (printed([command, "--help-all"]) or printed([command, "--help"])).partition("\n\n")[0]
        for flag, choices in re.findall(r"(?<=[ \[])(--?[a-z][a-z-]*)(?:\s+\{(.*?)\})?", usage):
            yield f"{command} {flag}"
            yield from (
                f"{command} {flag} {choice}" for choice in choices.split(",") if choice and flag != "--precision"
            )


def key_paths(value, path):
    if isinstance(value, list):
        for item in value:
            yield from key_paths(item, f"{path}[]")
    elif isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from key_paths(item, f"{path}.{key}")


def surface(examples):
    """It writes files into the current folder."""
    lines = {*name_lines(), *flag_lines()}
    for run in RUNS:
        words = [word.format(examples) for word in run.split()]
        lines.update(key_paths(json.loads(printed([*words, "--json"])), f"{run}: "))
    for instance in (
        certify.MixedGraph(),
        certify.PBS(),
        certify.Graph(),
        certify.MulticoloredGraph([[1]]),
        certify.Cnf(),
    ):
        lines.update(f"certify.{type(instance).__name__}.{name}" for name in vars(instance))
    return lines
