/* The way from Python into the searches for trips. */
#include "trips.h"
#include <time.h>

static double now(void) {
    struct timespec clock;
    timespec_get(&clock, TIME_UTC);
    return clock.tv_sec + 1e-9 * clock.tv_nsec;
}

double progress(Run *run, long long step) {
    consult(&run->watch);
    return run->watch.stopped ? 1 : fmax((double)step / run->steps, (now() - run->began) / run->seconds);
}

/* search(work, (most_trips, balances, capacity, max_cost), (steps, seconds, hot, cold, penalty, enough, seed),
 *        entries: int32[], gaps: float64[], count, should_stop) changes the plan, and returns its new count.
 * The arrays have room for all tasks and `most_trips` ends. */
static PyObject *search(PyObject *args, int (*method)(const Work *, Run *, Plan *)) {
    Py_buffer in[9];
    Work work;
    Run run = {0};
    Plan plan;
    unsigned long long seed;
    if (!PyArg_ParseTuple(args, "(y*y*y*y*y*y*y*i)(ipdd)(LdddddK)w*w*iO", in, in + 1, in + 2, in + 3, in + 4, in + 5,
                          in + 6, &work.row_length, &work.most_trips, &work.balances, &work.capacity, &work.max_cost,
                          &run.steps, &run.seconds, &run.hot, &run.cold, &run.penalty, &run.enough, &seed, in + 7,
                          in + 8, &plan.count, &run.watch.should_stop))
        return NULL;
    work.first_mode = in[0].buf, work.mode = in[1].buf, work.demand = in[2].buf, work.near = in[3].buf;
    work.from_depot = in[4].buf, work.to_depot = in[5].buf, work.table = in[6].buf;
    work.tasks = (int32_t)(in[2].len / 8), work.modes = work.first_mode[work.tasks];
    work.near_count = (int32_t)(in[3].len / 4 / work.tasks), work.columns = (int32_t)(in[4].len / 8);
    plan.entries = in[7].buf, plan.gaps = in[8].buf;
    run.chance.state = scrambled(seed), run.began = now();
    int failed;
    Py_BEGIN_ALLOW_THREADS
    failed = method(&work, &run, &plan);
    Py_END_ALLOW_THREADS
    for (int i = 0; i < 9; i++) PyBuffer_Release(in + i);
    return PyErr_Occurred() ? NULL : failed ? PyErr_NoMemory() : PyLong_FromLong(plan.count);
}

PyObject *recreate_trips(PyObject *self, PyObject *args) { return search(args, ruin_and_recreate); }

PyObject *balance_trips(PyObject *self, PyObject *args) { return search(args, exchange_stretches); }
