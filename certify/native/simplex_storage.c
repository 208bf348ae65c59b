/* The arrays of the simplex method. */
#include "simplex.h"
#include <string.h>

static void resize_vector(Simplex *s, Vector *v, size_t size) {
    RESIZE(&s->no_memory, v->values, size), RESIZE(&s->no_memory, v->places, size);
    memset(v->values, 0, size * sizeof *v->values);
    v->count = 0, v->usual = 0;
}

void make_room(Simplex *s, int32_t height) {
    if (height < s->room) return;
    size_t rows = (size_t)height + height / 2 + 64, pivots = rows + MOST_UPDATES(rows), all = s->width + rows;
    jmp_buf *fail = &s->no_memory;
    double **numbers[] = {&s->cost,       &s->noise,         &s->low,         &s->high,
                          &s->shifted,    &s->true_reduced,  &s->now.reduced, &s->now.value,
                          &s->now.weight, &s->saved.reduced, &s->saved.value, &s->saved.weight};
    for (int i = 0; i < 12; i++) RESIZE(fail, *numbers[i], all);
    RESIZE(fail, s->now.status, all), RESIZE(fail, s->saved.status, all), RESIZE(fail, s->candidates, all);
    RESIZE(fail, s->now.basic, pivots), RESIZE(fail, s->saved.basic, pivots), RESIZE(fail, s->saved_inverse, pivots);
    RESIZE(fail, s->live_starts, rows + 1);
    RESIZE(fail, s->row_starts, rows + 1), RESIZE(fail, s->infeasible, pivots), RESIZE(fail, s->is_listed, pivots);
    RESIZE(fail, s->is_priced, all), RESIZE(fail, s->is_live, all), RESIZE(fail, s->live, all),
        RESIZE(fail, s->slopes, all);
    memset(s->is_priced, 0, all);
    Vector *vectors[] = {&s->row, &s->column, &s->other, &s->row_halfway, &s->column_halfway};
    for (int i = 0; i < 5; i++) resize_vector(s, vectors[i], pivots);
    resize_vector(s, &s->alphas, all + 1);
    s->room = (int32_t)rows;
}

void free_simplex(Simplex *s) {
    void *all[] = {s->cost,         s->noise,         s->low,         s->high,         s->shifted,
                   s->true_reduced, s->now.reduced,   s->now.value,   s->now.weight,   s->now.status,
                   s->now.basic,    s->saved.reduced, s->saved.value, s->saved.weight, s->saved.status,
                   s->saved.basic,  s->saved_inverse, s->candidates,  s->row_starts,   s->column_starts,
                   s->by_row,       s->by_column,     s->infeasible,  s->is_listed,    s->is_priced,
                   s->is_live,      s->live,          s->slopes,      s->products,     s->live_starts,
                   s->live_entries};
    for (size_t i = 0; i < sizeof all / sizeof *all; i++) free(all[i]);
    Vector *vectors[] = {&s->row, &s->column, &s->other, &s->row_halfway, &s->column_halfway, &s->alphas};
    for (int i = 0; i < 6; i++) free(vectors[i]->values), free(vectors[i]->places);
    free_factor(&s->factor);
    free(s);
}

void transpose(Simplex *s) {
    int32_t entries = s->row_starts[s->height];
    RESIZE(&s->no_memory, s->by_column, entries), RESIZE(&s->no_memory, s->column_starts, (size_t)s->width + 2);
    int32_t *starts = s->column_starts;
    memset(starts, 0, ((size_t)s->width + 2) * sizeof *starts);
    for (int32_t at = 0; at < entries; at++) starts[s->by_row[at].index + 2]++;
    for (int32_t j = 2; j < s->width + 2; j++) starts[j] += starts[j - 1];
    for (int32_t i = 0; i < s->height; i++)
        for (const Entry *e = s->by_row + s->row_starts[i]; e < s->by_row + s->row_starts[i + 1]; e++)
            s->by_column[starts[e->index + 1]++] = (Entry){i, e->value};
    s->has_columns = 1;
}
