/* Minimum T-joins, with the cuts that prove them. */
#ifndef T_JOIN_H
#define T_JOIN_H
#include "speedups.h"

typedef struct {
    int32_t size, edges;
    const int32_t *tail, *head;
    const int64_t *length;
    const char *is_odd;
} JoinProblem;

/* Each cut is a stretch of `order`, given by its start and its end. There are at most four for each vertex. */
typedef struct {
    char *is_used;
    int32_t *order, (*spans)[2];
    double *duals;
} Join;

/* Returns the number of cuts, each of which comes before those that it holds; or -1 if it finds no join. */
int32_t find_join(const JoinProblem *problem, Join *join, Watch watch);

#endif
