/* Solves with the factors, and their update. A set of bits finds the next value that is not 0. */
#include "factor.h"
#include <math.h>
#include <string.h>

#define TINY_BITS UINT64_C(0x3D70000000000000) /* 2^-40, about TINY */

#ifdef _MSC_VER
#include <intrin.h>
static inline int lowest_bit(uint64_t word) {
    unsigned long at;
    _BitScanForward64(&at, word);
    return (int)at;
}
static inline int highest_bit(uint64_t word) {
    unsigned long at;
    _BitScanReverse64(&at, word);
    return (int)at;
}
#else
#define lowest_bit(word) __builtin_ctzll(word)
#define highest_bit(word) (63 - __builtin_clzll(word))
#endif

void *resized(jmp_buf *no_memory, void *old, size_t count, size_t size) {
    void *fresh = count < INT32_MAX ? realloc(old, count * size + 1) : NULL;
    if (!fresh) longjmp(*no_memory, 1);
    return fresh;
}

void lists_reset(Factor *f, Lists *lists, size_t count) {
    if (count > lists->span_room) RESIZE(f->no_memory, lists->spans, count), lists->span_room = count;
    for (size_t i = 0; i < count; i++) lists->spans[i] = (Span){0, 0, 0};
    lists->used = 0;
}

void lists_reserve(Factor *f, Lists *lists, int32_t list, int32_t room) {
    Span *span = lists->spans + list;
    if (lists->used + room > lists->room) {
        RESIZE(f->no_memory, lists->terms, 2 * (lists->used + room));
        lists->room = 2 * (lists->used + room);
    }
    for (int32_t i = 0; i < span->count; i++) lists->terms[lists->used + i] = lists->terms[span->start + i];
    span->start = (int32_t)lists->used, span->room = room;
    lists->used += room;
}

static inline void sweep(Factor *f, const Lists *lists, const double *inverse, int rising, Vector *v) {
    uint64_t *bits = f->bits;
    double *values = v->values;
    int32_t *places = v->places, words = (f->size + f->updates + 63) >> 6, count = 0;
    for (int32_t i = 0; i < v->count; i++) bits[places[i] >> 6] |= (uint64_t)1 << (places[i] & 63);
    for (int32_t step = 0; step < words; step++) {
        int32_t word = rising ? step : words - 1 - step;
        while (bits[word]) {
            int bit = rising ? lowest_bit(bits[word]) : highest_bit(bits[word]);
            bits[word] ^= (uint64_t)1 << bit;
            int32_t k = word << 6 | bit;
            double value = inverse ? values[k] * inverse[k] : values[k];
            if (fabs(value) < TINY) {
                values[k] = 0;
                continue;
            }
            values[places[count++] = k] = value;
            const Term *term = lists->terms + lists->spans[k].start, *end = term + lists->spans[k].count;
            for (; term < end; term++) {
                values[term->index] -= term->value * value;
                bits[term->index >> 6] |= (uint64_t)1 << (term->index & 63);
            }
        }
    }
    v->count = count;
}

/* Once many values are not 0, it is quicker to stream through all entries without a branch. Lists that have grown
 * have moved, so those of the factorisation still lie in order at the start. */
static int is_dense(const Factor *f, const Vector *v) {
    return 6 * (v->count > v->usual ? v->count : v->usual) > f->size;
}

static void note_count(Vector *v) { v->usual += 0.3f * (v->count - v->usual); }

static void list_places(const Factor *f, Vector *v, const double *inverse) {
    double *values = v->values;
    int32_t *places = v->places, count = 0, pivots = f->size + f->updates;
    for (int32_t k = 0; inverse && k < pivots; k++) values[k] *= inverse[k];
    for (int32_t k = 0; k < pivots; k++) { /* on the bits, so that no compiler makes a branch of it */
        uint64_t bits;
        memcpy(&bits, values + k, sizeof bits);
        uint64_t is_kept = bits << 1 >= TINY_BITS << 1;
        bits &= -is_kept;
        memcpy(values + k, &bits, sizeof bits);
        places[count] = k, count += (int32_t)is_kept;
    }
    v->count = count;
}

#define EACH_TERM(term, lists, k)                                                                                      \
    for (const Term *term = (lists).terms + (lists).spans[k].start, *end = term + (lists).spans[k].count; term < end;  \
         term++)

static void stream_l(const Factor *f, double *values) {
    for (const Term *term = f->l_columns.terms, *end = term + f->l_columns.laid_out; term < end; term++)
        values[term->index] -= term->value * values[term->list];
    for (int32_t k = f->size; k < f->size + f->updates; k++) {
        double sum = 0;
        EACH_TERM(term, f->l_rows, k) sum += term->value * values[term->index];
        values[k] -= sum;
    }
}

