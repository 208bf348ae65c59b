/* Ruin and recreate under simulated annealing, after the slack induction by string removals (SISR) of Christiaens and
 * Vanden Berghe. Unlike there, the limits are soft, with penalties that adapt; a long trip may lose several strings;
 * and short trips choose the modes of their tasks anew by dynamic programming. */
#include "trips.h"

#define MEAN_REMOVED 10
#define LONGEST_STRING 10
#define MOST_ABSENT 128 /* a ruin stops short of this */
#define FEW_TASKS 600   /* with more, a task is tried only beside those near it, and at the ends of some trips */
#define NEAR_PLACES 16
#define SHORT_TRIP 60
#define BLOCK 128 /* steps between looks at the clock and the penalties */

/* A trip is a ring of stops through its own depot stop, whose number is the count of tasks plus that of the trip. */
typedef struct {
    int32_t previous, next, trip, mode, row, column;
    double gap; /* to the next */
} Stop;

typedef struct {
    double cost, load;
    int32_t size;
} Trip;

/* Old values of the items that a step has changed. */
typedef struct {
    int32_t count, *items;
    char *is_listed;
} Changes;

typedef struct {
    const Work *work;
    Chance *chance;
    Stop *stop, *old_stop, *best_stop;
    Trip *trip, *old_trip;
    Changes stops, trips;
    int32_t absent_count, *absent, missing_count, *missing; /* tasks in no trip: within a step, and between steps */
    int32_t used, *came_from;
    double *reach, *keys;
    double limit, per_load, per_cost, per_trip;
} Search;

typedef struct {
    double price;
    int32_t after, mode;
} Place;

static inline int note(Changes *changes, int32_t item) {
    if (changes->is_listed[item]) return 0;
    changes->is_listed[item] = 1, changes->items[changes->count++] = item;
    return 1;
}

static inline Stop *changed_stop(Search *s, int32_t i) {
    if (note(&s->stops, i)) s->old_stop[i] = s->stop[i];
    return s->stop + i;
}

static inline Trip *changed_trip(Search *s, int32_t t) {
    if (note(&s->trips, t)) s->old_trip[t] = s->trip[t];
    return s->trip + t;
}

static void end_step(Search *s, int is_kept) {
    while (s->stops.count) {
        int32_t i = s->stops.items[--s->stops.count];
        s->stops.is_listed[i] = 0;
        if (!is_kept) s->stop[i] = s->old_stop[i];
    }
    while (s->trips.count) {
        int32_t t = s->trips.items[--s->trips.count];
        s->trips.is_listed[t] = 0;
        if (is_kept) s->used += !!s->trip[t].size - !!s->old_trip[t].size;
        else s->trip[t] = s->old_trip[t];
    }
    if (is_kept) memcpy(s->missing, s->absent, 4 * (size_t)(s->missing_count = s->absent_count));
}

static inline double price_of(const Search *s, const Trip *trip) {
    return trip->cost + s->per_load * excess(trip->load, s->work->capacity) +
           s->per_cost * excess(trip->cost, s->limit) + (trip->size ? s->per_trip : 0);
}

static double price_change(const Search *s) {
    double change = 0;
    for (const int32_t *t = s->trips.items; t < s->trips.items + s->trips.count; t++)
        change += price_of(s, s->trip + *t) - price_of(s, s->old_trip + *t);
    return change;
}

static void insert(Search *s, int32_t after, int32_t m, double gap_before, double gap_after) {
    const Mode *mode = s->work->mode + m;
    Stop *before = changed_stop(s, after);
    Trip *trip = changed_trip(s, before->trip);
    trip->cost += gap_before + mode->cost + gap_after - before->gap;
    trip->load += s->work->demand[mode->task], trip->size++;
    *changed_stop(s, mode->task) = (Stop){after, before->next, before->trip, m, mode->row, mode->column, gap_after};
    changed_stop(s, before->next)->previous = mode->task;
    before->next = mode->task, before->gap = gap_before;
}

static int32_t ahead(const Search *s, int32_t i, int32_t steps) {
    while (steps-- > 0 && i < s->work->tasks) i = s->stop[i].next;
    return i;
}

