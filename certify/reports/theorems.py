"""A statement as a theorem, in full sentences and with its problems defined. Backquotes mark expressions."""

import inspect
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from certify.reports.findings.least import bounds_of
from certify.reports.tex import tex_text
from certify.reports.wording import spelled_values
from certify.statements.gadget import problem_named
from certify.statements.keys import ranges_of
from reductions.expressions.syntax import one_line

Keys = Mapping[str, Any]
_HEADINGS = {"proved": "Theorem", "none": "Theorem", "verified": "Checked", "refuted": "False statement"}
_ARC_PROBLEMS = {
    "mcpp": "A cover passes each arc and edge once or more, and leaves each vertex but the terminals as often as it "
    "enters it. Its imbalance is departures less arrivals at each terminal.",
    "pbs": "A solution is a properly balanced subgraph: a set of arcs that leaves each vertex as often as it enters "
    "it, with both or neither of each double arc, and at most one of each forbidden pair. Its value is its weight.",
}
_CLAIMS = {
    "relation": "a state has the best value if and only if {}",
    "possible": "a state is possible if and only if {}",
    "value": "each possible state has the value {}",
    "weight": "each possible state has the least weight {}",
    "gap": "every possible state that is not among the best is worse by at least {}",
    "count": "each best state has exactly {} best solutions",
    "paths": "the possible pairings of the ports are exactly {}",
    "unit_disk": "two vertices are adjacent if and only if their distance is at most {}",
    "reachable": "moves lead from the start to a solution with a given state if and only if {}",
    "otherwise": "a cover with any imbalance that is not listed costs at least {}",
}
_MOVES = {
    "change": "A move turns a solution into another by giving one variable another value.",
    "slide": "A move slides one token along an edge.",
    "jump": "A move takes one token to any other vertex.",
}
_OF_ONE_PIECE = ("domains", "conditions", "minimize", "maximize")
_UNRANKED = {"relation": _CLAIMS["possible"], "count": "each possible state has exactly {} solutions"}
_SUMS = {"relation": "a state has a sum other than 0 if and only if {}", "value": "the sum of each state is {}"}


class Theorem(NamedTuple):
    verdict: str
    sentence: str
    definitions: Sequence[str]

    @property
    def heading(self) -> str:
        return _HEADINGS.get(self.verdict, "Not settled")

    def latex(self) -> str:
        """It needs an environment `theorem`, and no package."""

        def marked(text: str) -> str:
            parts = enumerate(map(tex_text, text.split("`")))
            return "".join(rf"\texttt{{{own}}}" if i % 2 else own for i, own in parts)

        opening, end = rf"\paragraph{{{self.heading}.}}", ""
        if self.heading == "Theorem":
            opening, end = r"\begin{theorem}", r"\end{theorem}"
        body = "\n".join([*(f"{marked(own)}\n" for own in self.definitions), opening, marked(self.sentence), end, ""])
        return f"{{\\sloppy\n{body}\\par}}\n"  # expressions are not hyphenated


def definition_of(problem: str) -> str:
    if problem in _ARC_PROBLEMS:
        return f"In `{problem}`: {_ARC_PROBLEMS[problem]}"
    kind = problem_named(problem)
    best = {"max": " A greater value is better.", "min": " A smaller value is better."}.get(kind.objective or "", "")
    return f"In `{problem}`: {' '.join((inspect.getdoc(kind) or '').split())}{best}"


def _code(text: object) -> str:
    return "`" + " ".join(str(text).replace("`", "'").split()) + "`"


def _formula(given: object) -> str:
    """A comment would seem to swallow the lines after it."""
    return _code(one_line(given) if isinstance(given, str) else given)


def settings_of(document: Keys) -> Iterator[str]:
    """All that a gadget says besides its graph and its claim."""
    if "colors" in document:
        yield f"{document['colors']} colours"
    if document.get("fixed"):
        yield f"the fixed values {_code(spelled_values(document['fixed']))}"
    domains = document.get("domains", {})
    for values in dict.fromkeys(map(str, domains.values())):
        names = _code(", ".join(name for name, own in domains.items() if str(own) == values))
        yield f"the domain {f'0 to {int(values) - 1}' if values.isdigit() else _code(values)} for {names}"
    if defined := document.get("definition"):
        solution = (_code(f"{name}: {own}") for name, own in defined["solution"].items())
        yield f"the solution {', '.join(solution)}"
        yield from (f"the definition {_code(name)} = {_formula(own)}" for name, own in defined["define"].items())
        yield from (f"the condition {_formula(own)}" for own in defined["conditions"])
    numbers: dict[str, list[str]] = {}
    for i, condition in enumerate(document.get("conditions", ()), 1):
        numbers.setdefault(_formula(condition), []).append(f"C{i}")
    yield from (f"the condition {_code(', '.join(own))}: {formula}" for formula, own in numbers.items())
    for key in document.keys() & {"minimize", "maximize"}:
        terms = document[key] if isinstance(document[key], list) else [document[key]]
        yield f"the value to {key}: {' + '.join(map(_formula, terms))}"
    if document.get("parameters"):
        yield f"any whole numbers {_code(ranges_of(document['parameters']))}"


