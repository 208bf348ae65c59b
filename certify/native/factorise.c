/* Sparse Gaussian elimination. Pivots alone in their row or column come first, the rest by Markowitz's rule. */
#include "factor.h"
#include <math.h>
#include <string.h>

#define THRESHOLD 0.1 /* of a pivot, against the largest entry of its column */
#define LEAST_PIVOT 1e-9
#define CANDIDATES 4

typedef struct {
    int32_t *first, *next, *previous;
} Buckets; /* rows, or columns, by their number of entries */

typedef struct {
    Factor *f;
    int32_t done, *pivot_of_column, *mark;
    Buckets rows, columns;
} Elimination;

static inline void found(Factor *f, Triples *list, int32_t row, int32_t column, double value) {
    if (list->count == list->room) {
        RESIZE(f->no_memory, list->items, 2 * list->room + 1024);
        list->room = 2 * list->room + 1024;
    }
    list->items[list->count++] = (Triple){row, column, value};
}

static void take_pivot(Elimination *e, int32_t row, int32_t column, double value) {
    e->f->pivot_of_row[row] = e->pivot_of_column[column] = e->done;
    e->f->row_of_pivot[e->done] = row;
    e->f->inverse[e->done++] = 1 / value;
}

static inline void enter(Buckets *b, int32_t item, int32_t count) {
    b->previous[item] = ~count;
    if ((b->next[item] = b->first[count]) >= 0) b->previous[b->next[item]] = item;
    b->first[count] = item;
}

static inline void leave(Buckets *b, int32_t item) {
    int32_t before = b->previous[item], after = b->next[item];
    if (before < 0) b->first[~before] = after;
    else b->next[before] = after;
    if (after >= 0) b->previous[after] = before;
}

static inline Term *terms_of(const Lists *lists, int32_t list) { return lists->terms + lists->spans[list].start; }

static inline double take_out(Lists *lists, int32_t list, int32_t index) {
    Term *terms = terms_of(lists, list), *term = terms;
    while (term->index != index) term++;
    double value = term->value;
    *term = terms[--lists->spans[list].count];
    return value;
}

/* These cause no fill. Afterwards the lists hold only what is left to eliminate. */
static void take_singletons(Elimination *e) {
    Factor *f = e->f;
    Lists *columns = &f->active_columns, *rows = &f->active_rows;
    int32_t size = f->size, *in_column = e->columns.next, *in_row = e->rows.next, *stack = e->mark, top = 0;
    for (int32_t c = 0; c < size; c++)
        if ((in_column[c] = e->pivot_of_column[c] < 0 ? columns->spans[c].count : 0) == 1) stack[top++] = c;
    while (top) {
        int32_t c = stack[--top];
        if (in_column[c] != 1) continue;
        Term *term = terms_of(columns, c);
        while (f->pivot_of_row[term->index] >= 0) term++;
        take_pivot(e, term->index, c, term->value);
        for (Term *other = terms_of(rows, term->index), *end = other + rows->spans[term->index].count; other < end;
             other++) {
            if (other->index != c) found(f, &f->u_found, term->index, other->index, other->value);
            if (--in_column[other->index] == 1) stack[top++] = other->index;
        }
    }
    for (int32_t r = 0; r < size; r++)
        if ((in_row[r] = f->pivot_of_row[r] < 0 ? rows->spans[r].count : 0) == 1) stack[top++] = r;
    while (top) {
        int32_t r = stack[--top];
        if (in_row[r] != 1) continue;
        Term *term = terms_of(rows, r);
        while (e->pivot_of_column[term->index] >= 0) term++;
        take_pivot(e, r, term->index, term->value);
        for (Term *other = terms_of(columns, term->index), *end = other + columns->spans[term->index].count;
             other < end; other++) {
            if (f->pivot_of_row[other->index] >= 0) continue;
            found(f, &f->l_found, other->index, term->index, other->value / term->value);
            if (--in_row[other->index] == 1) stack[top++] = other->index;
        }
    }
    for (int side = 0; side < 2; side++) {
        Lists *lists = side ? rows : columns;
        int32_t *own = side ? f->pivot_of_row : e->pivot_of_column,
                *across = side ? e->pivot_of_column : f->pivot_of_row;
        for (int32_t i = 0; i < size; i++) {
            if (own[i] >= 0) continue;
            Term *terms = terms_of(lists, i);
            int32_t kept = 0;
            for (int32_t at = 0; at < lists->spans[i].count; at++)
                if (across[terms[at].index] < 0) terms[kept++] = terms[at];
            lists->spans[i].count = kept;
        }
    }
}

static double least_pivot_in(const Lists *columns, int32_t column) {
    double largest = 0;
    for (const Term *term = terms_of(columns, column), *end = term + columns->spans[column].count; term < end; term++)
        if (fabs(term->value) > largest) largest = fabs(term->value);
    return THRESHOLD * largest > LEAST_PIVOT ? THRESHOLD * largest : LEAST_PIVOT;
}

