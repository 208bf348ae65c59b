/* Hot loops of the untrusted search. The checker never calls this code. */
#ifndef SPEEDUPS_H
#define SPEEDUPS_H
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdint.h>
#include "watch.h"

typedef struct {
    int32_t *items;
    size_t count, room;
} Numbers;

/* Both return 1 if there is no memory. */
static inline int reserve(Numbers *list, size_t more) {
    if (list->count + more <= list->room) return 0;
    size_t room = 2 * (list->count + more) + 256;
    int32_t *items = room < INT32_MAX ? realloc(list->items, room * sizeof *items) : NULL;
    if (items) list->items = items, list->room = room;
    return !items;
}

static inline int append(Numbers *list, int32_t item) {
    if (reserve(list, 1)) return 1;
    list->items[list->count++] = item;
    return 0;
}

static inline uint64_t scrambled(uint64_t number) {
    number = (number + 1) * 0x9E3779B97F4A7C15u;
    number = (number ^ number >> 31) * 0xBF58476D1CE4E5B9u;
    return number ^ number >> 29;
}

/* A tuple with the bytes of each list, which is freed. NULL if a watch has left an exception. */
PyObject *as_bytes(Numbers *lists, int count, int failed);

extern PyTypeObject simplex_type;

PyObject *half_cuts(PyObject *self, PyObject *args);
PyObject *halved_rows(PyObject *self, PyObject *args);
PyObject *leave_rows(PyObject *self, PyObject *args);
PyObject *moats(PyObject *self, PyObject *args);
PyObject *odd_cuts(PyObject *self, PyObject *args);
PyObject *trimmed(PyObject *self, PyObject *args);
PyObject *connectivity_cuts(PyObject *self, PyObject *args);
PyObject *t_join(PyObject *self, PyObject *args);
PyObject *nearest(PyObject *self, PyObject *args);
PyObject *recreate_trips(PyObject *self, PyObject *args);
PyObject *balance_trips(PyObject *self, PyObject *args);
PyObject *crowded_sets(PyObject *self, PyObject *args);

#endif
