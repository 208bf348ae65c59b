"""How each problem is written in a statement, and what the library knows of it."""

from typing import NamedTuple


class Form(NamedTuple):
    """`condition` and `value` are the textbook's definitions, and `size` is the value where all weights are 1.

    The others are terms of `Certify.Rules`: the problem as a network, the lemma that says so, and its test of a link.
    """

    solution: str
    condition: str | None
    network: str
    lemma: str
    test: str
    value: str | None = None
    size: str | None = None
    source: str | None = None


def _plain(solution: str, condition: str, scope: str, test: str, name: str) -> Form:
    return Form(solution, condition, f"plain {scope} {test}", f"describes_{name}", test)


FORMS = {
    "coloring": _plain("color", "IsColoring", "ends", "differ", "coloring"),
    "sat": _plain("truth", "Satisfies", "id", "(has true)", "sat"),
    "exactly-one": _plain("truth", "ExactlyOne", "id", "hasOne", "exactlyOne"),
    "not-all-equal": _plain("truth", "NotAllEqual", "id", "hasBoth", "notAllEqual"),
    "independent-set": Form(
        "set", "IsIndependentSet", "onVertices (has false) (-1)", "independentSet", "(has false)",
        "setWeight", "setSize", "Source.onEdges false (-1)",
    ),
    "vertex-cover": Form(
        "set", "IsVertexCover", "onVertices (has true) 1", "vertexCover", "(has true)",
        "setWeight", "setSize", "Source.onEdges true 1",
    ),
    "dominating-set": Form("set", "∀ v, Dominates", "onVertices (has true) 1", "dominatingSet", "", "setWeight"),
    "max-cut": Form("side", None, "maxCut", "maxCut", "differ", "cutWeight", "cutSize"),
    "max-sat": Form("truth", None, "maxSat", "maxSat", "(has true)", "satisfiedWeight", "satisfiedClauses"),
    "qubo": Form("bit", None, "qubo", "qubo", "", "quboEnergy"),
}  # fmt: skip
