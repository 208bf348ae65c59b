/* What the two searches for trips share. A task is a service, and its modes are the arcs that do it.
 * A plan is a list of modes, with END after each trip, and for each entry the gap: the deadheading before it. */
#ifndef TRIPS_H
#define TRIPS_H
#include "chance.h"
#include <math.h>

#define END (-1)

/* The row of its head and the column of its tail in the table of distances. Row and column 0 are the depot. */
typedef struct {
    int32_t row, column, task, unused;
    double cost;
} Mode;

typedef struct {
    int32_t column;
    float distance;
} Entry;

typedef struct {
    int32_t tasks, modes, columns, near_count;
    int32_t row_length; /* 0 if the table is dense; else each row is a hash table of near columns, a power of 2 long */
    int32_t most_trips;
    int balances; /* the longest trip is to be short, rather than the total */
    const int32_t *first_mode, *near;
    const Mode *mode;
    const double *demand, *from_depot, *to_depot;
    const void *table;
    double capacity, max_cost;
} Work;

/* A run of annealing. It ends after so many steps or seconds, whichever comes first. */
typedef struct {
    long long steps;
    double seconds, hot, cold;
    double penalty; /* at first, for each unit of cost past the limit */
    double enough;  /* no plan is better than this */
    double began;
    Chance chance;
    Watch watch;
} Run;

typedef struct {
    int32_t count, *entries;
    double *gaps;
} Plan;

/* Infinite if there is no way, or the table does not have it. */
static inline double distance(const Work *work, int32_t row, int32_t column) {
    if (!work->row_length) return ((const double *)work->table)[(size_t)row * work->columns + column];
    if (!row) return work->from_depot[column];
    if (!column) return work->to_depot[row];
    Entry entry = ((const Entry *)work->table)[(size_t)row * work->row_length + (column & (work->row_length - 1))];
    return entry.column == column ? entry.distance : INFINITY;
}

static inline double excess(double amount, double limit) { return amount > limit ? amount - limit : 0; }

/* From 0 to 1, and past that once the run is over. */
double progress(Run *run, long long step);

/* Both change the plan, and return 1 if there is no memory. The first leaves it with the count -1 if it finds none. */
int ruin_and_recreate(const Work *work, Run *run, Plan *plan);
int exchange_stretches(const Work *work, Run *run, Plan *plan);

#endif
