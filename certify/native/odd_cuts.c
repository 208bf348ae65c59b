/* From odd sets to cuts. If the rest of the graph falls into several pieces without a set, one piece is odd as well, and
 * its border is a part of the set's. That cut is stronger, and often far sparser. */
#include "odd_cuts.h"

#define LEAST_WITH_HOLES 8

static int32_t leader(Found *f, int32_t v) {
    while (f->group[v] != v) v = f->group[v] = f->group[f->group[v]];
    return v;
}

static void reach(Found *f, int32_t v, int32_t group, int32_t *count) {
    f->stamp[f->queue[(*count)++] = v] = f->now + 1;
    f->group[v] = group;
    if (v == group) f->growing[v] = f->parity[v] = f->border[v] = 0;
    f->growing[group]++, f->parity[group] ^= f->roads->is_odd[v];
}

/* Search from all neighbours of the set at once, until only one piece still grows. The others are holes. The result, in
 * `chosen`, is the odd piece with the shortest border, or all but that piece if it is the one that grew. */
static int32_t without_holes(Found *f, const int32_t *set, int32_t size) {
    int32_t count = 0, outer_border = 0, outer_parity = 1, best = -1, chosen = 0;
    for (int32_t i = 0; i < size; i++) EACH_STEP(step, f->roads, set[i]) {
        if (f->stamp[step->to] < f->now) reach(f, step->to, step->to, &count);
        if (f->stamp[step->to] > f->now) f->border[step->to]++, outer_border++;
    }
    for (int32_t at = 0, pieces = count; pieces > 1; at++) {
        int32_t own = leader(f, f->queue[at]);
        EACH_STEP(step, f->roads, f->queue[at]) {
            int32_t other = f->stamp[step->to] > f->now ? leader(f, step->to) : own;
            if (f->stamp[step->to] < f->now) reach(f, step->to, own, &count);
            if (other == own) continue;
            f->group[other] = own, pieces--;
            f->growing[own] += f->growing[other], f->parity[own] ^= f->parity[other], f->border[own] += f->border[other];
        }
        if (--f->growing[own]) continue;
        pieces--, outer_border -= f->border[own], outer_parity ^= f->parity[own];
        if (f->parity[own] && (best < 0 || f->border[own] < f->border[best])) best = own;
    }
    int is_outer = best < 0 || (outer_parity && outer_border <= f->border[best]);
    if (is_outer) memcpy(f->chosen, set, (chosen = size) * sizeof *set);
    for (int32_t at = 0; at < count; at++)
        if (is_outer ? !f->growing[leader(f, f->queue[at])] : leader(f, f->queue[at]) == best) f->chosen[chosen++] = f->queue[at];
    return chosen;
}

static void mark(Found *f, const int32_t *set, int32_t size) {
    f->now += 2;
    for (int32_t i = 0; i < size; i++) f->stamp[set[i]] = f->now;
}

void add_odd_set(Found *f, const int32_t *set, int32_t size) {
    const Roads *roads = f->roads;
    uint64_t key = 0;
    mark(f, set, size);
    if (size >= LEAST_WITH_HOLES) size = without_holes(f, set, size), mark(f, set = f->chosen, size);
    int is_large = 2 * size > roads->size; /* then the other side is listed, which is odd too */
    for (int32_t v = 0; is_large && v < roads->size; v++)
        if (f->stamp[v] != f->now) f->failed |= append(&f->members, v);
    for (int32_t i = 0; i < size; i++) {
        if (!is_large) f->failed |= append(&f->members, set[i]);
        EACH_STEP(step, f->roads, set[i]) {
            if (f->stamp[step->to] == f->now) continue;
            key += scrambled(step->road);
            for (int32_t at = roads->first_column[step->road]; at < roads->first_column[step->road + 1]; at++)
                f->failed |= append(&f->columns, roads->columns[at]);
        }
    }
    f->failed |= append(&f->member_ends, (int32_t)f->members.count) | append(&f->column_ends, (int32_t)f->columns.count);
    f->failed |= append(&f->keys, (int32_t)key) | append(&f->keys, (int32_t)(key >> 32));
}

/* odd_cuts(first: int32[], steps: int32[][2], odd: bool[], first_column: int32[], columns: int32[],
 *          order: int32[], spans: int32[][2], extra: float64[], enough)
 * takes the stretches of `order`, and the sets that `extra` crosses too rarely unless that is empty. It returns bytes:
 * all members, where each set ends, all columns, where each cut ends, and a 64-bit key for each cut. */
PyObject *odd_cuts(PyObject *self, PyObject *args) {
    Py_buffer in[8];
    double enough;
    if (!PyArg_ParseTuple(args, "y*y*y*y*y*y*y*y*d", in, in + 1, in + 2, in + 3, in + 4, in + 5, in + 6, in + 7, &enough))
        return NULL;
    Roads roads = {(int32_t)in[2].len, in[0].buf, in[1].buf, in[2].buf, in[3].buf, in[4].buf};
    size_t n = (size_t)roads.size + 1;
    int32_t *s = calloc(7 * n, sizeof *s);
    const int32_t *order = in[5].buf, *spans = in[6].buf;
    Found f = {.roads = &roads, .stamp = s, .group = s + n, .queue = s + 2 * n, .growing = s + 3 * n, .parity = s + 4 * n,
               .border = s + 5 * n, .chosen = s + 6 * n, .failed = !s};
    Py_BEGIN_ALLOW_THREADS
    for (Py_ssize_t i = 0; !f.failed && i < in[6].len / 4; i += 2) add_odd_set(&f, order + spans[i], spans[i + 1] - spans[i]);
    if (in[7].len) add_violated_sets(&f, in[7].buf, enough);
    Py_END_ALLOW_THREADS
    free(s);
    for (int i = 0; i < 8; i++) PyBuffer_Release(in + i);
    return as_bytes((Numbers[]){f.members, f.member_ends, f.columns, f.column_ends, f.keys}, 5, f.failed);
}