def _described(document: Keys) -> str:
    noun = "terminals" if "terminals" in document else "ports"
    ports = document.get(noun) or [*document.get("inputs", ()), *document.get("outputs", ())]
    noun = noun if ports[1:] else noun.removesuffix("s")
    return _joined([f"the {noun} {_code(', '.join(map(str, ports)))}" if ports else "no ports", *settings_of(document)])


def _joined(parts: Sequence[str], comma: str = ",") -> str:
    last = f"{comma} and " if len(parts) > 2 or comma == ";" else " and "
    return last.join(filter(None, [f"{comma} ".join(parts[:-1]), parts[-1]]))


def _objective(document: Keys) -> str | None:
    keys = {key for piece in (document, *document.get("step", ()), document.get("last", {})) for key in piece}
    if document["problem"] in _ARC_PROBLEMS or keys & {"minimize", "maximize"}:
        return "max" if "maximize" in keys else "min"
    return document.get("network", {}).get("objective") or problem_named(document["problem"]).objective


def _states(document: Keys) -> str:
    values = {None: "", "sum": " Its sum is that of the values of those solutions."}
    value = values.get(_objective(document), " Its value is the best of theirs.")
    return f"A state gives each port a value. It is possible if one or more solutions have it.{value}"


def _places_and_moves(document: Keys) -> Iterator[str]:
    claim, moves = document["claim"], document.get("reconfiguration")
    if "unit_disk" in claim or claim.get("planar") == "drawing":
        points = (f"{name} = ({x}, {y})" for name, (x, y) in document["positions"].items())
        yield f"The positions are {_code(', '.join(points))}."
    if labels := document.get("labels"):
        yield f"The drawings write {_joined([f'{_code(own)} for {_code(name)}' for name, own in labels.items()])}."
    if moves:
        tokens = (
            f"Moves are between solutions in which exactly {moves.get('tokens')} vertices are 1; these have tokens."
        )
        yield f"{tokens} {_MOVES[moves['move']]}" if "tokens" in moves else _MOVES[moves["move"]]
    if moves and (start := moves.get("start")) is not None:
        spelled = spelled_values(start) if isinstance(start, Mapping) else ", ".join(map(str, start))
        yield (
            f"The start {'is' if isinstance(start, Mapping) else 'has its tokens on'} {_code(spelled or 'no vertex')}."
        )


def _claims(document: Keys) -> str:
    claim, objective = document["claim"], _objective(document)
    forms = _CLAIMS | (_UNRANKED if objective in (None, "sum") or document["problem"] == "pbs" else {})
    forms |= _SUMS if objective == "sum" else {}
    states = claim.get("states", ())
    said = [f"the cheapest cover with the imbalance `{own['imbalance']}` costs `{own['cost']}`" for own in states]
    said += [form.format(_formula(claim[key])) for key, form in forms.items() if key in claim]
    if (connected := claim.get("connected")) is not None:
        joined = "two solutions with the same state are joined by moves that leave the ports alone"
        said.append(f"{'any' if connected else 'not every'} {joined}")
    if (planar := claim.get("planar")) == "drawing":
        said.append("its drawing with straight lines has no crossing, and has the ports in order on the outside")
    elif planar is not None:
        ports = f"the ports {_code(', '.join(map(str, planar)))}" if isinstance(planar, list) else "the ports"
        said.append(f"it can{'not' * (not planar)} be drawn without crossings, with {ports} in order on the outside")
    return _joined(said or ["the table of its states below is right"], ";")