/* Remove so many tasks from `first` on, unless the way past them is unknown. Return the stop after them. */
static int32_t remove_string(Search *s, int32_t first, int32_t count) {
    int32_t end = ahead(s, first, count), start = s->stop[first].previous;
    double gap = distance(s->work, s->stop[start].row, s->stop[end].column);
    if (end == first || isinf(gap)) return end;
    Stop *before = changed_stop(s, start);
    Trip *trip = changed_trip(s, before->trip);
    trip->cost += gap - before->gap;
    for (int32_t i = first; i != end; i = s->stop[i].next) {
        Stop *stop = changed_stop(s, i);
        trip->cost -= s->work->mode[stop->mode].cost + stop->gap;
        trip->load -= s->work->demand[i], trip->size--;
        stop->trip = -1, s->absent[s->absent_count++] = i;
    }
    if (!trip->size) trip->cost = trip->load = 0;
    before->next = end, before->gap = gap, changed_stop(s, end)->previous = start;
    return end;
}

static void ruin(Search *s) {
    const Work *work = s->work;
    double longest = fmin(LONGEST_STRING, (double)work->tasks / (s->used ? s->used : 1));
    int32_t strings = 1 + (int32_t)(uniform(s->chance) * (4.0 * MEAN_REMOVED / (1 + longest) - 1));
    const int32_t *near = work->near + (size_t)below(s->chance, work->tasks) * work->near_count;
    memcpy(s->absent, s->missing, 4 * (size_t)(s->absent_count = s->missing_count));
    for (int32_t k = 0; k < work->near_count && near[k] >= 0 && strings && s->absent_count < MOST_ABSENT; k++) {
        int32_t first = near[k], t = s->stop[first].trip;
        if (t < 0 || (s->trips.is_listed[t] && s->trip[t].size < 2 * LONGEST_STRING)) continue;
        int32_t size = s->trip[t].size, count = 1 + (int32_t)(uniform(s->chance) * fmin(size, longest)), spared = 0;
        if (count > 1 && count < size && below(s->chance, 2))
            spared = 1 + below(s->chance, size - count < 2 * LONGEST_STRING ? size - count : 2 * LONGEST_STRING);
        int32_t behind = below(s->chance, count + spared), room = 0;
        for (int32_t i = first; i < work->tasks && room < count + spared; i = s->stop[i].next) room++;
        if (behind < count + spared - room) behind = count + spared - room;
        while (behind-- > 0 && s->stop[first].previous < work->tasks) first = s->stop[first].previous;
        int32_t opening = spared ? 1 + below(s->chance, count - 1) : count;
        remove_string(s, ahead(s, remove_string(s, first, opening), spared), count - opening);
        strings--;
    }
}

/* By chance, demand, or distance from the depot, either way. */
static void order_absent(Search *s) {
    const Work *work = s->work;
    int32_t rule = below(s->chance, 11);
    for (int32_t k = 0; k < s->absent_count; k++) {
        int32_t task = s->absent[k], at = k;
        const Mode *mode = work->mode + work->first_mode[task];
        double away = work->from_depot[mode->column] + work->to_depot[mode->row], key = uniform(s->chance);
        if (rule >= 4) key += rule < 8 ? -work->demand[task] : rule < 10 ? -away : away;
        for (; at && s->keys[at - 1] > key; at--) s->keys[at] = s->keys[at - 1], s->absent[at] = s->absent[at - 1];
        s->keys[at] = key, s->absent[at] = task;
    }
}

/* What it costs to put the task into this trip, besides the detour. */
static inline double entry_price(const Search *s, const Trip *trip, int32_t task) {
    double capacity = s->work->capacity;
    return s->per_load * (excess(trip->load + s->work->demand[task], capacity) - excess(trip->load, capacity)) +
           (trip->size ? 0 : s->per_trip);
}

/* One good place in a hundred is overlooked. */
static inline void try_after(Search *s, int32_t task, int32_t after, double entry, Place *best) {
    const Work *work = s->work;
    const Stop *stop = s->stop + after;
    int32_t row = stop->row, column = s->stop[stop->next].column;
    for (int32_t m = work->first_mode[task]; m < work->first_mode[task + 1]; m++) {
        const Mode *mode = work->mode + m;
        double rise = distance(work, row, mode->column) + mode->cost + distance(work, mode->row, column) - stop->gap;
        if (rise + entry >= best->price) continue;
        double cost = s->trip[stop->trip].cost;
        double price = rise + entry + s->per_cost * (excess(cost + rise, s->limit) - excess(cost, s->limit));
        if (price < best->price && (best->mode < 0 || below(s->chance, 100))) *best = (Place){price, after, m};
    }
}

static void try_everywhere(Search *s, int32_t task, Place *best) {
    int32_t tasks = s->work->tasks, trips = s->work->most_trips, has_tried_empty = 0;
    for (int32_t k = 0, t = below(s->chance, trips); k < trips; k++, t = t + 1 < trips ? t + 1 : 0) {
        double entry = entry_price(s, s->trip + t, task);
        if (entry >= best->price || (!s->trip[t].size && has_tried_empty++)) continue;
        int32_t after = tasks + t;
        do try_after(s, task, after, entry, best);
        while ((after = s->stop[after].next) < tasks);
    }
}

