/* Separation of capacity cuts by tabu search: sets of vertices that are crossed less than twice for each vehicle that
 * their load needs. The load of a set is that of the edges with an end in it, in vehicles. */
#include "chance.h"
#include <math.h>

#define VIOLATION 0.02
#define SLIVER 1e-9 /* of a load, for rounding errors */
#define MOST_LEVELS 4096

typedef struct {
    int32_t size, movable; /* the other vertices stay outside */
    const int32_t *first_step, *steps;
    const double *passes, *loads;
    char *inside;
    double crossing, load, *crossing_change, *load_change; /* the changes are for a move of each vertex */
    int32_t *opposed;                                      /* its neighbours on the other side */
    int32_t border_count, *border, *border_at, *tabu_until, moves;
    uint64_t key;
    double slope;
    Numbers path; /* the moves since the start */
    double best_slack[MOST_LEVELS];
    uint64_t best_key[MOST_LEVELS];
    Numbers members, ends, keys;
    Chance chance;
    Watch watch;
    int failed;
} Sets;

static void update_border(Sets *s, int32_t v) {
    if (v >= s->movable || (s->opposed[v] > 0) == (s->border_at[v] >= 0)) return;
    if (s->opposed[v]) s->border[s->border_at[v] = s->border_count++] = v;
    else
        s->border_at[s->border[s->border_at[v]] = s->border[--s->border_count]] = s->border_at[v], s->border_at[v] = -1;
}

static void move(Sets *s, int32_t v) {
    int sign = (s->inside[v] ^= 1) ? 1 : -1;
    s->crossing += s->crossing_change[v], s->load += s->load_change[v], s->key ^= scrambled(v);
    s->crossing_change[v] *= -1, s->load_change[v] *= -1;
    for (int32_t k = s->first_step[v]; k < s->first_step[v + 1]; k++) {
        int32_t other = s->steps[2 * k], edge = s->steps[2 * k + 1];
        if (other == v) continue;
        int apart = s->inside[other] != s->inside[v] ? 1 : -1;
        s->crossing_change[other] -= 2 * apart * s->passes[edge];
        s->load_change[other] += (s->inside[other] ? sign : -sign) * s->loads[edge];
        s->opposed[other] += apart, s->opposed[v] += apart;
        update_border(s, other);
    }
    update_border(s, v);
}

static void empty(Sets *s) {
    s->crossing = s->load = 0, s->key = 0, s->border_count = 0;
    for (int32_t v = 0; v < s->size; v++) {
        s->inside[v] = 0, s->opposed[v] = 0, s->border_at[v] = -1, s->crossing_change[v] = s->load_change[v] = 0;
        for (int32_t k = s->first_step[v]; k < s->first_step[v + 1]; k++) {
            int32_t edge = s->steps[2 * k + 1], is_loop = s->steps[2 * k] == v; /* which is listed twice */
            s->crossing_change[v] += is_loop ? 0 : s->passes[edge];
            s->load_change[v] += s->loads[edge] / (1 + is_loop);
        }
    }
    s->watch.work += s->first_step[s->size];
}

static inline double vehicles(double load) { return (double)(int64_t)(load + 1 - SLIVER); }

/* Between the slack of the cut and that of its fractional form, which also rewards getting nearer to the next load. */
static inline double score(const Sets *s, double crossing, double load) {
    return crossing - 2 * (s->slope * load + (1 - s->slope) * vehicles(load));
}

/* For each number of vehicles, keep the moment at which the cut was most violated. */
static void remember(Sets *s) {
    int64_t level = (int64_t)vehicles(s->load);
    double slack = s->crossing - 2 * level;
    if (slack < s->best_slack[level %= MOST_LEVELS] - 1e-6) s->best_slack[level] = slack, s->best_key[level] = s->key;
}

/* The best move of a vertex from this side, or with -1 from either. Return whether there was one. */
static int step(Sets *s, int side) {
    int32_t best = -1;
    double least = INFINITY;
    for (int32_t k = 0; k < s->border_count; k++) {
        int32_t v = s->border[k];
        if (side >= 0 ? s->inside[v] != side : s->tabu_until[v] > s->moves) continue;
        double own = score(s, s->crossing + s->crossing_change[v], s->load + s->load_change[v]);
        if (own < least + 1e-3 && (own += 1e-3 * uniform(&s->chance)) < least) least = own, best = v;
    }
    s->watch.work += s->border_count + 20;
    if (best < 0) return 0;
    move(s, best);
    s->failed |= append(&s->path, best);
    s->tabu_until[best] = ++s->moves + 3 + below(&s->chance, 8);
    remember(s);
    return 1;
}

