/* Around the blossom method: edges of length 0 are shrunk first, since the matching would search all of them again for
 * each path that it finds. Afterwards the join and its cuts are carried back to the whole graph. */
#include "t_join.h"

typedef struct {
    const JoinProblem *whole;
    int32_t *first, *next;            /* lists of half-edges of length 0; half-edge h belongs to edge h / 2 */
    int32_t *members, *first_member;  /* each vertex of a group comes after its parent in a spanning tree */
    int32_t *group, *via, *kept, *to; /* `via` leads to the parent; `to` is where a place in the small order begins */
    char *is_odd;
} Groups;

static inline int32_t end_of(const JoinProblem *p, int32_t half) { return (half & 1 ? p->tail : p->head)[half / 2]; }

/* By breadth-first search. Returns their number. */
static int32_t find_groups(Groups *g, char *is_odd_group) {
    const JoinProblem *p = g->whole;
    int32_t count = 0, placed = 0;
    for (int32_t v = 0; v < p->size; v++) g->first[v] = g->group[v] = g->via[v] = -1;
    for (int32_t h = 0; h < 2 * p->edges; h++)
        if (!p->length[h / 2]) g->next[h] = g->first[end_of(p, h ^ 1)], g->first[end_of(p, h ^ 1)] = h;
    for (int32_t root = 0; root < p->size; root++) {
        if (g->group[root] >= 0) continue;
        g->group[g->members[placed++] = root] = count;
        for (int32_t at = g->first_member[count]; at < placed; at++) {
            is_odd_group[count] ^= p->is_odd[g->members[at]];
            for (int32_t h = g->first[g->members[at]]; h >= 0; h = g->next[h]) {
                int32_t v = end_of(p, h);
                if (g->group[v] < 0) g->group[g->members[placed++] = v] = count, g->via[v] = h ^ 1;
            }
        }
        g->first_member[++count] = placed;
    }
    return count;
}

/* Each group is even after the join of the small graph, so its own tree mends the degrees. */
static void lift_edges(Groups *g, const char *is_used, int32_t count, char *lifted) {
    const JoinProblem *p = g->whole;
    memcpy(g->is_odd, p->is_odd, p->size), memset(lifted, 0, p->edges);
    for (int32_t i = 0; i < count; i++) {
        int32_t e = g->kept[i];
        if (is_used[i]) lifted[e] = 1, g->is_odd[p->tail[e]] ^= 1, g->is_odd[p->head[e]] ^= 1;
    }
    for (int32_t at = p->size - 1; at >= 0; at--) {
        int32_t v = g->members[at];
        if (g->is_odd[v] && g->via[v] >= 0) lifted[g->via[v] / 2] = 1, g->is_odd[end_of(p, g->via[v])] ^= 1;
    }
}

/* Each cut comes straight after the longest one that it holds, so that its set can go on from that one's. */
static int lift_cuts(Groups *g, const Join *small, int32_t size, int32_t count, Join *lifted) {
    int32_t *s = malloc((3 * (size_t)count + size + 1) * sizeof *s), written = 0;
    if (!s) return 1;
    int32_t *parent = s, *longest = s + count, *length = s + 2 * count, *first_at = s + 3 * count;
    for (int32_t at = 0; at < size; at++) {
        int32_t first = g->first_member[small->order[at]], members = g->first_member[small->order[at] + 1] - first;
        memcpy(lifted->order + g->to[at], g->members + first, members * sizeof *s);
        g->to[at + 1] = g->to[at] + members;
    }
    /* Sorted by their first places, and in the given order within each, the cuts nest like brackets. */
    int32_t *next = length, around = -1;
    memset(first_at, -1, ((size_t)size + 1) * sizeof *s);
    for (int32_t i = count - 1; i >= 0; i--) next[i] = first_at[small->spans[i][0]], first_at[small->spans[i][0]] = i;
    for (int32_t at = 0; at <= size; at++)
        for (int32_t i = first_at[at], following; i >= 0; around = i, i = following) {
            while (around >= 0 && small->spans[around][1] <= at) around = parent[around];
            following = next[i], length[i] = small->spans[i][1] - at, parent[i] = around, longest[i] = -1;
            if (around >= 0 && (longest[around] < 0 || length[i] >= length[longest[around]])) longest[around] = i;
        }
    for (int32_t first = 0; first < count; first++)
        for (int32_t i = longest[first] < 0 ? first : -1; i >= 0; written++) {
            for (int side = 0; side < 2; side++) lifted->spans[written][side] = g->to[small->spans[i][side]];
            lifted->duals[written] = small->duals[i];
            i = parent[i] >= 0 && longest[parent[i]] == i ? parent[i] : -1;
        }
    return free(s), 0;
}

static int32_t shrink_and_join(const JoinProblem *p, Join *join, Watch watch) {
    size_t n = (size_t)p->size + 1, m = (size_t)p->edges + 1;
    int32_t *s = calloc(15 * n + 5 * m, sizeof *s), count = -1;
    int64_t *length = malloc(m * sizeof *length);
    double *duals = malloc(4 * n * sizeof *duals);
    char *flags = calloc(2 * n + m, 1);
    if (s && length && duals && flags) {
        int32_t *by_edge = s + 15 * n, *tail = by_edge + 3 * m, *head = by_edge + 4 * m;
        Groups g = {p, s, by_edge, s + n, s + 2 * n, s + 3 * n, s + 4 * n, by_edge + 2 * m, s + 5 * n, flags};
        JoinProblem small = {find_groups(&g, flags + n), 0, tail, head, length, flags + n};
        for (int32_t e = 0; e < p->edges; e++) {
            int32_t i = small.edges;
            tail[i] = g.group[p->tail[e]], head[i] = g.group[p->head[e]], length[i] = p->length[e], g.kept[i] = e;
            small.edges += tail[i] != head[i];
        }
        Join found = {flags + 2 * n, s + 6 * n, (int32_t(*)[2])(s + 7 * n), duals};
        if ((count = find_join(&small, &found, watch)) >= 0) {
            lift_edges(&g, found.is_used, small.edges, join->is_used);
            if (lift_cuts(&g, &found, small.size, count, join)) count = -1;
        }
    }
    free(s), free(length), free(duals), free(flags);
    return count;
}

/* t_join(tails: int32[], heads: int32[], lengths: int64[], odd: bool[n], join: bool[], order: int32[n],
 *        spans: int32[8n], duals: float64[4n], should_stop)
 * returns the number of cuts, or -1 if there is no join or it was stopped. */
PyObject *t_join(PyObject *self, PyObject *args) {
    Py_buffer in[8];
    PyObject *should_stop;
    if (!PyArg_ParseTuple(args, "y*y*y*y*w*w*w*w*O", in, in + 1, in + 2, in + 3, in + 4, in + 5, in + 6, in + 7,
                          &should_stop))
        return NULL;
    JoinProblem problem = {(int32_t)in[3].len, (int32_t)(in[0].len / 4), in[0].buf, in[1].buf, in[2].buf, in[3].buf};
    Join join = {in[4].buf, in[5].buf, in[6].buf, in[7].buf};
    int32_t count;
    Py_BEGIN_ALLOW_THREADS
    count = shrink_and_join(&problem, &join, (Watch){should_stop});
    Py_END_ALLOW_THREADS
    for (int i = 0; i < 8; i++) PyBuffer_Release(in + i);
    return PyErr_Occurred() ? NULL : PyLong_FromLong(count);
}
