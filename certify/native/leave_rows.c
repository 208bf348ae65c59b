/* The rows of connectivity cuts, as RouteSystem.connectivity_cut has them.
 *
 * A set first absorbs the nodes that lead into it, but that the root reaches only through it. Otherwise the relaxation
 * could enter the set from one dead end after another. */
#include "speedups.h"

/* List i is lists[lists[i]] up to lists[lists[i + 1]]. */
#define EACH(item, lists, i) for (const int32_t *item = lists + lists[i]; item < lists + lists[(i) + 1]; item++)

typedef struct {
    const int32_t *tail, *head, *ways_out, *ways_in, *nodes_of, *arcs_of, *serving, *constant, *depth;
    int32_t size, width, pieces, root;
    int32_t *inside, *reached, *seen; /* the number of the latest set, set and search that a node was so marked in */
    int32_t *nodes, *stack, *columns, *sum, set, search, count, terms, bound;
    char *is_listed;
    Numbers out[3]; /* nodes; columns and values; and for each cut, its bound, services and where those lists end */
    int failed;
    Watch watch;
} Builder;

/* Searches backwards, shallow nodes first. None of the set lies on the way to a node that is as shallow as `least`. */
static void absorb_unless_reached(Builder *b, int32_t first, int32_t least) {
    int32_t count = b->count, top = 0;
    b->seen[b->nodes[count++] = b->stack[top++] = first] = ++b->search;
    while (top) {
        int32_t node = b->stack[--top], bottom = top;
        if (b->depth[node] <= least || b->reached[node] == b->set) {
            b->reached[first] = b->set, b->watch.work += count - b->count;
            return;
        }
        EACH(arc, b->ways_in, node) {
            int32_t from = b->tail[*arc], at = top;
            if (b->inside[from] == b->set || b->seen[from] == b->search) continue;
            if (top++ > bottom && b->depth[b->stack[at - 1]] < b->depth[from]) b->stack[at] = b->stack[at - 1], at--;
            b->seen[b->nodes[count++] = b->stack[at] = from] = b->search;
        }
    }
    while (b->count < count) b->inside[b->nodes[b->count++]] = b->set;
}

static void add_term(Builder *b, int32_t column, int32_t value) {
    if (!b->is_listed[column]) b->is_listed[b->columns[b->terms++] = column] = 1;
    b->sum[column] += value;
}

static void add_serving(Builder *b, int32_t arc) {
    b->bound -= b->constant[arc];
    for (int32_t at = b->serving[arc]; at < b->serving[arc + 1]; at += 2) add_term(b, b->serving[at], b->serving[at + 1]);
}

static int ends_inside(const Builder *b, int32_t arc) {
    return (b->inside[b->tail[arc]] == b->set) + (b->inside[b->head[arc]] == b->set);
}

static int by_number(const void *a, const void *b) { return *(const int32_t *)a - *(const int32_t *)b; }

/* The smaller side makes for a shorter certificate. */
static void write_row(Builder *b, int32_t service) {
    int is_large = 2 * b->count > b->size;
    const int32_t *ways = is_large ? b->ways_in : b->ways_out;
    b->terms = 0, b->bound = 1;
    for (int32_t i = 0; i < b->count; i++)
        EACH(arc, ways, b->nodes[i]) if (ends_inside(b, *arc) == 1) add_term(b, *arc, 1), add_serving(b, *arc);
    EACH(arc, b->arcs_of, service) if (ends_inside(b, *arc) == 0) add_serving(b, *arc);
    EACH(arc, b->arcs_of, b->root) if (ends_inside(b, *arc) == 2) add_serving(b, *arc);
    qsort(b->columns, b->terms, sizeof *b->columns, by_number);
    for (const int32_t *j = b->columns; j < b->columns + b->terms; j++) {
        if (b->sum[*j]) b->failed |= append(b->out + 1, *j) || append(b->out + 1, b->sum[*j]);
        b->sum[*j] = b->is_listed[*j] = 0;
    }
    for (int32_t i = 0; i < (is_large ? b->size : b->count); i++)
        if (!is_large || b->inside[i] != b->set) b->failed |= append(b->out, is_large ? i : b->nodes[i]);
    int32_t record[] = {b->bound, is_large ? b->root : service, is_large ? service : b->root, (int32_t)b->out[0].count,
                        (int32_t)b->out[1].count / 2};
    for (int i = 0; i < 5; i++) b->failed |= append(b->out + 2, record[i]);
}

static void build(Builder *b, int32_t target, const int32_t *member, const int32_t *end) {
    int32_t least = INT32_MAX - 1; /* a node that the root cannot reach is deeper */
    b->set++, b->count = 0;
    for (; member < end; member++)
        if (*member < b->pieces) EACH(node, b->nodes_of, *member) {
                b->inside[b->nodes[b->count++] = *node] = b->set;
                if (b->depth[*node] < least) least = b->depth[*node];
            }
    for (int32_t i = 0, given = b->count; i < given; i++)
        EACH(arc, b->ways_in, b->nodes[i]) {
            if (b->inside[b->tail[*arc]] != b->set) absorb_unless_reached(b, b->tail[*arc], least);
        }
    write_row(b, target - b->pieces);
}

/* leave_rows(tails, heads, ways out, ways in, nodes of pieces, arcs of services, terms of arcs, constants, depths,
 *            members, stretches, width, root, should_stop) takes arrays of int32, and returns the bytes of `out`.
 * Members and stretches are as moats returns them. */
PyObject *leave_rows(PyObject *self, PyObject *args) {
    Py_buffer in[11];
    Builder b = {0};
    if (!PyArg_ParseTuple(args, "y*y*y*y*y*y*y*y*y*y*y*iiO", in, in + 1, in + 2, in + 3, in + 4, in + 5, in + 6, in + 7,
                          in + 8, in + 9, in + 10, &b.width, &b.root, &b.watch.should_stop))
        return NULL;
    b.tail = in[0].buf, b.head = in[1].buf, b.ways_out = in[2].buf, b.ways_in = in[3].buf, b.nodes_of = in[4].buf;
    b.arcs_of = in[5].buf, b.serving = in[6].buf, b.constant = in[7].buf, b.depth = in[8].buf;
    b.size = (int32_t)(in[8].len / 4), b.pieces = b.nodes_of[0] - 1;
    size_t n = b.size;
    const int32_t *members = in[9].buf, *stretch = in[10].buf, *end = stretch + in[10].len / 4;
    b.inside = calloc(5 * n + 2 * (size_t)b.width + 1, 4), b.is_listed = calloc((size_t)b.width + 1, 1);
    if (!(b.failed = !b.inside || !b.is_listed)) {
        b.reached = b.inside + n, b.seen = b.reached + n, b.nodes = b.seen + n, b.stack = b.nodes + n;
        b.columns = b.stack + n, b.sum = b.columns + b.width;
    }
    Py_BEGIN_ALLOW_THREADS
    for (; stretch < end && !b.failed && !must_stop(&b.watch, 10 * (int64_t)b.count); stretch += 3)
        build(&b, stretch[0], members + stretch[1], members + stretch[2]);
    Py_END_ALLOW_THREADS
    free(b.inside), free(b.is_listed);
    for (int i = 0; i < 11; i++) PyBuffer_Release(in + i);
    return as_bytes(b.out, 3, b.failed);
}