static int choose_pivot(Elimination *e, int32_t *row, int32_t *column) {
    Lists *columns = &e->f->active_columns, *rows = &e->f->active_rows;
    int64_t best = INT64_MAX;
    int seen = 0;
    for (int64_t count = 1; count <= e->f->size - e->done; count++) {
        for (int32_t c = e->columns.first[count]; c >= 0; c = e->columns.next[c]) {
            double least = least_pivot_in(columns, c);
            for (Term *term = terms_of(columns, c), *end = term + count; term < end; term++) {
                int64_t merit = (count - 1) * (rows->spans[term->index].count - 1);
                if (merit < best && fabs(term->value) >= least) best = merit, *row = term->index, *column = c;
            }
            if (best < INT64_MAX && (++seen >= CANDIDATES || best <= (count - 1) * (count - 1))) return 1;
        }
        for (int32_t r = e->rows.first[count]; r >= 0; r = e->rows.next[r]) {
            for (Term *term = terms_of(rows, r), *end = term + count; term < end; term++) {
                int64_t merit = (count - 1) * (columns->spans[term->index].count - 1);
                if (merit >= best) continue;
                Term *entry = terms_of(columns, term->index);
                while (entry->index != r) entry++;
                if (fabs(entry->value) >= least_pivot_in(columns, term->index))
                    best = merit, *row = r, *column = term->index;
            }
            if (best < INT64_MAX && (++seen >= CANDIDATES || best <= count * (count - 1))) return 1;
        }
    }
    return best < INT64_MAX;
}

/* Subtract `value` times the multipliers. `mark` has each row's place among them, and is negated once that is met. */
static void reduce_column(Elimination *e, int32_t column, double value, const Triple *multipliers, int32_t count) {
    Factor *f = e->f;
    Lists *columns = &f->active_columns;
    Term *terms = terms_of(columns, column);
    for (int32_t at = columns->spans[column].count - 1; at >= 0; at--) {
        int32_t row = terms[at].index, place = e->mark[row];
        if (!place) continue;
        e->mark[row] = -place;
        if (fabs(terms[at].value -= value * multipliers[place - 1].value) > TINY) continue;
        terms[at] = terms[--columns->spans[column].count];
        take_out(&f->active_rows, row, column);
    }
    for (int32_t i = 0; i < count; i++) {
        int32_t row = multipliers[i].row;
        if (e->mark[row] > 0) {
            lists_push(f, columns, column, row, -value * multipliers[i].value);
            lists_push(f, &f->active_rows, row, column, 0);
        }
        e->mark[row] = i + 1;
    }
}

static void eliminate(Elimination *e, int32_t row, int32_t column) {
    Factor *f = e->f;
    Lists *columns = &f->active_columns, *rows = &f->active_rows;
    double pivot = take_out(columns, column, row);
    take_out(rows, row, column);
    take_pivot(e, row, column, pivot);
    leave(&e->rows, row), leave(&e->columns, column);
    int32_t count = columns->spans[column].count;
    for (int32_t i = 0; i < count; i++) {
        Term term = terms_of(columns, column)[i];
        found(f, &f->l_found, term.index, column, term.value / pivot);
        e->mark[term.index] = i + 1;
        take_out(rows, term.index, column);
        leave(&e->rows, term.index);
    }
    const Triple *multipliers = f->l_found.items + f->l_found.count - count;
    for (int32_t i = 0; i < rows->spans[row].count; i++) {
        int32_t other = terms_of(rows, row)[i].index;
        double value = take_out(columns, other, row);
        found(f, &f->u_found, row, other, value);
        if (count) reduce_column(e, other, value, multipliers, count);
        leave(&e->columns, other);
        enter(&e->columns, other, columns->spans[other].count);
    }
    for (int32_t i = 0; i < count; i++) {
        e->mark[multipliers[i].row] = 0;
        enter(&e->rows, multipliers[i].row, rows->spans[multipliers[i].row].count);
    }
}

static void lay_out(Factor *f, Lists *lists, int32_t count, int32_t spare) {
    size_t used = 0;
    for (int32_t i = 0; i < count; i++) {
        Span *span = lists->spans + i;
        *span = (Span){(int32_t)used, 0, span->count + spare};
        used += span->room;
    }
    if (used > lists->room) RESIZE(f->no_memory, lists->terms, 2 * used), lists->room = 2 * used;
    lists->laid_out = lists->used = used;
}

