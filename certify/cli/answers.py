"""What a certificate shows, as lines for a terminal."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

from certify.cli.common import printable
from certify.writers.exact_json import dumps
from reductions.errors import listing

_MOST_VALUES = 100  # of a model, in words
_MOST_TRIPS = 30


def describe(shown: Mapping[str, Any], unit: str = "") -> list[str]:
    """What a certificate shows, in words."""
    status, unit = shown.get("status"), f" {unit}" if unit == "m" and not shown.get("turn_cost") else ""
    if "trips" in shown:
        return _trip_lines(shown, unit)
    if "walk" in shown:
        lines = [f"cost {dumps(shown['cost'])}{unit}, {status}", *_cost_lines(shown, unit)]
        return lines + ([f"walk of {_in_brief(shown['walk'])}"] if shown["walk"] else [])
    if "measure" in shown:
        measure, value, bound = shown["measure"], shown["value"], shown["lower_bound"]
        return [f"{measure} {value}, exact" if value == bound else f"{measure} between {bound} and {value}"]
    if status == "found":
        arcs = listing([str(arc) for arc in shown["arcs"]], 16)
        return [f"found a properly balanced subgraph of weight {shown['weight']}: arcs {arcs}"]
    if status == "none":
        return ["none: no properly balanced subgraph has negative weight"]
    if "planar" in shown:
        return ["planar" if shown["planar"] else f"not planar: it holds a subdivided {shown['obstruction']}"]
    if status == "optimal" and "model" in shown:
        return [f"cost {dumps(shown['cost'])}, optimal".replace('"', ""), *_model_lines(shown["model"])]
    if status == "sat":
        return ["sat", *_model_lines(shown["model"])]
    if status == "unsat":
        return ["unsat"]
    return ["unknown: stopped before an answer was found"]


def _gap_lines(value: Any, bound: Any, unit: str) -> list[str]:
    return [] if value == bound else [f"lower bound {dumps(bound)}{unit}, gap {100 * (value - bound) / value:.4f}%"]


def _cost_lines(shown: Mapping[str, Any], unit: str) -> list[str]:
    return _gap_lines(shown["cost"], shown["lower_bound"], unit) + _turn_lines(shown)


def _turn_lines(shown: Mapping[str, Any]) -> list[str]:
    return [] if shown.get("turn_cost") is None else [f"of which {dumps(shown['turn_cost'])} is for turns"]


def _in_brief(walk: Sequence[Mapping[str, Any]]) -> str:
    stops = [printable(str(vertex)) for vertex in (walk[0]["from"], *(move["to"] for move in walk))]
    shortened = stops if len(stops) <= 16 else [*stops[:5], "...", stops[-1]]
    return f"{len(walk):,} step{'s' * (len(walk) != 1)}: {' > '.join(shortened)}"


def _trip_lines(shown: Mapping[str, Any], unit: str) -> list[str]:
    trips, status = shown["trips"], shown["status"]
    total = f"cost {dumps(shown['cost'])}{unit} in {len(trips):,} trip{'s' * (len(trips) != 1)}"
    if shown.get("longest") is None:
        lines = [f"{total}, {status}", *_cost_lines(shown, unit)]
    else:
        lines = [f"longest trip {dumps(shown['longest'])}{unit}, {status}"]
        lines += _gap_lines(shown["longest"], shown["longest_bound"], unit)
        lines += [total, *_turn_lines(shown)]
    has_loads = any(trip["load"] for trip in trips)
    for number, trip in enumerate(trips[:_MOST_TRIPS], 1):
        load = f"load {dumps(trip['load'])}, " * has_loads
        lines.append(f"  trip {number}: cost {dumps(trip['cost'])}{unit}, {load}{_in_brief(trip['walk'])}")
    return lines + [f"  and {len(trips) - _MOST_TRIPS:,} more; --json gives all"] * (len(trips) > _MOST_TRIPS)


def _model_lines(model: Mapping[str, object] | Sequence[int]) -> list[str]:
    if isinstance(model, Mapping):
        pairs = islice(model.items(), _MOST_VALUES)
        lines = [f"  {printable(name)} = {str(value).lower()}" for name, value in pairs]
    else:
        lines = textwrap.wrap(" ".join(map(str, model[:_MOST_VALUES])), 80, initial_indent="  ", subsequent_indent="  ")
    if len(model) > _MOST_VALUES:
        lines.append(f"  and {len(model) - _MOST_VALUES:,} more; --json gives all")
    return ["model:", *lines] if model else []
