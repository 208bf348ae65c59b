/* Evens out long trips. Where two trips meet, they can swap what is left of them; and a loop of one trip can join
 * another that it touches. Most such moves are free. The penalty on a trip past its limit begins small and grows, so
 * that the free moves are used up first, and new trips branch off near the depot. */
#include "trips.h"

#define NEAR_CUTS 10
#define TRIES_FOR_LOOP 6
#define LAST_PENALTY 4.0
#define BLOCK 2048

/* `until` and `load` are the trip's cost and load up to the end of this task. */
typedef struct {
    int32_t mode;
    double gap, until, load;
} Visit;

/* It has one more visit than its size, for the way home. */
typedef struct {
    Visit *visits;
    int32_t size, room;
} Trip;

/* The place before the visit of this number. */
typedef struct {
    int32_t trip, at;
} Cut;

typedef struct {
    int32_t trip, from, to;
} Stretch;

/* A trip to be, as stretches of the present ones. */
typedef struct {
    int32_t trip, count;
    Stretch stretches[5];
} Draft;

typedef struct {
    const Work *work;
    Chance *chance;
    Trip *trip, spare[2];
    Cut *place; /* of each task */
    double limit, per_load, per_cost, threshold;
    int failed;
} Exchange;

static inline double price_of(const Exchange *e, double cost, double load) {
    return cost + e->per_cost * excess(cost, e->limit) + e->per_load * excess(load, e->work->capacity) +
           (cost > 0 ? 0.5 : 0); /* of equal plans, that with fewer trips */
}

static inline double present_price(const Exchange *e, int32_t t) {
    const Visit *last = e->trip[t].visits + e->trip[t].size;
    return price_of(e, last->until, last->load);
}

/* From the visit before one cut to the visit after another. */
static inline double gap_between(const Exchange *e, Cut from, Cut to) {
    const Visit *next = e->trip[to.trip].visits + to.at;
    if (from.trip == to.trip && from.at == to.at) return next->gap;
    int32_t row = from.at ? e->work->mode[e->trip[from.trip].visits[from.at - 1].mode].row : 0;
    return distance(e->work, row, next->mode == END ? 0 : e->work->mode[next->mode].column);
}

static inline Cut end_of(const Exchange *e, int32_t t) { return (Cut){t, e->trip[t].size}; }

static double draft_price(const Exchange *e, const Draft *draft) {
    double cost = 0, load = 0;
    Cut last = {draft->trip, 0};
    for (const Stretch *own = draft->stretches; own < draft->stretches + draft->count; own++) {
        if (own->from == own->to) continue;
        const Visit *first = e->trip[own->trip].visits + own->from, *final = first + (own->to - own->from - 1);
        cost += gap_between(e, last, (Cut){own->trip, own->from}) - first->gap + final->until;
        load += final->load;
        if (own->from) cost -= first[-1].until, load -= first[-1].load;
        last = (Cut){own->trip, own->to};
    }
    return price_of(e, cost + gap_between(e, last, end_of(e, last.trip)), load);
}

static int make_room(Trip *trip, int32_t size) {
    if (size < trip->room) return 0;
    Visit *more = realloc(trip->visits, (2 * (size_t)size + 2) * sizeof *more);
    if (more) trip->visits = more, trip->room = 2 * size + 2;
    return !more;
}

static void add_up(Exchange *e, int32_t t) {
    double until = 0, load = 0;
    for (int32_t at = 0; at <= e->trip[t].size; at++) {
        Visit *visit = e->trip[t].visits + at;
        until += visit->gap;
        if (visit->mode != END) {
            const Mode *mode = e->work->mode + visit->mode;
            until += mode->cost, load += e->work->demand[mode->task], e->place[mode->task] = (Cut){t, at};
        }
        visit->until = until, visit->load = load;
    }
}

static int build(Exchange *e, const Draft *draft, Trip *trip) {
    Cut last = {draft->trip, 0};
    trip->size = 0;
    for (const Stretch *own = draft->stretches; own < draft->stretches + draft->count; own++) {
        int32_t count = own->to - own->from;
        if (!count) continue;
        if (make_room(trip, trip->size + count)) return 1;
        memcpy(trip->visits + trip->size, e->trip[own->trip].visits + own->from, count * sizeof(Visit));
        trip->visits[trip->size].gap = gap_between(e, last, (Cut){own->trip, own->from});
        trip->size += count, last = (Cut){own->trip, own->to};
    }
    if (make_room(trip, trip->size)) return 1;
    trip->visits[trip->size] = (Visit){END, gap_between(e, last, end_of(e, last.trip))};
    return 0;
}

/* Replace one trip or two, if that is cheap enough. */
static int propose(Exchange *e, const Draft *drafts, int count) {
    double change = 0;
    for (int i = 0; i < count; i++) change += draft_price(e, drafts + i) - present_price(e, drafts[i].trip);
    if (!(change < e->threshold)) return 0;
    for (int i = 0; i < count; i++) e->failed |= build(e, drafts + i, e->spare + i);
    for (int i = 0; i < count && !e->failed; i++) {
        Trip old = e->trip[drafts[i].trip];
        e->trip[drafts[i].trip] = e->spare[i], e->spare[i] = old;
        add_up(e, drafts[i].trip);
    }
    return 1;
}

