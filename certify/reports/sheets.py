"""A sheet to drive by: a page for the map, and the cues."""

from collections.abc import Iterable

from certify.reports.page import text
from certify.writers.cues import Cues
from certify.writers.exact_json import dumps
from certify.writers.plans import Plan, Trip

_COLOURS = ["#1f6fb5", "#d9480f", "#2b8a3e", "#b5179e", "#b08900", "#0ca6b8", "#7f4f24", "#f06595"]
_COLOURS += ["#1b2a6b", "#74b816", "#b197fc", "#ff9f38", "#0b5d56", "#96182a", "#5bb4f5", "#6741d9"]
_GOLDEN_ANGLE = 137.508  # keeps any number of hues apart


def colour_of(trip: Trip) -> str:
    at = max(trip.number - 1, 0)
    return _COLOURS[at] if at < len(_COLOURS) else f"hsl({at * _GOLDEN_ANGLE % 360:.1f} 70% {32 + at % 3 * 9}%)"


def key_line(colour: str, style: str = "") -> str:
    return f'<span class="key {style}" style="color:{colour}"></span>'


def driving_key(colour: str) -> list[str]:
    return [f"{key_line(colour)}serve", f"{key_line('#495057', 'deadhead')}pass without service (deadhead)"]


def facts_of(plan: Plan, trip: Trip) -> list[tuple[str, str]]:
    legs = trip.legs
    facts = [
        ("Distance" if plan.has_lengths else "Travel", plan.distance(legs)),
        ("Service", plan.distance(leg for leg in legs if leg.serves)),
        ("Deadhead", plan.distance(leg for leg in legs if not leg.serves)),
    ]
    if plan.has_turn_costs or (plan.has_lengths and (plan.has_deadhead_costs or not plan.costs_are_lengths)):
        facts.append(("Cost", dumps(plan.cost(legs))))
    if plan.has_loads:
        capacity = "" if plan.graph.capacity is None else f" of {dumps(plan.graph.capacity)}"
        facts.append(("Load", dumps(plan.load(legs)) + capacity))
    return facts


def paper(title: str, facts: Iterable[tuple[str, str]], key: Iterable[str], credit: str) -> str:
    """The script draws the map when the page is printed."""
    summary = "".join(f"<span>{name} <b>{text(value)}</b></span> " for name, value in facts)
    legend = "".join(f"<span>{own}</span> " for own in (*key, text(credit)) if own)
    return (
        f'<div class="paper"><h2>{text(title)}</h2><p>{summary}</p>'
        f'<div class="printed"><canvas width="1" height="1"></canvas></div><p class="legend">{legend}</p></div>'
    )


def sheet(cues: Cues, trip: Trip, first_step: int) -> str:
    """`first_step` is the number of steps that the page has before this trip."""
    plan, colour = cues.plan, colour_of(trip)
    key = [*driving_key(colour), "Numbers are cues; arrows give the direction of service."]
    cover = paper(plan.title_of(trip), facts_of(plan, trip), key, plan.graph.geometry.credit)
    table = _cue_table(cues, trip, first_step)
    return f'<section class="sheet" id="{anchor_of(trip)}" style="--trip:{colour}">{cover}{table}</section>'


def anchor_of(trip: Trip) -> str:
    return f"trip-{trip.number}" if trip.number else "sheet"


def _cue_table(cues: Cues, trip: Trip, first_step: int) -> str:
    plan, rows = cues.plan, list[str]()
    titles = ["Cue", "At", "Do", "Street", "For", "Task"]
    titles += ["Load"] * plan.has_loads + ["Penalty"] * plan.has_turn_costs

    def add_row(step: int, task: str, *cells: str) -> None:
        row = "".join(f"<td>{cell}" for cell in (len(rows) + 1, *cells))
        rows.append(f'<tr data-step="{first_step + step}" class="{task}">{row}')

    load = plan.load([])
    for cue in cues.of(trip):
        steps, remark = cue.steps, cues.remark(cue)
        street = text(cue.street) + f"<small>{remark}</small>" * bool(remark)
        cells = [plan.spelled(cue.at, running=True), cue.instruction, street, plan.distance(steps), cue.task]
        load += (added := plan.load(steps))
        cells += [f'<span class="load">{dumps(load)}</span>' if added else ""] * plan.has_loads
        penalty = sum(leg.turn_cost for leg in steps)
        cells += [
            f'<span class="penalty">{dumps(plan.graph.amount(penalty))}</span>' if penalty else ""
        ] * plan.has_turn_costs
        add_row(cue.step, cue.task, *cells)
    end = plan.spelled(plan.length(trip.legs), running=True)
    add_row(len(trip.legs), "arrive", end, "Arrive", *[""] * (len(titles) - 3))
    # The head is repeated on each printed page, so that loose pages find their trip.
    head = f'<tr class="running"><th colspan="{len(titles)}">{text(plan.title_of(trip))}<tr>'
    head += "".join(f"<th>{title}" for title in titles)
    return f'<table class="cues"><thead>{head}</thead><tbody>\n{chr(10).join(rows)}</tbody></table>'
