"""A reduction as a theorem, with its problems and its image defined. Backquotes mark expressions."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from certify.reports.findings.reduction import within
from certify.reports.image_sizes import NO_POLYNOMIAL, sizes_of
from certify.reports.theorems import Theorem
from reductions.definitions.problems import Problem, Statement
from reductions.definitions.reduction import Reduction
from reductions.definitions.signatures import BOOL, INT, SET, Type
from reductions.expressions.syntax import one_line
from reductions.values import primed

_LINES = (
    "Expressions mean what they do in Python, and every set is finite and ordered. In the image, a relation holds if "
    "some line that matches says so, and an edge in either order. A function takes the first line that matches, and a "
    "number without one is 0. Names on the right are the source's."
)


def of_reductions(chain: Sequence[Reduction], data: Mapping[str, Any]) -> Theorem:
    problems = [chain[0].source, *(own.target for own in chain)]
    names = _names(problems)
    definitions = list(dict.fromkeys(map(_definition, problems, names)))
    definitions += map(_image, chain, names, names[1:])
    instances = f"every instance of {names[0]}"
    if data["verdict"] == "verified":
        instances += within(chain[0].source, data["reach"]["elements"], data["reach"]["numbers"])
    instances += _with(" that satisfies ", chain[0].assumptions)
    image = "the image" if len(chain) == 1 else f"the image by way of {_listed(names[1:-1])}"
    said = f"{instances}, {image} is an instance of {names[-1]}, and has a solution if and only if the instance has one"
    said += _with("; and it satisfies ", chain[0].claims if len(chain) == 1 else ())
    sentence = {
        "proved": f"For {said}.",
        "refuted": f"It is not true that for {said}.",
        "verified": f"For {said}. There is no proof for all instances.",
    }.get(data["verdict"], f"It is neither proved nor refuted that for {said}.")
    return Theorem(data["verdict"], sentence, [*definitions, _LINES])


def _names(problems: Sequence[Problem]) -> list[str]:
    """Different problems of one name are told apart by primes."""
    named: dict[str, str] = {}
    for i, own in enumerate(problems, 1):
        if (key := str(own.document())) not in named:
            named[key] = primed(_plain(own.name) or f"problem {i}", set(named.values()))
    return [named[str(own.document())] for own in problems]


def _plain(text: str) -> str:
    return " ".join(text.replace("`", "'").split())


def _code(text: object) -> str:
    return f"`{_plain(one_line(str(text)))}`"


def _listed(items: Iterable[str]) -> str:
    *others, last = [*items] or ["nothing"]
    return f"{', '.join(others)} and {last}" if others else last


def _with(lead: str, said: Sequence[Statement]) -> str:
    return lead + _listed(_code(own.text) for own in said) if said else ""


def _typed(name: str, own: Type) -> str:
    if own.is_graph:
        return f"a graph `{name}` on `{own.arguments[0]}`"
    if own.arguments:
        return f"a {'relation' if own.result == BOOL else 'function'} `{name}: {own}`"
    nouns = {SET: "a set", INT: "an integer", BOOL: "a bit"}
    return f"{nouns[own.result]} `{name}`" if own.result in nouns else f"an element `{name}` of `{own.result}`"


def _abbreviations(document: Mapping[str, Any], *keys: str) -> str:
    """Those that are used under these keys."""
    texts, lines = str([document.get(own) for own in keys]), list[str]()
    for key, own in reversed(document.get("define", {}).items()):
        if key.partition("(")[0].strip() in texts:
            texts += f" {own}"
            lines.insert(0, f"{_code(key)} is {_code(own)}")
    return f" Here {_listed(lines)}." if lines else ""


def _definition(problem: Problem, name: str) -> str:
    instance, solution = (
        _listed(_typed(*own) for own in part.items()) for part in (problem.instance, problem.solution)
    )
    solved = f"A solution is {solution}" if problem.solution else "It has one solution, which is empty,"
    conditions = _with(" such that " if problem.solution else " if ", problem.conditions)
    here = _abbreviations(problem.document(), "promise", "conditions")
    return (
        f"An instance of {name} has {instance}{_with(', such that ', problem.promises)}. "
        f"{solved.rstrip(',' * (not conditions))}{conditions}.{here}"
    )


def _image(reduction: Reduction, source: str, target: str) -> str:
    sizes, notes = sizes_of(reduction)
    document, lines = reduction.document(), []
    for key, own in document["image"].items():
        if key in reduction.constructors:
            lines.append(f"`{key}` has {_listed(map(_code, [own] if isinstance(own, str) else own))}")
        else:
            lines.append(f"{_code(key)} is {_code(own)}")
    bounds = [
        f"`{name}` has " + (f"{own} bound" if own == NO_POLYNOMIAL else f"at most `{own}` elements")
        for name, own in sizes.items()
    ]
    sentences = [f"The image in {target} of an instance of {source}: {'; '.join(lines) or 'it is empty'}."]
    sentences.append(_abbreviations(document, "image", "assume", "claim"))
    sentences += [f" So the image's {_listed(bounds)}."] * bool(bounds)
    return "".join([*sentences, *(f" Note that {own}." for own in notes)])
