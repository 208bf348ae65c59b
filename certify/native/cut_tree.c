/* A Gomory-Hu tree by Gusfield's method, with shortest augmenting paths. */
#include "speedups.h"

typedef struct {
    int32_t *first, *next, *target; /* arcs 2e and 2e + 1 are the two directions of edge e */
    int32_t *via, *queue, *touched;
    int64_t *room, *seen, search;
    char *is_touched;
} Network;

/* The vertices with seen == search afterwards are the source's side of a minimum cut. */
static int64_t max_flow(Network *g, const int64_t *capacity, int32_t source, int32_t sink) {
    int64_t flow = 0;
    int32_t touched = 0;
    for (;;) {
        int32_t size = 0;
        g->seen[source] = ++g->search;
        g->queue[size++] = source;
        for (int32_t at = 0; at < size && g->seen[sink] != g->search; at++)
            for (int32_t a = g->first[g->queue[at]]; a >= 0; a = g->next[a])
                if (g->room[a] > 0 && g->seen[g->target[a]] != g->search) {
                    g->seen[g->target[a]] = g->search;
                    g->via[g->target[a]] = a;
                    g->queue[size++] = g->target[a];
                }
        if (g->seen[sink] != g->search) break;
        int64_t push = INT64_MAX;
        for (int32_t v = sink; v != source; v = g->target[g->via[v] ^ 1])
            if (g->room[g->via[v]] < push) push = g->room[g->via[v]];
        for (int32_t v = sink; v != source; v = g->target[g->via[v] ^ 1]) {
            int32_t a = g->via[v];
            g->room[a] -= push;
            g->room[a ^ 1] += push;
            if (!g->is_touched[a / 2]) g->is_touched[g->touched[touched++] = a / 2] = 1;
        }
        flow += push;
    }
    while (touched--) {
        int32_t e = g->touched[touched];
        g->room[2 * e] = g->room[2 * e + 1] = capacity[e];
        g->is_touched[e] = 0;
    }
    return flow;
}

static void build_tree(Network *g, int32_t n, const int64_t *capacity, int32_t *parent, int64_t *value) {
    for (int32_t s = 0; s < n; s++) {
        int32_t t = parent[s];
        if (t == s) continue;
        int64_t flow = value[s] = max_flow(g, capacity, s, t);
        for (int32_t v = 0; v < n; v++)
            if (parent[v] == t && v != s && v != t && g->seen[v] == g->search) parent[v] = s;
        if (parent[t] != t && g->seen[parent[t]] == g->search) {
            parent[s] = parent[t];
            parent[t] = s;
            value[s] = value[t];
            value[t] = flow;
        }
    }
}

/* cut_tree(tails: int32[], heads: int32[], capacities: int64[], parent: int32[], value: int64[]) */
PyObject *cut_tree(PyObject *self, PyObject *args) {
    Py_buffer in[5];
    if (!PyArg_ParseTuple(args, "y*y*y*w*w*", in, in + 1, in + 2, in + 3, in + 4)) return NULL;
    const int32_t *tail = in[0].buf, *head = in[1].buf;
    const int64_t *capacity = in[2].buf;
    size_t m = in[0].len / 4, n = in[3].len / 4;
    int32_t *small = malloc((3 * n + 5 * m + 1) * sizeof *small);
    int64_t *large = calloc(n + 2 * m + 1, sizeof *large);
    char *flags = calloc(m + 1, 1);
    int allocated = small && large && flags;
    if (allocated) {
        Network g = {.first = small, .via = small + n, .queue = small + 2 * n, .next = small + 3 * n,
                     .target = small + 3 * n + 2 * m, .touched = small + 3 * n + 4 * m,
                     .seen = large, .room = large + n, .is_touched = flags};
        for (size_t v = 0; v < n; v++) g.first[v] = -1;
        for (int32_t a = 0; a < (int32_t)(2 * m); a++) {
            int32_t from = a % 2 ? head[a / 2] : tail[a / 2];
            g.target[a] = a % 2 ? tail[a / 2] : head[a / 2];
            g.room[a] = capacity[a / 2];
            g.next[a] = g.first[from];
            g.first[from] = a;
        }
        Py_BEGIN_ALLOW_THREADS
        build_tree(&g, (int32_t)n, capacity, in[3].buf, in[4].buf);
        Py_END_ALLOW_THREADS
    }
    free(small);
    free(large);
    free(flags);
    for (int i = 0; i < 5; i++) PyBuffer_Release(in + i);
    if (!allocated) return PyErr_NoMemory();
    Py_RETURN_NONE;
}
