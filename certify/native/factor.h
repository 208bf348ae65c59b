/* The LU factors of a simplex basis, for solves whose work grows with the result and not with the matrix. */
#ifndef FACTOR_H
#define FACTOR_H
#include <setjmp.h>
#include <stdint.h>
#include <stdlib.h>

#define PROBE_UPDATES 128 /* are kept free */
#define MOST_UPDATES(size) (PROBE_UPDATES + 256 + (size) / 8)
#define TINY 1e-12

typedef struct {
    int32_t index;
    float value;
} Entry; /* of the matrix, whose numbers are small and whole */
typedef struct {
    int32_t index, list;
    double value;
} Term;
typedef struct {
    int32_t start, count, room;
} Span;
typedef struct {
    Span *spans;
    Term *terms;
    size_t laid_out, used, room, span_room;
} Lists; /* lists that can grow */
typedef struct {
    int32_t row, column;
    double value;
} Triple;
typedef struct {
    Triple *items;
    size_t count, room;
} Triples;

/* Dense values, with the places of those that are not 0. `usual` is their recent number after a solve. */
typedef struct {
    double *values;
    int32_t *places, count;
    float usual;
} Vector;

/* Pivots are numbered in the order of elimination, so L and U are plainly triangular. An update (Forrest and
 * Tomlin) retires one pivot and appends another, which keeps them so. */
typedef struct {
    int32_t size, updates;
    int32_t *pivot_of_row, *row_of_pivot;
    double *inverse; /* of each diagonal entry of U, or 0 once it is retired */
    uint64_t *bits;
    Lists l_columns, l_rows, u_columns, u_rows, active_columns, active_rows;
    Triples l_found, u_found;
    int32_t *scratch;
    size_t entries, added;
    jmp_buf *no_memory;
} Factor;

void *resized(jmp_buf *no_memory, void *old, size_t count, size_t size);
#define RESIZE(no_memory, pointer, count) ((pointer) = resized(no_memory, pointer, count, sizeof *(pointer)))

void lists_reset(Factor *f, Lists *lists, size_t count);
void lists_reserve(Factor *f, Lists *lists, int32_t list, int32_t room);
static inline void lists_push(Factor *f, Lists *lists, int32_t list, int32_t index, double value) {
    Span *span = lists->spans + list;
    if (span->count == span->room) lists_reserve(f, lists, list, 2 * span->room + 4);
    lists->terms[span->start + span->count++] = (Term){index, list, value};
}

/* Column c of the basis is that of variable basic[c]; that of width + i is -1 in row i. Afterwards basic[k] is the
 * variable of pivot k. Returns how many columns were dependent, and gave way to such variables. */
int32_t factorise(Factor *f, int32_t size, int32_t width, const int32_t *starts, const Entry *entries, int32_t *basic);

/* Both work in place, on pivots. `halfway`, unless NULL, gets what lies between L and U, which an update needs. */
void solve_forwards(Factor *f, Vector *v, Vector *halfway);
void solve_backwards(Factor *f, Vector *v, Vector *halfway);
void update_factor(Factor *f, int32_t pivot, double alpha, const Vector *column_halfway, const Vector *row_halfway);
void undo_updates(Factor *f, int32_t kept);
void free_factor(Factor *f);

#endif
