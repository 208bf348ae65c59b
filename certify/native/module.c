#include "speedups.h"

static PyMethodDef methods[] = {
    {"cut_tree", cut_tree, METH_VARARGS, "Fill in a Gomory-Hu tree."},
    {"fill_holes", fill_holes, METH_VARARGS, "Strengthen an odd cut."},
    {"hints", hints, METH_VARARGS, "Trim a binary DRUP proof and add hints."},
    {"starved_sets", starved_sets, METH_VARARGS, "Find the sets into which too little can flow."},
    {"t_join", t_join, METH_VARARGS, "Fill in a minimum T-join and the cuts that prove it."},
    {NULL, NULL, 0, NULL},
};

static struct PyModuleDef module = {PyModuleDef_HEAD_INIT, "_speedups", NULL, -1, methods};

PyMODINIT_FUNC PyInit__speedups(void) {
    PyObject *made = PyModule_Create(&module);
    if (made && PyModule_AddType(made, &simplex_type) < 0) Py_CLEAR(made);
    return made;
}
