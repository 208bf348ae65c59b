"""From a plan to the walks of a claim."""

from collections import Counter
from typing import NamedTuple

from certify.checker.trip_claims import walked
from certify.search.engines.serving import marked
from certify.search.engines.trips.plans import Plan, Work
from certify.search.engines.turn_walks import CircuitMerger, tidy_arcs, twin_arcs


class Walks(NamedTuple):
    moves: list[list[list[int]]]  # for each trip, as a claim has them
    costs: list[int]


def walks_of(work: Work, plan: Plan) -> Walks | None:
    """Each trip is reordered so as to need few U-turns. None if exact numbers show that a limit is broken."""
    trips, layout, graph = work.trips, work.trips.layout, work.trips.layout.graph
    merger, twins = CircuitMerger(layout), {i: pair for pair in twin_arcs(layout) for i in pair}
    walks, links = Walks([], []), {link.number: link for link in graph.links}
    if len(plan.trips) > (work.vehicles or work.size) or len(plan.entries) != work.size + len(plan.trips):
        return None
    for trip in plan.trips:
        tasks, counts = work.task[trip].tolist(), Counter([trips.return_arc, *work.arcs_of(trip)])
        services = [trips.services[task] for task in tasks]
        arcs = tidy_arcs(merger, list({twins[i][0]: twins[i] for i in counts if i in twins}.values()), counts, services)
        moves = [[move for i in service if (move := trips.arcs[i].move)] for service in services]
        needs = [(own[0][0], [backwards for _, backwards in own]) for own in moves]
        walks.moves.append(marked(graph, [move for i in arcs for move in layout.moves(i)], needs))
        walks.costs.append(walked(graph, links, walks.moves[-1]).cost)
        if trips.max_cost is not None and walks.costs[-1] > trips.max_cost:
            return None
        if trips.capacity is not None and sum(trips.demands[task] for task in tasks) > trips.capacity:
            return None
    return walks
