/* Hot loops of the untrusted search. The checker never calls this code. */
#ifndef SPEEDUPS_H
#define SPEEDUPS_H
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <stdint.h>

extern PyTypeObject simplex_type;

PyObject *cut_tree(PyObject *self, PyObject *args);
PyObject *fill_holes(PyObject *self, PyObject *args);
PyObject *hints(PyObject *self, PyObject *args);
PyObject *starved_sets(PyObject *self, PyObject *args);
PyObject *t_join(PyObject *self, PyObject *args);

#endif
