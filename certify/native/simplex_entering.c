/* Which variable enters: a row of the tableau, and the ratio test on it.
 *
 * Where rows of the tableau are dense, columns with a reduced cost above `dearest` are left out. Each fresh pricing
 * puts right any that should have entered, and the limit follows how often that happens. */
#include "simplex.h"
#include <math.h>
#include <string.h>

#define LEAST_ALPHA 1e-7

void make_live(Simplex *s, int32_t j) {
    const int32_t *pivot_of_row = s->factor.pivot_of_row;
    if (s->is_live[j] || s->low[j] == s->high[j]) return;
    int32_t place = s->live_count++;
    s->is_live[s->live[place] = j] = 1;
    if (j >= s->width) s->products[s->product_count++] = (Product){place, pivot_of_row[j - s->width], -1};
    else
        for (const Entry *e = s->by_column + s->column_starts[j]; e < s->by_column + s->column_starts[j + 1]; e++)
            s->products[s->product_count++] = (Product){place, pivot_of_row[e->index], e->value};
}

void list_live(Simplex *s, double dearest) {
    size_t most = (size_t)s->row_starts[s->height] + s->height;
    int32_t count = 0, *place = s->alphas.places;
    RESIZE(&s->no_memory, s->products, most), RESIZE(&s->no_memory, s->live_entries, most + 1);
    s->live_count = s->product_count = 0, s->has_live = 1;
    for (int32_t j = 0; j < s->width + s->height; j++) {
        s->live[place[j] = s->live_count] = j;
        s->live_count += s->is_live[j] =
            (s->now.status[j] != BASIC) & (fabs(s->now.reduced[j]) <= dearest) & (s->low[j] < s->high[j]);
    }
    for (int32_t k = 0; k < s->height; k++) {
        int32_t i = s->factor.row_of_pivot[k];
        s->live_starts[k] = count;
        s->live_entries[count] = (Entry){place[s->width + i], -1}, count += s->is_live[s->width + i];
        for (const Entry *e = s->by_row + s->row_starts[i], *end = s->by_row + s->row_starts[i + 1]; e < end; e++)
            s->live_entries[count] = (Entry){place[e->index], e->value}, count += s->is_live[e->index];
    }
    s->live_starts[s->height] = count;
}

/* The row of the tableau, times `sign`: slopes[i] is its entry for the variable places[i]. */
int32_t price_row(Simplex *s, double sign, const int32_t **places) {
    double *slopes = s->slopes, *values = s->alphas.values;
    int32_t *touched = s->alphas.places, count = 0;
    int32_t work = 0, much = s->has_live ? s->live_count / 2 : s->row_starts[s->height] / 10;
    for (int32_t at = 0; at < s->row.count && work <= much; at++) {
        int32_t i = s->factor.row_of_pivot[s->row.places[at]];
        work += s->row_starts[i + 1] - s->row_starts[i] + 2;
    }
    if (work > much) {
        const double *row = s->row.values;
        if (!s->has_live) list_live(s, s->is_wary ? INFINITY : s->dearest), s->is_sifted = !s->is_wary;
        memset(slopes, 0, s->live_count * sizeof *slopes);
        for (const int32_t *k = s->row.places; k < s->row.places + s->row.count; k++) {
            double multiplier = sign * row[*k];
            for (const Entry *e = s->live_entries + s->live_starts[*k], *end = s->live_entries + s->live_starts[*k + 1];
                 e < end; e++)
                slopes[e->index] += multiplier * e->value;
        }
        for (const Product *p = s->products, *end = p + s->product_count; p < end; p++)
            slopes[p->place] += sign * p->value * row[p->pivot];
        return *places = s->live, s->live_count;
    }
    uint8_t *is_priced = s->is_priced;
    for (int32_t at = 0; at < s->row.count; at++) {
        int32_t i = s->factor.row_of_pivot[s->row.places[at]];
        double multiplier = sign * s->row.values[s->row.places[at]];
        values[touched[count++] = s->width + i] = -multiplier;
        for (const Entry *e = s->by_row + s->row_starts[i], *end = s->by_row + s->row_starts[i + 1]; e < end; e++) {
            int32_t j = touched[count] = e->index;
            count += !is_priced[j];
            is_priced[j] = 1;
            values[j] += multiplier * e->value;
        }
    }
    int32_t kept = 0;
    for (int32_t at = 0; at < count; at++) { /* most entries cancel */
        int32_t j = touched[kept] = touched[at];
        slopes[kept] = values[j];
        kept += (values[j] != 0) & ((!s->has_live) | s->is_live[j]);
        is_priced[j] = 0, values[j] = 0;
    }
    return *places = touched, kept;
}

/* Returns how many variables could enter; `limit` bounds the step. */
int32_t find_candidates(Simplex *s, const int32_t *places, int32_t count, double excess, double *limit) {
    const int8_t *status = s->now.status;
    const double *reduced = s->now.reduced, *slopes = s->slopes;
    double most = 1e100;
    int32_t found = 0;
    for (int32_t at = 0; at < count; at++) {
        int32_t j = places[at];
        double slope = slopes[at] * status[j], room = reduced[j] * status[j];
        double margin = most * slope - room, lead = slope - LEAST_ALPHA; /* one test, which seldom passes */
        if ((margin < lead ? margin : lead) < 0 || s->low[j] == s->high[j]) continue;
        s->candidates[found++] = (Candidate){j, slope, room};
        double ratio = ((room > 0 ? room : 0) + DUAL_SLACK) / slope;
        if (slope * (s->high[j] - s->low[j]) >= excess && ratio < most) most = ratio;
    }
    *limit = most * (1 + 1e-14);
    return found;
}

/* Candidates are passed in groups with nearly equal ratios, while that still leaves the variable infeasible.
 * Returns the place of the one that enters, or -1; the first `passed` go to their other bounds. */
int32_t choose_entering(Simplex *s, int32_t count, double excess, double limit, int32_t *passed) {
    Candidate *c = s->candidates;
    int32_t kept = 0;
    for (int32_t i = 0; i < count; i++)
        if (c[i].room <= limit * c[i].slope) c[kept++] = c[i];
    for (int32_t first = 0, end = 0; first < kept; first = end) {
        double ratio = INFINITY;
        int32_t best = first;
        for (int32_t i = first; i < kept; i++) {
            double room = (c[i].room > 0 ? c[i].room : 0) + DUAL_SLACK;
            if (room < ratio * c[i].slope) ratio = room / c[i].slope;
        }
        for (int32_t i = first; i < kept; i++) {
            if (c[i].room > ratio * c[i].slope * (1 + 1e-14)) continue;
            Candidate own = c[i];
            c[i] = c[end], c[end] = own;
            excess -= own.slope * (s->high[own.variable] - s->low[own.variable]);
            if (own.slope > c[best].slope) best = end;
            end++;
        }
        if (excess <= PRIMAL_SLACK || end == first) return *passed = first, best;
    }
    return -1;
}