static void try_around(Search *s, int32_t task, int32_t i, Place *best) {
    double entry = entry_price(s, s->trip + s->stop[i].trip, task);
    if (entry >= best->price) return;
    try_after(s, task, i, entry, best);
    try_after(s, task, s->stop[i].previous, entry, best);
}

static void try_nearby(Search *s, int32_t task, Place *best) {
    const Work *work = s->work;
    const int32_t *near = work->near + (size_t)task * work->near_count;
    for (int32_t k = 0, tried = 0; k < work->near_count && near[k] >= 0 && tried < NEAR_PLACES; k++)
        if (s->stop[near[k]].trip >= 0) try_around(s, task, near[k], best), tried++;
    for (int32_t k = 0; k < s->trips.count; k++) try_around(s, task, work->tasks + s->trips.items[k], best);
    for (int32_t k = 0; k < 4; k++) try_around(s, task, work->tasks + below(s->chance, work->most_trips), best);
}

static void recreate(Search *s) {
    const Work *work = s->work;
    int32_t count = s->absent_count;
    order_absent(s);
    s->absent_count = 0;
    for (int32_t k = 0; k < count; k++) {
        int32_t task = s->absent[k];
        Place best = {INFINITY, -1, -1};
        (work->tasks <= FEW_TASKS ? try_everywhere : try_nearby)(s, task, &best);
        if (best.mode < 0) {
            s->absent[s->absent_count++] = task;
            continue;
        }
        const Stop *stop = s->stop + best.after;
        const Mode *mode = work->mode + best.mode;
        insert(s, best.after, best.mode, distance(work, stop->row, mode->column),
               distance(work, mode->row, s->stop[stop->next].column));
    }
}

/* The best modes for the order that the trip has. */
static void choose_modes(Search *s, int32_t t) {
    const Work *work = s->work;
    const int32_t *first = work->first_mode;
    int32_t depot = work->tasks + t, last = -1, chosen = -1;
    for (int32_t i = s->stop[depot].next; i != depot; last = i, i = s->stop[i].next)
        for (int32_t m = first[i]; m < first[i + 1]; m++) {
            int32_t column = work->mode[m].column;
            double least = last < 0 ? work->from_depot[column] : INFINITY;
            for (int32_t p = last < 0 ? 0 : first[last]; last >= 0 && p < first[last + 1]; p++) {
                double reach = s->reach[p] + distance(work, work->mode[p].row, column);
                if (reach < least) least = reach, s->came_from[m] = p;
            }
            s->reach[m] = least + work->mode[m].cost;
        }
    for (int32_t m = first[last]; m < first[last + 1]; m++) {
        double cost = s->reach[m] + work->to_depot[work->mode[m].row];
        if (cost < s->trip[t].cost) s->trip[t].cost = cost, chosen = m;
    }
    if (chosen < 0) return;
    for (int32_t i = last;; i = s->stop[i].previous) {
        Stop *stop = changed_stop(s, i);
        if (i != depot) {
            stop->mode = chosen, stop->row = work->mode[chosen].row, stop->column = work->mode[chosen].column;
            chosen = s->came_from[chosen];
        }
        stop->gap = distance(work, stop->row, s->stop[stop->next].column);
        if (i == depot) return;
    }
}

static void take_step(Search *s, double temperature) {
    ruin(s);
    recreate(s);
    for (int32_t k = 0; k < s->trips.count && !s->work->row_length; k++) {
        int32_t t = s->trips.items[k];
        if (s->trip[t].size && s->trip[t].size <= SHORT_TRIP) choose_modes(s, t);
    }
    int32_t lost = s->absent_count - s->missing_count;
    end_step(s, lost ? lost < 0 : price_change(s) < -temperature * log(uniform(s->chance)));
}

static void read_plan(Search *s, const Plan *plan) {
    const Work *work = s->work;
    for (int32_t i = 0; i < work->tasks; i++) s->stop[i].trip = -1;
    for (int32_t t = 0, i = work->tasks; t < work->most_trips; t++, i++) s->stop[i] = (Stop){i, i, t, -1, 0, 0, 0};
    for (int32_t k = 0, t = 0; k < plan->count; k++) {
        if (plan->entries[k] == END) t++;
        else insert(s, s->stop[work->tasks + t].previous, plan->entries[k], plan->gaps[k], plan->gaps[k + 1]);
    }
    for (int32_t i = 0; i < work->tasks; i++)
        if (s->stop[i].trip < 0) s->absent[s->absent_count++] = i;
    end_step(s, 1);
}

