/* Sets of rows with an odd sum of bounds, whose odd columns weigh little together, by elimination modulo 2.
 *
 * Columns are numbered by rising weight, and the heaviest is cleared first. A row's slack is a column of its own. */
#include "speedups.h"

typedef struct { int32_t row, is_odd, first, end, first_used, end_used; } Pivot; /* stretches of `stored` */

typedef struct {
    const int32_t *starts, *columns;
    const char *is_odd;
    const double *weights;
    double most;
    int32_t *pivot_of, *heap, heap_size, count;
    char *is_set, *is_queued, *is_used;
    Pivot *pivots;
    Numbers stored, rows, ends;
    int failed;
} Elimination;

static inline void toggle(Elimination *e, int32_t column) {
    e->is_set[column] ^= 1;
    if (e->is_queued[column]) return;
    int32_t at = e->heap_size++;
    for (; at && e->heap[(at - 1) / 2] < column; at = (at - 1) / 2) e->heap[at] = e->heap[(at - 1) / 2];
    e->is_queued[e->heap[at] = column] = 1;
}

/* The heaviest odd column leaves the row at hand; -1 if there is none. */
static int32_t take_heaviest(Elimination *e) {
    while (e->heap_size) {
        int32_t top = e->heap[0], last = e->heap[--e->heap_size], at = 0;
        for (int32_t child = 1; child < e->heap_size; at = child, child = 2 * at + 1) {
            child += child + 1 < e->heap_size && e->heap[child + 1] > e->heap[child];
            if (e->heap[child] < last) break;
            e->heap[at] = e->heap[child];
        }
        e->heap[at] = last, e->is_queued[top] = 0;
        if (e->is_set[top]) return e->is_set[top] = 0, top;
    }
    return -1;
}

/* A pivot records only the earlier pivots that were added to its row. */
static void spell_out(Elimination *e, int32_t pivot) {
    e->is_used[pivot] = 1;
    for (int32_t p = pivot; p >= 0; p--) {
        if (!e->is_used[p]) continue;
        e->is_used[p] = 0;
        e->failed |= append(&e->rows, e->pivots[p].row);
        for (int32_t at = e->pivots[p].first_used; at < e->pivots[p].end_used; at++) e->is_used[e->stored.items[at]] ^= 1;
    }
    e->failed |= append(&e->ends, (int32_t)e->rows.count);
}

static void add_row(Elimination *e, int32_t row) {
    Pivot own = {row, e->is_odd[row], 0, 0, (int32_t)e->stored.count, 0};
    int32_t top;
    for (int32_t at = e->starts[row]; at < e->starts[row + 1]; at++) toggle(e, e->columns[at]);
    while ((top = take_heaviest(e)) >= 0 && e->pivot_of[top] >= 0) {
        const Pivot *other = e->pivots + e->pivot_of[top];
        for (int32_t at = other->first + 1; at < other->end; at++) toggle(e, e->stored.items[at]);
        own.is_odd ^= other->is_odd;
        e->failed |= append(&e->stored, e->pivot_of[top]);
    }
    double weight = 0;
    own.first = own.end_used = (int32_t)e->stored.count;
    for (int32_t column = top; column >= 0; column = take_heaviest(e))
        weight += e->weights[column], e->failed |= append(&e->stored, column);
    own.end = (int32_t)e->stored.count;
    e->pivots[e->count] = own;
    if (own.is_odd && weight < e->most && !e->failed) spell_out(e, e->count);
    if (top >= 0) e->pivot_of[top] = e->count++;
}

/* odd_combinations(starts: int32[], columns: int32[], odd: bool[], weights: float64[], most, order: int32[],
 *                  group_ends: int32[]) eliminates within each group of `order`. It returns bytes: the rows of all
 * sets, and where each set ends. */
PyObject *odd_combinations(PyObject *self, PyObject *args) {
    Py_buffer in[6];
    double most;
    if (!PyArg_ParseTuple(args, "y*y*y*y*dy*y*", in, in + 1, in + 2, in + 3, &most, in + 4, in + 5)) return NULL;
    size_t width = in[3].len / 8 + 1, height = in[2].len + 1;
    const int32_t *order = in[4].buf, *ends = in[5].buf;
    Elimination e = {in[0].buf, in[1].buf, in[2].buf, in[3].buf, most, malloc(4 * width), malloc(4 * width), 0, 0,
                     calloc(width, 1), calloc(width, 1), calloc(height, 1), malloc(height * sizeof(Pivot))};
    e.failed = !(e.pivot_of && e.heap && e.is_set && e.is_queued && e.is_used && e.pivots);
    Py_BEGIN_ALLOW_THREADS
    if (!e.failed) memset(e.pivot_of, -1, 4 * width);
    for (int32_t group = 0, at = 0; group < in[5].len / 4; group++) {
        for (; at < ends[group] && !e.failed; at++) add_row(&e, order[at]);
        while (e.count && !e.failed) e.pivot_of[e.stored.items[e.pivots[--e.count].first]] = -1;
        e.stored.count = 0;
    }
    Py_END_ALLOW_THREADS
    void *blocks[] = {e.pivot_of, e.heap, e.is_set, e.is_queued, e.is_used, e.pivots, e.stored.items};
    for (int i = 0; i < 7; i++) free(blocks[i]);
    for (int i = 0; i < 6; i++) PyBuffer_Release(in + i);
    return as_bytes((Numbers[]){e.rows, e.ends}, 2, e.failed);
}
