/* If the rest of the graph falls into several pieces without an odd set, one piece is odd as well, and its
 * border is a part of the set's. That cut is stronger, and often far sparser. */
#include "speedups.h"

/* Writes the smaller side of the cut around the odd piece with the shortest border. */
static int32_t odd_piece(int32_t n, const int32_t *first, const int32_t *around, const char *odd, const int32_t *set,
                         int32_t size, char *state, int32_t *queue, int32_t *out) {
    enum { UNSEEN, INSIDE, SEEN, CHOSEN };
    int32_t end = 0, best = INT32_MAX, from = 0, to = 0, count = 0;
    memset(state, UNSEEN, n);
    for (int32_t i = 0; i < size; i++) state[set[i]] = INSIDE;
    for (int32_t root = 0; root < n; root++) {
        if (state[root] != UNSEEN) continue;
        int32_t start = end, border = 0, parity = 0;
        state[queue[end++] = root] = SEEN;
        for (int32_t at = start; at < end; at++) {
            parity ^= odd[queue[at]];
            for (int32_t i = first[queue[at]]; i < first[queue[at] + 1]; i++) {
                if (state[around[i]] == UNSEEN) state[queue[end++] = around[i]] = SEEN;
                border += state[around[i]] == INSIDE;
            }
        }
        if (parity && border < best) best = border, from = start, to = end;
    }
    for (int32_t at = from; at < to; at++) state[queue[at]] = CHOSEN;
    for (int32_t v = 0; v < n; v++)
        if ((state[v] == CHOSEN) == (2 * (to - from) < n)) out[count++] = v;
    return count;
}

/* fill_holes(first: int32[n + 1], neighbours: int32[], odd: bool[n], set: int32[], out: int32[n])
 * returns the number of vertices in `out`. */
PyObject *fill_holes(PyObject *self, PyObject *args) {
    Py_buffer in[5];
    if (!PyArg_ParseTuple(args, "y*y*y*y*w*", in, in + 1, in + 2, in + 3, in + 4)) return NULL;
    int32_t n = (int32_t)in[2].len, *queue = malloc(5 * (size_t)n + 1), count = -1;
    if (queue)
        count = odd_piece(n, in[0].buf, in[1].buf, in[2].buf, in[3].buf, (int32_t)(in[3].len / 4), (char *)(queue + n),
                          queue, in[4].buf);
    free(queue);
    for (int i = 0; i < 5; i++) PyBuffer_Release(in + i);
    return count < 0 ? PyErr_NoMemory() : PyLong_FromLong(count);
}