static void write_plan(const Work *work, const Stop *stop, Plan *plan) {
    plan->count = 0;
    for (int32_t depot = work->tasks; depot < work->tasks + work->most_trips; depot++)
        for (int32_t i = depot; stop[depot].next != depot;) {
            plan->gaps[plan->count] = stop[i].gap;
            i = stop[i].next;
            plan->entries[plan->count++] = i == depot ? END : stop[i].mode;
            if (i == depot) break;
        }
}

static double adapted(double penalty, int32_t times_kept, double first) {
    if (times_kept >= BLOCK / 4) return fmax(penalty / 1.05, 1e-2 * first);
    return fmin(penalty * (times_kept ? 1.05 : 1.15), 1e5 * first);
}

/* Where the longest trip counts, the limit is half way from the best so far to the mean trip or the bound, and so
 * hardly ever kept. Its penalty adapts so that the trips stay near the best, above a floor that rises. */
static void anneal(Search *s, Run *run, Plan *plan) {
    const Work *work = s->work;
    double best_total = INFINITY, best_value = INFINITY, first_per_load = s->per_load, temperature = run->hot;
    int32_t fitting = 0, near_limit = 0;
    for (long long step = 0; best_value > run->enough; step++) {
        double total = 0, longest = 0, heaviest = 0;
        for (const Trip *trip = s->trip; trip < s->trip + work->most_trips; trip++) {
            total += trip->cost;
            if (trip->cost > longest) longest = trip->cost;
            if (trip->load > heaviest) heaviest = trip->load;
        }
        fitting += heaviest <= work->capacity;
        near_limit += longest <= fmin(work->max_cost, best_value + temperature / 4);
        double value = work->balances ? longest : total;
        total += s->used * s->per_trip;
        if (heaviest <= work->capacity && longest <= work->max_cost && !s->missing_count &&
            (value < best_value || (value == best_value && total < best_total))) {
            best_value = value, best_total = total;
            memcpy(s->best_stop, s->stop, sizeof(Stop) * ((size_t)work->tasks + work->most_trips));
            if (work->balances)
                s->limit = longest - fmax(1, floor((longest - fmax(run->enough, total / work->most_trips)) / 2));
        }
        if (step % BLOCK == BLOCK - 1) {
            double done = progress(run, step);
            if (done >= 1) break;
            temperature = run->hot * pow(run->cold / run->hot, done);
            s->per_load = adapted(s->per_load, fitting, first_per_load);
            s->per_cost = adapted(s->per_cost, near_limit, run->penalty);
            if (work->balances) s->per_cost = fmax(s->per_cost, run->penalty * pow(work->most_trips, done));
            fitting = near_limit = 0;
        }
        take_step(s, temperature);
    }
    if (isinf(best_value)) plan->count = -1;
    else write_plan(work, s->best_stop, plan);
}

int ruin_and_recreate(const Work *work, Run *run, Plan *plan) {
    size_t tasks = work->tasks, trips = work->most_trips, stops = tasks + trips;
    Search s = {work, &run->chance, .limit = work->max_cost, .per_cost = run->penalty, .per_trip = 0.5 / trips};
    void *memory[] = {s.stop = calloc(stops, sizeof(Stop)),
                      s.old_stop = malloc(stops * sizeof(Stop)),
                      s.best_stop = malloc(stops * sizeof(Stop)),
                      s.trip = calloc(trips, sizeof(Trip)),
                      s.old_trip = malloc(trips * sizeof(Trip)),
                      s.stops.items = malloc(4 * stops),
                      s.stops.is_listed = calloc(stops, 1),
                      s.trips.items = malloc(4 * trips),
                      s.trips.is_listed = calloc(trips, 1),
                      s.absent = malloc(4 * tasks),
                      s.missing = malloc(4 * tasks),
                      s.keys = malloc(8 * tasks),
                      s.came_from = calloc(work->modes, 4),
                      s.reach = malloc(8 * (size_t)work->modes)};
    int failed = 0, count = sizeof memory / sizeof *memory;
    for (int i = 0; i < count; i++) failed |= !memory[i];
    if (!failed) {
        double cost = 1, load = 1;
        read_plan(&s, plan);
        for (size_t t = 0; t < trips; t++) cost += s.trip[t].cost, load += s.trip[t].load;
        s.per_load = run->penalty * cost / load;
        anneal(&s, run, plan);
    }
    for (int i = 0; i < count; i++) free(memory[i]);
    return failed;
}