static int is_new(Sets *s, uint64_t key) {
    for (size_t k = 0; k < s->keys.count; k++)
        if (s->keys.items[k] == (int32_t)key) return 0;
    return !(s->failed |= append(&s->keys, (int32_t)key));
}

/* Undo the moves, and list the sets that were remembered on the way. */
static void collect(Sets *s) {
    for (size_t at = s->path.count;; move(s, s->path.items[--at])) {
        int64_t level = (int64_t)vehicles(s->load) % MOST_LEVELS;
        if (s->best_slack[level] < -VIOLATION && s->best_key[level] == s->key) {
            s->best_slack[level] = -VIOLATION;
            if (is_new(s, s->key)) {
                for (int32_t v = 0; v < s->movable; v++) s->failed |= s->inside[v] && append(&s->members, v);
                s->failed |= append(&s->ends, (int32_t)s->members.count);
            }
        }
        if (!at) return;
    }
}

/* A single vertex grows to any size first; any other set grows or shrinks now and then. */
static void search_from(Sets *s, const int32_t *first, const int32_t *end, int32_t tabu_steps) {
    empty(s);
    for (const int32_t *v = first; v < end; v++)
        if (*v < s->movable) move(s, *v);
    s->path.count = 0, s->slope = uniform(&s->chance), s->moves += 20;
    remember(s);
    int side = end - first > 1 && below(&s->chance, 2);
    int32_t steps = end - first == 1 || !below(&s->chance, 4) ? below(&s->chance, s->movable) : 0;
    while (steps-- > 0 && step(s, side)) continue;
    while (tabu_steps-- > 0 && step(s, -1)) continue;
    collect(s);
}

/* crowded_sets(first_step: int32[n + 1], steps: int32[, 2], passes: float64[], loads: float64[], movable,
 *              starts: int32[], start_ends: int32[], tabu_steps, most_members, seed, should_stop)
 * A step is a neighbour and the edge to it. Returns bytes: the members of the sets, and where each set ends. */
PyObject *crowded_sets(PyObject *self, PyObject *args) {
    Py_buffer in[6];
    int movable, tabu_steps, most_members;
    unsigned long long seed;
    PyObject *should_stop;
    if (!PyArg_ParseTuple(args, "y*y*y*y*iy*y*iiKO", in, in + 1, in + 2, in + 3, &movable, in + 4, in + 5, &tabu_steps,
                          &most_members, &seed, &should_stop))
        return NULL;
    size_t n = in[0].len / 4 - 1;
    Sets s = {(int32_t)n, movable, in[0].buf, in[1].buf, in[2].buf, in[3].buf, .chance = {scrambled(seed)}};
    void *memory[] = {s.inside = malloc(n),       s.crossing_change = malloc(8 * n), s.load_change = malloc(8 * n),
                      s.opposed = malloc(4 * n),  s.border = malloc(4 * n),          s.border_at = malloc(4 * n),
                      s.tabu_until = calloc(n, 4)};
    for (int i = 0; i < 7; i++) s.failed |= !memory[i];
    for (int i = 0; i < MOST_LEVELS; i++) s.best_slack[i] = -VIOLATION;
    s.watch.should_stop = should_stop;
    const int32_t *starts = in[4].buf, *ends = in[5].buf;
    for (Py_ssize_t i = 0; i < in[5].len / 4 && s.members.count < (size_t)most_members; i++)
        if (!s.failed && !must_stop(&s.watch, 1))
            search_from(&s, starts + (i ? ends[i - 1] : 0), starts + ends[i], tabu_steps);
    for (int i = 0; i < 7; i++) free(memory[i]);
    free(s.path.items), free(s.keys.items);
    for (int i = 0; i < 6; i++) PyBuffer_Release(in + i);
    return as_bytes((Numbers[]){s.members, s.ends}, 2, s.failed);
}
