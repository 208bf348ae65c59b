/* The items that are nearest to each source, by Dijkstra's method. */
#include "heap.h"
#include "speedups.h"
#include <math.h>

typedef struct {
    const int32_t *first_arc, *head, *first_item, *item;
    const double *cost;
    double *distance;
    int32_t *listed_for; /* the last source that had each item */
    Numbers reached;
    Heap heap;
    Watch watch;
    int failed;
} Sweep;

static void reach(Sweep *s, int32_t node, double distance) {
    if (distance >= s->distance[node]) return;
    if (isinf(s->distance[node])) s->failed |= append(&s->reached, node);
    s->distance[node] = distance, s->failed |= heap_push(&s->heap, distance, node);
}

static void sweep(Sweep *s, int32_t source, int32_t node, int32_t wanted, int32_t *items, double *distances) {
    int32_t count = 0;
    reach(s, node, 0);
    while (s->heap.count && count < wanted) {
        Keyed own = heap_pop(&s->heap);
        if (own.key > s->distance[own.item]) continue;
        for (int32_t k = s->first_item[own.item]; k < s->first_item[own.item + 1] && count < wanted; k++)
            if (s->listed_for[s->item[k]] != source + 1)
                s->listed_for[items[count] = s->item[k]] = source + 1, distances[count++] = own.key;
        for (int32_t arc = s->first_arc[own.item]; arc < s->first_arc[own.item + 1]; arc++)
            reach(s, s->head[arc], own.key + s->cost[arc]);
    }
    s->watch.work += 20 * (int64_t)s->reached.count;
    while (s->reached.count) s->distance[s->reached.items[--s->reached.count]] = INFINITY;
    s->heap.count = 0;
}

/* nearest(first_arc: int32[n + 1], heads: int32[], costs: float64[], first_item: int32[n + 1], items: int32[],
 *         item_count, sources: int32[], found: int32[sources, wanted], distances: float64[sources, wanted],
 *         should_stop) fills in the last two arrays, nearest first, and leaves the rest of each row as it is. */
PyObject *nearest(PyObject *self, PyObject *args) {
    Py_buffer in[8];
    int item_count;
    Sweep s = {0};
    if (!PyArg_ParseTuple(args, "y*y*y*y*y*iy*w*w*O", in, in + 1, in + 2, in + 3, in + 4, &item_count, in + 5, in + 6,
                          in + 7, &s.watch.should_stop))
        return NULL;
    size_t nodes = in[0].len / 4 - 1, sources = in[5].len / 4, wanted = sources ? in[6].len / 4 / sources : 0;
    s.first_arc = in[0].buf, s.head = in[1].buf, s.cost = in[2].buf, s.first_item = in[3].buf, s.item = in[4].buf;
    s.distance = malloc(8 * nodes), s.listed_for = calloc((size_t)item_count + 1, 4);
    s.failed = !s.distance || !s.listed_for;
    for (size_t node = 0; node < nodes && !s.failed; node++) s.distance[node] = INFINITY;
    for (size_t i = 0; i < sources && !s.failed && !must_stop(&s.watch, 1); i++)
        sweep(&s, (int32_t)i, ((int32_t *)in[5].buf)[i], (int32_t)wanted, (int32_t *)in[6].buf + i * wanted,
              (double *)in[7].buf + i * wanted);
    free(s.distance), free(s.listed_for), free(s.reached.items), free(s.heap.items);
    for (int i = 0; i < 8; i++) PyBuffer_Release(in + i);
    return as_bytes(NULL, 0, s.failed);
}