static void stream_u(const Factor *f, double *values) {
    for (int32_t k = f->size + f->updates - 1; k >= f->size; k--) {
        double value = values[k] * f->inverse[k];
        EACH_TERM(term, f->u_columns, k) values[term->index] -= term->value * value;
    }
    for (size_t at = f->u_columns.laid_out; at > 0; at--) {
        const Term *term = f->u_columns.terms + at - 1;
        values[term->index] -= term->value * f->inverse[term->list] * values[term->list];
    }
}

static void stream_l_backwards(const Factor *f, double *values) {
    for (int32_t k = f->size + f->updates - 1; k >= f->size; k--) {
        double value = values[k];
        EACH_TERM(term, f->l_rows, k) values[term->index] -= term->value * value;
    }
    for (size_t at = f->l_rows.laid_out; at > 0; at--) {
        const Term *term = f->l_rows.terms + at - 1;
        values[term->index] -= term->value * values[term->list];
    }
}

/* The copy is packed: values[i] belongs to places[i]. */
static void pack(const Vector *v, Vector *copy) {
    if (!copy) return;
    copy->count = v->count;
    for (int32_t i = 0; i < v->count; i++) copy->values[i] = v->values[copy->places[i] = v->places[i]];
}

void solve_forwards(Factor *f, Vector *v, Vector *halfway) {
    int is_full = !halfway && 6 * v->count > f->size;
    if (is_full) stream_l(f, v->values);
    else sweep(f, &f->l_columns, NULL, 1, v);
    pack(v, halfway);
    if (is_full || is_dense(f, v)) stream_u(f, v->values), list_places(f, v, f->inverse);
    else sweep(f, &f->u_columns, f->inverse, 0, v);
    note_count(v);
}

void solve_backwards(Factor *f, Vector *v, Vector *halfway) {
    sweep(f, &f->u_rows, f->inverse, 1, v);
    pack(v, halfway);
    if (is_dense(f, v)) stream_l_backwards(f, v->values), list_places(f, v, NULL);
    else sweep(f, &f->l_rows, NULL, 0, v);
    note_count(v);
    int32_t count = 0;
    for (int32_t i = 0; i < v->count; i++) { /* appended pivots are no rows of the matrix */
        if (v->places[i] < f->size) v->places[count++] = v->places[i];
        else v->values[v->places[i]] = 0;
    }
    v->count = count;
}

void update_factor(Factor *f, int32_t pivot, double alpha, const Vector *column, const Vector *row) {
    int32_t fresh = f->size + f->updates;
    double diagonal = 1 / f->inverse[pivot];
    f->updates++;
    f->inverse[pivot] = 0;
    f->inverse[fresh] = 1 / (diagonal * alpha);
    f->l_rows.spans[fresh].count = f->u_columns.spans[fresh].count = 0;
    lists_reserve(f, &f->l_rows, fresh, row->count + 1);
    lists_reserve(f, &f->u_columns, fresh, column->count);
    lists_push(f, &f->l_rows, fresh, pivot, -1);
    lists_push(f, &f->l_columns, pivot, fresh, -1);
    for (int32_t i = 0; i < row->count; i++) {
        if (row->places[i] == pivot) continue;
        lists_push(f, &f->l_rows, fresh, row->places[i], -row->values[i] * diagonal);
        lists_push(f, &f->l_columns, row->places[i], fresh, -row->values[i] * diagonal);
    }
    for (int32_t i = 0; i < column->count; i++) {
        if (f->inverse[column->places[i]] == 0) continue;
        lists_push(f, &f->u_columns, fresh, column->places[i], column->values[i]);
        lists_push(f, &f->u_rows, column->places[i], fresh, column->values[i]);
    }
    f->added += row->count + column->count;
}

static void unlink_last(Lists *own, Lists *across, int32_t pivot) {
    Span *span = own->spans + pivot;
    for (int32_t i = 0; i < span->count; i++) across->spans[own->terms[span->start + i].index].count--;
    span->count = 0;
}

/* The caller puts `inverse` back. */
void undo_updates(Factor *f, int32_t kept) {
    while (f->updates > kept) {
        int32_t pivot = f->size + --f->updates;
        unlink_last(&f->l_rows, &f->l_columns, pivot);
        unlink_last(&f->u_columns, &f->u_rows, pivot);
    }
}

void free_factor(Factor *f) {
    Lists *all[] = {&f->l_columns, &f->l_rows, &f->u_columns, &f->u_rows, &f->active_columns, &f->active_rows};
    for (int i = 0; i < 6; i++) free(all[i]->spans), free(all[i]->terms);
    void *rest[] = {f->pivot_of_row,  f->row_of_pivot,  f->inverse, f->bits,
                    f->l_found.items, f->u_found.items, f->scratch};
    for (int i = 0; i < 7; i++) free(rest[i]);
}