static Cut at_depot(Exchange *e) {
    int32_t t = below(e->chance, e->work->most_trips);
    return below(e->chance, 2) ? (Cut){t, 0} : end_of(e, t);
}

static Cut beside(Exchange *e, int32_t task) {
    return (Cut){e->place[task].trip, e->place[task].at + below(e->chance, 2)};
}

static Cut near_task(Exchange *e, int32_t task) {
    int32_t count = e->work->near_count < NEAR_CUTS ? e->work->near_count : NEAR_CUTS;
    int32_t other = e->work->near[(size_t)task * e->work->near_count + below(e->chance, count)];
    return other < 0 || !below(e->chance, 16) ? at_depot(e) : beside(e, other);
}

static void swap_ends(Exchange *e, Cut p, Cut q) {
    Draft drafts[] = {{p.trip, 2, {{p.trip, 0, p.at}, {q.trip, q.at, e->trip[q.trip].size}}},
                      {q.trip, 2, {{q.trip, 0, q.at}, {p.trip, p.at, e->trip[p.trip].size}}}};
    propose(e, drafts, 2);
}

/* The loop is opened at one of its cuts, and put in at a cut near that, or where it was. */
static void move_loop(Exchange *e, int32_t t, int32_t from, int32_t to) {
    int32_t size = e->trip[t].size;
    if (from == to || isinf(gap_between(e, (Cut){t, from}, (Cut){t, to}))) return;
    for (int tries = 0; tries < TRIES_FOR_LOOP; tries++) {
        int32_t at = from + below(e->chance, to - from), cut = at + below(e->chance, 2);
        Cut r = tries ? near_task(e, e->work->mode[e->trip[t].visits[at].mode].task) : (Cut){t, from};
        Stretch first = {t, cut, to}, second = {t, from, cut};
        if (r.trip != t) {
            Draft drafts[] = {{t, 2, {{t, 0, from}, {t, to, size}}},
                              {r.trip, 4, {{r.trip, 0, r.at}, first, second, {r.trip, r.at, e->trip[r.trip].size}}}};
            if (propose(e, drafts, 2)) return;
        } else if (r.at < from || (r.at == from && cut != from && cut != to)) {
            if (propose(e, &(Draft){t, 5, {{t, 0, r.at}, first, second, {t, r.at, from}, {t, to, size}}}, 1)) return;
        } else if (r.at > to) {
            if (propose(e, &(Draft){t, 5, {{t, 0, from}, {t, to, r.at}, first, second, {t, r.at, size}}}, 1)) return;
        }
    }
}

static void take_step(Exchange *e) {
    int32_t task = below(e->chance, e->work->tasks);
    Cut p = beside(e, task), q = near_task(e, task);
    if (!below(e->chance, 64)) p = (Cut){p.trip, 0}, q = end_of(e, p.trip);
    if (p.trip != q.trip) swap_ends(e, p, q);
    else move_loop(e, p.trip, p.at < q.at ? p.at : q.at, p.at < q.at ? q.at : p.at);
}

static void anneal(Exchange *e, Run *run) {
    const Work *work = e->work;
    double done;
    for (long long step = 0; !e->failed && (done = progress(run, step)) < 1; step += BLOCK) {
        double cost = 1, load = 1, temperature = run->hot * pow(run->cold / run->hot, done);
        for (const Trip *trip = e->trip; trip < e->trip + work->most_trips; trip++)
            cost += trip->visits[trip->size].until, load += trip->visits[trip->size].load;
        e->limit = work->balances ? fmin(work->max_cost, cost / work->most_trips) : work->max_cost;
        e->per_cost = run->penalty * pow(LAST_PENALTY / run->penalty, done);
        e->per_load = e->per_cost * cost / load;
        for (int i = 0; i < BLOCK && !e->failed; i++) {
            e->threshold = -temperature * log(uniform(e->chance));
            take_step(e);
        }
    }
}

static int read_plan(Exchange *e, const Plan *plan) {
    for (int32_t t = 0, k = 0; t < e->work->most_trips; t++) {
        Trip *trip = e->trip + t;
        for (;; trip->size++) {
            if (make_room(trip, trip->size)) return 1;
            trip->visits[trip->size] = k < plan->count ? (Visit){plan->entries[k], plan->gaps[k]} : (Visit){END};
            k++;
            if (trip->visits[trip->size].mode == END) break;
        }
        add_up(e, t);
    }
    return 0;
}

/* The plan must have every task. The result may still break a limit. */
int exchange_stretches(const Work *work, Run *run, Plan *plan) {
    Exchange e = {work, &run->chance, calloc(work->most_trips, sizeof(Trip)),
                  .place = calloc(work->tasks, sizeof(Cut))};
    if (!(e.failed = !e.trip || !e.place || read_plan(&e, plan))) anneal(&e, run);
    plan->count = 0;
    for (int32_t t = 0; e.trip && t < work->most_trips; t++) {
        for (int32_t at = 0; !e.failed && e.trip[t].size && at <= e.trip[t].size; at++)
            plan->gaps[plan->count] = e.trip[t].visits[at].gap,
            plan->entries[plan->count++] = e.trip[t].visits[at].mode;
        free(e.trip[t].visits);
    }
    free(e.trip), free(e.place), free(e.spare[0].visits), free(e.spare[1].visits);
    return e.failed;
}
