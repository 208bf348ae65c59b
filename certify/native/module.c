#include "speedups.h"

#define INTERFACE 4 /* raise it here and in __init__.py whenever a function changes its name or arguments */

PyObject *as_bytes(Numbers *lists, int count, int failed) {
    PyObject *all = PyErr_Occurred() ? NULL : failed ? PyErr_NoMemory() : PyTuple_New(count);
    for (int i = 0; i < count; i++) {
        PyObject *own = all ? PyBytes_FromStringAndSize((char *)lists[i].items, 4 * lists[i].count) : NULL;
        if (own) PyTuple_SET_ITEM(all, i, own);
        else Py_CLEAR(all);
        free(lists[i].items);
    }
    return all;
}

static PyMethodDef methods[] = {
    {"half_cuts", half_cuts, METH_VARARGS, "Find {0, 1/2}-cuts."},
    {"halved_rows", halved_rows, METH_VARARGS, "Pack the halved forms of odd cuts."},
    {"leave_rows", leave_rows, METH_VARARGS, "Strengthen connectivity cuts, and write their rows."},
    {"moats", moats, METH_VARARGS, "Grow nested sets around targets, by dual ascent."},
    {"odd_cuts", odd_cuts, METH_VARARGS, "Find and strengthen odd cuts."},
    {"trimmed", trimmed, METH_VARARGS, "Trim a binary LRAT proof."},
    {"connectivity_cuts", connectivity_cuts, METH_VARARGS, "Find violated connectivity cuts."},
    {"t_join", t_join, METH_VARARGS, "Fill in a minimum T-join and the cuts that prove it."},
    {"nearest", nearest, METH_VARARGS, "Fill in the items that are nearest to each source."},
    {"recreate_trips", recreate_trips, METH_VARARGS, "Improve trips by ruin and recreate."},
    {"balance_trips", balance_trips, METH_VARARGS, "Even out trips by exchanging stretches."},
    {"crowded_sets", crowded_sets, METH_VARARGS, "Find the sets of violated capacity cuts."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_speedups", NULL, -1, methods};

PyMODINIT_FUNC PyInit__speedups(void) {
    PyObject *made = PyModule_Create(&module);
    if (made && PyModule_AddType(made, &simplex_type) < 0) Py_CLEAR(made);
    if (made && PyModule_AddIntConstant(made, "INTERFACE", INTERFACE) < 0) Py_CLEAR(made);
    return made;
}
