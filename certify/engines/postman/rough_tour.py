"""A decent tour of a graph so large that its first relaxation may outlast the time limit."""

import numpy as np

from certify.engines.budget import Budget
from certify.engines.postman.flow import cheapest_flow
from certify.engines.postman.network import tour_network
from certify.engines.postman.t_join import minimum_join
from certify_encodings.tour_system import TourSystem
from reductions.problems.tours import Tour

_COST_LEVELS = 64  # up to the mean cost; rounding keeps the sums exact and the rounds of flow few


def rough_tour(encoded: TourSystem, budget: Budget) -> Tour | None:
    """Pass the roads of a short join twice, then balance the even graph by a flow in units of two passes."""
    net = tour_network(encoded)
    model, two_way = net.model, net.two_way
    on, back = net.on[two_way], net.back[two_way]
    flip = np.array([-1 if own.flip is None else own.flip for own in encoded.variables])[two_way]
    join = minimum_join(net, net.cheaper_way(model.costs), budget).roads
    point = np.zeros(model.width, np.int64)
    point[net.on[join]] = 1
    supply = (model.bounds - model.matrix @ point) // 2
    levels = np.rint(_COST_LEVELS * model.costs / (model.costs[net.on].mean() or 1))
    # Three arcs for a road: two more passes forwards, two more backwards, and turning a forced pass round.
    tail = np.concatenate([net.tail, net.head[two_way], net.head[two_way]])
    head = np.concatenate([net.head, net.tail[two_way], net.tail[two_way]])
    costs = np.concatenate([2 * levels[net.on], 2 * levels[back], levels[back] - levels[on]])
    room = np.append(np.full(len(join) + len(back), 4 * len(join)), (flip >= 0) + point[on])
    flow = cheapest_flow(tail, head, room, costs, supply, budget)
    if flow is None:
        return None
    forwards, backwards, turned = np.split(flow, [len(join), len(join) + len(back)])
    turned_extra = np.minimum(turned, point[on])
    point[net.on] += 2 * forwards
    point[on] -= turned_extra
    point[back] = 2 * backwards + turned_extra
    point[flip[turned > turned_extra]] = 1
    return None if model.exact_value(point) is None else encoded.tour(point.tolist())
