"""The problems that a gadget can be for. `make docs` writes docs/problems.md from this."""

import inspect
from typing import NamedTuple

from certify.statements.gadget import problem_named
from reductions.problems import catalogue

_OPENING = """# Problems

```sh
certify gadget --list
certify gadget examples/gadgets/max-cut.toml
```

A [gadget file](gadgets.md) names one of these under `problem`. Each says what a *solution* is; the *state* of a
solution is the values of the ports. `examples/gadgets` has examples. This page is generated from the code.
"""
_VALUES = {
    "max": "A state has the greatest value of its solutions.",
    "min": "A state has the least value of its solutions.",
}


class Listing(NamedTuple):
    name: str
    keys: tuple[str, ...]
    meaning: str


def listings() -> list[Listing]:
    found = []
    for name in [*catalogue.names(), "constraints"]:
        problem = problem_named(name)
        meaning = f"{inspect.getdoc(problem)}\n{_VALUES.get(problem.objective or '', '')}"
        found.append(Listing(name, problem.keys, meaning.strip()))
    cover = "A solution passes every link, and balances all but the terminals."
    found.append(Listing("mcpp", ("terminals", "arcs", "edges"), cover))
    keys = "arcs", "inputs", "outputs", "double_arcs", "forbidden_pairs"
    return [*found, Listing("pbs", keys, "A solution is a properly balanced subgraph.")]


def catalogue_page() -> str:
    sections = [_OPENING]
    for name, keys, meaning in listings():
        more = " See [Gadgets for MCPP and PBS](arc-gadgets.md)." * (name in ("mcpp", "pbs"))
        sections.append(f"## {name}\n\n{meaning}{more}\n\nKeys: {', '.join(f'`{key}`' for key in keys)}.\n")
    return "\n".join(sections)


if __name__ == "__main__":
    print(catalogue_page(), end="")
