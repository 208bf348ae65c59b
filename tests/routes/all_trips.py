"""Best routes and trips by a search over all walks and all ways to share out the work, with no code of the product;
a second judge of what the product reports; seeded instances; and the comparison."""

import heapq
import math
import random
from collections import Counter
from functools import cache
from itertools import count, product

from all_walks import moves_of, random_instance, turn_cost

import certify


def service_of(instance, link):
    return next((own for own in instance["services"] if own["link"] == link), {})


def needs_of(instance):
    """For each link and set of directions, how many passes must serve it."""
    needs = {}
    for link in range(len(instance["edges"]) + len(instance["arcs"])):
        own = service_of(instance, link)
        serve = own.get("serve", "either") if link < len(instance["edges"]) else "forward"
        if serve == "either" and instance["both_sides"]:
            serve = "both"
        ways = {"either": [(0, 1)], "forward": [(0,)], "backward": [(1,)], "both": [(0,), (1,)]}[serve]
        if link not in instance["optional"]:
            needs |= {(link, directions): own.get("passes", 1) for directions in ways}
    return needs


def deadhead(instance, move):
    return service_of(instance, move[0]).get("deadhead", [move[4]] * 2)[move[1]]


def least_walks(instance, start, end):
    """For each share of the work, as counts in the order of `needs_of`, the least cost of a walk that does just that.
    Without a start, of a cycle."""
    moves, needs = moves_of(instance), needs_of(instance)
    long_turns = [turn[:-1:2] for turn in instance["turns"] if len(turn) > 4]

    def remembered(past):
        while past[1:] and not any(own[: len(past)] == [move[0] for move in past] for own in long_turns):
            past = past[1:]
        return past

    @cache
    def steps(at, past):
        found = []
        for move in moves:
            if move[2] == at and (extra := turn_cost(instance, (*past, move))) is not None:
                served = [i for i, (link, ways) in enumerate(needs) if link == move[0] and move[1] in ways]
                costs = [(deadhead(instance, move), None), *((move[4], i) for i in served)]
                found += [(cost + extra, i, move[3], remembered((*past, move))) for cost, i in costs]
        return found

    origins, most = [(start, ())], list(needs.values())
    if start is None:
        pasts = [(move,) for move in moves if move[0] == min(needs)[0]]
        for _ in range(3):
            pasts += [(move, *past) for past in pasts for move in moves if move[3] == past[0][2]]
        origins = [(past[-1][3], past) for past in set(map(remembered, pasts))]
    order, seen, least = count(), set(), {}
    queue = [(0, next(order), (past, at, past, (0,) * len(needs))) for at, past in origins]
    while queue:
        cost, _, state = heapq.heappop(queue)
        origin, at, past, done = state
        if state in seen:
            continue
        seen.add(state)
        if past == origin if start is None else end in ("any", at) or (end is None and at == start):
            least.setdefault(done, cost)
        for extra, i, head, recent in steps(at, past):
            if i is None or done[i] < most[i]:
                after = done if i is None else (*done[:i], done[i] + 1, *done[i + 1 :])
                heapq.heappush(queue, (cost + extra, next(order), (origin, head, recent, after)))
    return least


def best_route(instance, start=None, end=None):
    if start is None and not needs_of(instance):
        return 0
    return least_walks(instance, start, end).get(tuple(needs_of(instance).values()), math.inf)


def best_trips(instance, start, end=None):
    """The least total, and the least cost of the longest trip; both are infinite if there are no trips."""
    needs = needs_of(instance)
    demands = [service_of(instance, link).get("demand", 0) for link, _ in needs]
    costs = {
        share: cost
        for share, cost in least_walks(instance, start, end).items()
        if any(share)
        and cost <= instance.get("max_cost", math.inf)
        and sum(n * demand for n, demand in zip(share, demands)) <= instance.get("capacity", math.inf)
    }

    @cache
    def best(left, trips, combine):
        if not any(left):
            return 0
        shares = product(*(range(n + 1) for n in left)) if trips else ()
        rests = ((share, tuple(n - own for n, own in zip(left, share))) for share in shares if share in costs)
        return min((combine([costs[own], best(rest, trips - 1, combine)]) for own, rest in rests), default=math.inf)

    whole = tuple(needs.values())
    return tuple(best(whole, instance.get("vehicles", sum(whole)), combine) for combine in (sum, max))