static void store(Elimination *e, Triples *triples, Lists *by_column, Lists *by_row) {
    Factor *f = e->f;
    lists_reset(f, by_column, f->size + MOST_UPDATES(f->size)), lists_reset(f, by_row, f->size + MOST_UPDATES(f->size));
    for (Triple *t = triples->items, *end = t + triples->count; t < end; t++) {
        by_row->spans[t->row = f->pivot_of_row[t->row]].count++;
        by_column->spans[t->column = e->pivot_of_column[t->column]].count++;
    }
    lay_out(f, by_column, f->size, 0), lay_out(f, by_row, f->size, 0);
    for (Triple *t = triples->items, *end = t + triples->count; t < end; t++) {
        lists_push(f, by_row, t->row, t->column, t->value);
        lists_push(f, by_column, t->column, t->row, t->value);
    }
}

/* A row whose own variable is basic is a pivot at once, and its entries go straight to U. */
static void load(Elimination *e, int32_t width, const int32_t *starts, const Entry *entries, const int32_t *basic) {
    Factor *f = e->f;
    Lists *columns = &f->active_columns, *rows = &f->active_rows;
    lists_reset(f, columns, f->size), lists_reset(f, rows, f->size);
    for (int32_t c = 0; c < f->size; c++) {
        if (basic[c] >= width) take_pivot(e, basic[c] - width, c, -1);
        else columns->spans[c].count = starts[basic[c] + 1] - starts[basic[c]];
    }
    lay_out(f, columns, f->size, 0);
    for (int32_t c = 0; c < f->size; c++) {
        if (basic[c] >= width) continue;
        for (const Entry *entry = entries + starts[basic[c]]; entry < entries + starts[basic[c] + 1]; entry++) {
            if (f->pivot_of_row[entry->index] >= 0) found(f, &f->u_found, entry->index, c, entry->value);
            else lists_push(f, columns, c, entry->index, entry->value), rows->spans[entry->index].count++;
        }
    }
    lay_out(f, rows, f->size, 2);
    for (int32_t c = 0; c < f->size; c++)
        for (Term *term = terms_of(columns, c), *end = term + columns->spans[c].count; term < end; term++)
            lists_push(f, rows, term->index, c, term->value);
}

static int32_t replace_dependent(Elimination *e, int32_t width, int32_t *basic) {
    Factor *f = e->f;
    int32_t missing = f->size - e->done, row = 0;
    size_t kept = 0;
    if (!missing) return 0;
    for (size_t i = 0; i < f->u_found.count; i++)
        if (e->pivot_of_column[f->u_found.items[i].column] >= 0) f->u_found.items[kept++] = f->u_found.items[i];
    f->u_found.count = kept;
    for (int32_t c = 0; c < f->size; c++) {
        if (e->pivot_of_column[c] >= 0) continue;
        while (f->pivot_of_row[row] >= 0) row++;
        basic[c] = width + row;
        take_pivot(e, row, c, -1);
    }
    return missing;
}

int32_t factorise(Factor *f, int32_t size, int32_t width, const int32_t *starts, const Entry *entries, int32_t *basic) {
    size_t n = (size_t)size + 1, words = (n + MOST_UPDATES(n)) / 64 + 1;
    RESIZE(f->no_memory, f->scratch, 8 * n);
    RESIZE(f->no_memory, f->pivot_of_row, n), RESIZE(f->no_memory, f->row_of_pivot, n);
    RESIZE(f->no_memory, f->inverse, n + MOST_UPDATES(n)), RESIZE(f->no_memory, f->bits, words);
    memset(f->bits, 0, words * sizeof *f->bits);
    memset(f->scratch, -1, 8 * n * sizeof *f->scratch), memset(f->pivot_of_row, -1, n * sizeof *f->pivot_of_row);
    int32_t *s = f->scratch, row = 0, column = 0;
    Elimination e = {f, 0, s, s + n, {s + 2 * n, s + 3 * n, s + 4 * n}, {s + 5 * n, s + 6 * n, s + 7 * n}};
    f->size = size, f->updates = 0, f->added = f->l_found.count = f->u_found.count = 0;
    load(&e, width, starts, entries, basic);
    take_singletons(&e);
    memset(e.mark, 0, n * sizeof *e.mark);
    for (int32_t i = 0; i < size; i++) {
        if (f->pivot_of_row[i] < 0) enter(&e.rows, i, f->active_rows.spans[i].count);
        if (e.pivot_of_column[i] < 0) enter(&e.columns, i, f->active_columns.spans[i].count);
    }
    while (choose_pivot(&e, &row, &column)) eliminate(&e, row, column);
    int32_t replaced = replace_dependent(&e, width, basic);
    store(&e, &f->l_found, &f->l_columns, &f->l_rows);
    store(&e, &f->u_found, &f->u_columns, &f->u_rows);
    f->entries = f->l_found.count + f->u_found.count + size;
    for (int32_t c = 0; c < size; c++) e.mark[e.pivot_of_column[c]] = basic[c];
    memcpy(basic, e.mark, size * sizeof *basic);
    return replaced;
}