def of_gadgets(documents: Sequence[Keys], result: Keys) -> Theorem:
    first, problems = documents[0], dict.fromkeys(own["problem"] for own in documents)
    definitions = list(map(definition_of, problems))
    definitions += [_states(first)] * ("mcpp" not in problems)
    if documents[1:]:
        return Theorem(result["verdict"], _alike(first, documents[1], result), definitions)
    if "definition" in first:
        parts = (
            f"{name} = {json.dumps(own, ensure_ascii=False, default=str)}" for name, own in first["instance"].items()
        )
        definitions.append(f"The instance is {_code('; '.join(parts).replace(chr(34), ''))}.")
    definitions += _places_and_moves(first)
    subject = f"Take the gadget for {_code(first['problem'])} below, with {_described(first)}"
    if "step" in first:
        counters = [step["counter"] for step in first["step"]]
        groups = sorted({own for piece in (first, *first["step"], first["last"]) for own in piece["adds"]})
        steps = "steps, in any order," if counters[1:] else "step"
        whole = {key: own for key, own in first.items() if key not in _OF_ONE_PIECE}
        subject = (
            f"For all `{', '.join(counters)} >= {first['claim']['from']}`, glue {_joined(list(map(_code, counters)))} "
            f"copies of the {steps} and then the last piece to the first gadget for `{first['problem']}` below. "
            f"The result has {_described({**whole, 'ports': [*first['last']['ports'], *groups]})}"
        )
        definitions += ["A group is a list of ports, and as a number it is their sum."] * bool(groups)
    return Theorem(result["verdict"], f"{subject}. Then {_claims(first)}.", definitions)


def _alike(first: Keys, second: Keys, result: Keys) -> str:
    subject = f"The first gadget below, with {_described(first)}, and the second, with {_described(second)},"
    if _objective(first) == "sum":
        return f"{subject} have sums that differ by one factor, which is not 0 and does not depend on the state."
    said = f"{subject} have the same possible states"
    said += ", at values whose difference does not depend on the state" * bool(_objective(first))
    if first["problem"] not in _ARC_PROBLEMS:
        stand_in = first.get("network", {}).get("stand_in") or problem_named(first["problem"]).stand_in
        said += f", if a state also counts the solutions that give some ports {stand_in} values" * bool(stand_in)
    return f"{said}. That is checked only for {result['scope']}." if result["verdict"] == "verified" else f"{said}."


def _has(side: Keys, threshold: object, parts: Iterable[Keys] = ()) -> str:
    """For `constraints`, the parts say what the objective is."""
    kind = problem_named(side["problem"])
    stated = (key[:3] for part in parts for key in ("minimize", "maximize") if key in part)
    bound = {"max": "at least", "min": "at most"}.get(next(stated, kind.objective) or "")
    colours = f" with {side['colors']} colours" if "colors" in side else ""
    return f"has {kind.solution}{colours}" + f" of value {bound} {_code(threshold)}" * bool(bound)


def of_rules(documents: Sequence[Keys], result: Keys) -> Theorem:
    sentences = []
    for document, own in zip(documents, result.get("rules") or [result] * len(documents)):
        source, target, claim = document["source"], document["target"], document["claim"]
        noun, links, size = "graph", "edges", "n vertices and m edges"
        if "clause" in document:
            noun, links, size = "formula", "clauses", f"n variables and m clauses of {source['width']} literals each"
        size += ", and every k" * bool(problem_named(source["problem"]).objective)
        parts = [part for part in document.values() if isinstance(part, Mapping)]
        threshold = own.get("threshold", {}).get("formula", "threshold")
        image = f"its image under the rule below {_has(target, threshold, parts)}"
        said = [f"For every {noun} with {size}, the {noun} {_has(source, 'k')} if and only if {image}"]
        if factor := claim.get("parsimonious"):
            said.append(f"the image has {'as many' if factor == 1 else f'{factor} times as many'} such solutions")
        if "gap" in claim:
            missed = f"the image misses that value by at least `{claim['gap']} * b`"
            said.append(f"if every assignment breaks b {links} or more, {missed}")
        sentences.append("; and ".join(said) + ".")  # one sentence, since a refutation may be of any one part
        sentences += [f"That is checked only for {own['scope']}."] * (own["verdict"] == "verified")
    sentences += ["So the rules, applied in turn, keep the answer."] * (len(documents) > 1)
    problems = dict.fromkeys(own[side]["problem"] for own in documents for side in ("source", "target"))
    return Theorem(result["verdict"], " ".join(sentences), list(map(definition_of, problems)))


def of_least(wanted: Keys, result: Keys) -> Theorem:
    sentence = f"Take the gadgets for `{wanted['problem']}` with {_described(wanted)}, in which {_claims(wanted)}. "
    sentence += f"Then {bounds_of(result)}, among {result['scope']}."
    inner = "The inner vertices or variables are those that are neither ports nor fixed"
    inner += ", and alpha is the best value" * (result["measure"] == "alpha")
    return Theorem(result["verdict"], sentence, [definition_of(wanted["problem"]), _states(wanted), f"{inner}."])