def trip_faults(instance, trips, start, end=None):
    """What is wrong with trips as `solve` reports them."""
    moves, needs, served = {move[:2]: move for move in moves_of(instance)}, needs_of(instance), Counter()
    if len(trips) > instance.get("vehicles", math.inf):
        yield "too many trips"
    for trip in trips:
        at, past, cost, load = start, (), 0, 0
        for step in trip["walk"]:
            move = moves[step["link"], int(step.get("backwards", step["from"] != moves[step["link"], 0][2]))]
            past = (*past[-4:], move)
            if (step["from"], step["to"]) != (at, move[3]) or turn_cost(instance, past) is None:
                yield f"illegal step {step}"
            at, cost = move[3], cost + (turn_cost(instance, past) or 0)
            cost += move[4] if step["served"] else deadhead(instance, move)
            if step["served"]:
                load += service_of(instance, move[0]).get("demand", 0)
                served[next((need for need in needs if need[0] == move[0] and move[1] in need[1]), None)] += 1
        if end != "any" and at != (start if end is None else end):
            yield "wrong end"
        if (cost, load) != (trip["cost"], trip["load"]):
            yield "wrong totals"
        if cost > instance.get("max_cost", math.inf) or load > instance.get("capacity", math.inf):
            yield "past a limit"
    if served != needs:
        yield "wrong service"


def with_services(seed, most=6):
    """An instance of `all_walks` with services of every kind, and its ends. At most `most` passes must serve."""
    (instance, ends), chance = random_instance(seed), random.Random(~seed)
    instance["services"], share = [], chance.choice([0, 0.3, 0.3, 0.7])
    for link in range(len(instance["edges"]) + len(instance["arcs"])):
        serve = chance.choice(["forward", "backward", "both"]) if link < len(instance["edges"]) else "forward"
        deadheads = chance.choice([[chance.randint(0, 6)] * 2, [chance.randint(0, 6), chance.randint(0, 6)]])
        given = {"serve": serve, "passes": chance.randint(2, 3), "deadhead": deadheads}
        chosen = {key: value for key, value in given.items() if chance.random() < share}
        instance["services"].append({"link": link, "demand": chance.randint(0, 6)} | chosen)
    while sum((needs := needs_of(instance)).values()) > most:
        instance["optional"].append(chance.choice(list(needs))[0])
    return instance, ends


def with_limits(seed, most=6):
    """Its limits mostly leave room for some trips, but not for one alone."""
    chance = random.Random(seed + 0.5)
    for attempt in count():
        instance, ends = with_services(seed + 10**6 * attempt, most)
        ends = ends if ends and chance.random() < 0.5 else {"start": 0}
        total, longest = best_trips(instance, **ends)
        if 0 < longest < total < math.inf or chance.random() < 0.03:
            break
    longest, total = (longest, total) if total < math.inf else (10, 20)
    limits = {"max_cost": chance.randint(max(0, longest - 1), total), "capacity": chance.randint(5, 12)}
    limits["vehicles"] = chance.randint(1, 4)
    return instance | {key: limits[key] for key in chance.sample(list(limits), chance.choice([1, 1, 1, 2]))}, ends


def compared_trips(seed, most=6, **options):
    """The status that the product gives the instance of this seed, and how it differs from the plain search."""
    instance, ends = with_limits(seed, most)
    total, longest = best_trips(instance, **ends)
    try:
        found = certify.solve(certify.MixedGraph(**instance), **ends, **options)
    except certify.NoTourError:
        return "refused", ["refused"] * (total < math.inf)
    if found.trips is None:
        return found.status, ["no trips found"] * (total < math.inf)
    faults = list(trip_faults(instance, found.trips, **ends))
    faults += ["a bound above the optimum"] * (found.lower_bound > total or (found.longest_bound or 0) > longest)
    faults += ["not the best"] * (found.longest != longest if "vehicles" in instance else found.cost != total)
    return found.status, faults


def compared_route(seed, **options):
    """The same for a single route, which must be certified optimal."""
    instance, ends = with_services(seed)
    best = best_route(instance, **ends)
    try:
        found = certify.solve(certify.MixedGraph(**instance), **ends, **options)
    except certify.NoTourError:
        return "refused", ["refused"] * (best < math.inf)
    return found.status, ["not certified as the best"] * ((found.cost, found.lower_bound) != (best, best))
