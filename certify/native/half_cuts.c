/* {0, 1/2}-cuts. certify/engines/cutting/half_cuts.py explains them, and plain_half_cuts.py does the same in Python.
 *
 * A packed row is its bound, its number of entries and its number of members; then its columns, its values, and its
 * members. Those are the equations of an odd cut or of an even set, of which the row is the halved form. */
#include "odd_combinations.h"
#include <math.h>

#define ZERO 1e-6
#define LARGEST (1 << 20)
#define COLUMNS(row) ((row) + 3)
#define VALUES(row) ((row) + 3 + (row)[1])
#define MEMBERS(row) ((row) + 3 + 2 * (row)[1])

typedef struct {
    double key;
    int32_t second, item;
} Ranked;
typedef struct {
    int64_t *values, bound;
    int32_t *columns, count;
    char *is_listed;
} Sum;

typedef struct {
    const int32_t **rows;
    int32_t height, first_cut, count, width, most_entries; /* the rows of the system come first, then even sets */
    const double *x;
    const char *is_equation, *is_binary, *is_basic;
    int sums_to_zero, failed;
    Sum sum;
    int32_t *base;
    Numbers out;
    Watch watch;
} Separator;

static int by_rank(const void *first, const void *second) {
    const Ranked *a = first, *b = second;
    return a->key != b->key         ? (a->key > b->key) - (a->key < b->key)
           : a->second != b->second ? a->second - b->second
                                    : a->item - b->item;
}

static int by_number(const void *a, const void *b) { return *(const int32_t *)a - *(const int32_t *)b; }

static const int32_t **unpacked(const Py_buffer *packed, int32_t count) {
    const int32_t **rows = malloc(((size_t)count + 1) * sizeof *rows), *row = packed->buf;
    for (int32_t i = 0; rows && i < count; i++, row = MEMBERS(row) + row[2]) rows[i] = row;
    return rows;
}

static Sum new_sum(size_t width) {
    return (Sum){calloc(width + 1, 8), 0, malloc(4 * width + 4), 0, calloc(width + 1, 1)};
}

static void free_sum(Sum *sum) { free(sum->values), free(sum->columns), free(sum->is_listed); }

static void add_row(Sum *sum, const int32_t *row, int64_t times) {
    sum->bound += times * row[0];
    for (int32_t at = 0; at < row[1]; at++) {
        int32_t j = sum->columns[sum->count] = COLUMNS(row)[at];
        sum->count += !sum->is_listed[j];
        sum->is_listed[j] = 1, sum->values[j] += times * VALUES(row)[at];
    }
}

static void clear_sum(Sum *sum) {
    for (int32_t i = 0; i < sum->count; i++) sum->values[sum->columns[i]] = sum->is_listed[sum->columns[i]] = 0;
    sum->count = 0, sum->bound = 0;
}

static int64_t rounded_up(int64_t number, int64_t divisor) { return number / divisor + (number % divisor > 0); }

/* Divide, round up, and keep the columns that are not 0, in order. */
static void round_sum(Sum *sum, int64_t divisor) {
    int32_t kept = 0;
    for (int32_t i = 0; i < sum->count; i++) {
        int32_t j = sum->columns[i];
        if ((sum->is_listed[j] = (sum->values[j] = rounded_up(sum->values[j], divisor)) != 0)) sum->columns[kept++] = j;
    }
    sum->count = kept, sum->bound = rounded_up(sum->bound, divisor);
}

static int append_entries(Numbers *out, const Sum *sum) {
    int failed = 0;
    for (int32_t i = 0; i < sum->count; i++) failed |= append(out, sum->columns[i]);
    for (int32_t i = 0; i < sum->count; i++) failed |= append(out, (int32_t)sum->values[sum->columns[i]]);
    return failed;
}

static inline int is_at_upper(const Separator *s, int32_t j) { return s->is_binary[j] && s->x[j] > 0.5; }

/* Twice the rows, with the multipliers of the equations moved by multiples of 4 to where most are 0. */
static void sum_up(Separator *s, const int32_t *chosen, int32_t count) {
    int32_t tally[4] = {0}, commonest = 0;
    memset(s->base, 0, s->height * sizeof *s->base);
    for (const int32_t *i = chosen; i < chosen + count; i++) {
        const int32_t *row = s->rows[*i];
        int is_even_set = *i >= s->height && *i < s->first_cut;
        if (*i < s->height) s->base[*i] += 2;
        if (!is_even_set) add_row(&s->sum, row, 2);
        for (const int32_t *member = MEMBERS(row); member < MEMBERS(row) + row[2]; member++) {
            if (is_even_set) add_row(&s->sum, s->rows[*member], 1);
            s->base[*member]++;
        }
    }
    for (int32_t i = 0; s->sums_to_zero && i < s->height; i++) tally[s->base[i] & 3]++;
    for (int value = 1; value < 4; value++)
        if (tally[value] > tally[commonest]) commonest = value;
    for (int32_t i = 0; i < s->height; i++) {
        int32_t wanted = s->is_equation[i] ? ((s->base[i] - commonest + 1) & 3) - 1 : s->base[i];
        if (wanted != s->base[i]) add_row(&s->sum, s->rows[i], wanted - s->base[i]);
        s->base[i] = wanted;
    }
}

/* A record is a score, the bound, and the numbers of entries, rows and cuts; then the columns and the values; then each
 * row or upper bound with its multiplier; and then the cuts. */
static void write_cut(Separator *s, const int32_t *chosen, int32_t count, double least_violation) {
    Sum *sum = &s->sum;
    Numbers uses = {0}, *out = &s->out;
    sum_up(s, chosen, count);
    for (int32_t i = 0; i < sum->count; i++) {
        int32_t j = sum->columns[i], excess = is_at_upper(s, j) ? (int32_t)(sum->values[j] & 3) : 0;
        if (excess) s->failed |= append(&uses, s->height + 1 + j) || append(&uses, excess);
        sum->values[j] -= excess, sum->bound -= excess;
    }
    round_sum(sum, 4);
    double violation = (double)sum->bound, norm = 0;
    for (int32_t i = 0; i < sum->count; i++) {
        double value = (double)sum->values[sum->columns[i]];
        violation -= value * s->x[sum->columns[i]], norm += value * value;
    }
    if (violation > least_violation && norm > 0 && norm < LARGEST && llabs(sum->bound) < LARGEST &&
        sum->count < s->most_entries) {
        int32_t cuts = 0;
        for (int32_t i = 0; i < s->height; i++)
            if (s->base[i]) s->failed |= append(&uses, i) || append(&uses, s->base[i]);
        for (int32_t i = 0; i < count; i++) cuts += chosen[i] >= s->first_cut;
        int32_t head[] = {(int32_t)(1e6 * violation / sqrt(norm)), (int32_t)sum->bound, sum->count,
                          (int32_t)uses.count / 2, cuts};
        for (int i = 0; i < 5; i++) s->failed |= append(out, head[i]);
        qsort(sum->columns, sum->count, sizeof *sum->columns, by_number);
        s->failed |= append_entries(out, sum);
        for (size_t i = 0; i < uses.count; i++) s->failed |= append(out, uses.items[i]);
        for (int32_t i = 0; i < count; i++)
            if (chosen[i] >= s->first_cut) s->failed |= append(out, chosen[i] - s->first_cut);
    }
    clear_sum(sum), free(uses.items);
}

/* Rows go by slack and then by length. Columns and slacks weigh what they take from a violation. */
static void combine(Separator *s, double most_slack, Ranked *rows, Ranked *live, int32_t *rank, Numbers *found,
                    Numbers *ends) {
    int32_t height = 0, width = 0;
    for (int32_t j = 0; j < s->width;
         j++) { /* clearing basic columns at 0 as well gives cuts that move the bound more */
        double weight = (is_at_upper(s, j) ? 1 - s->x[j] : s->x[j]) + 10 * ZERO * s->is_basic[j];
        if (weight > ZERO) live[width++] = (Ranked){round(weight / ZERO) * ZERO, 0, j};
    }
    for (int32_t i = 0; i < s->count; i++) {
        const int32_t *row = s->rows[i];
        double slack = -row[0];
        for (int32_t at = 0; at < row[1]; at++) slack += VALUES(row)[at] * s->x[COLUMNS(row)[at]];
        if ((slack = slack > ZERO ? round(slack / ZERO) * ZERO : 0) >= most_slack) continue;
        rows[height++] = (Ranked){slack, i < s->height ? 0 : row[1], i};
        if (slack > 0) live[width++] = (Ranked){slack, 0, s->width + i};
    }
    qsort(rows, height, sizeof *rows, by_rank), qsort(live, width, sizeof *live, by_rank);
    Numbers starts = {0}, columns = {0};
    double *weights = malloc(((size_t)width + 1) * sizeof *weights);
    char *is_odd = malloc((size_t)height + 1);
    s->failed |= !weights || !is_odd || append(&starts, 0);
    memset(rank, -1, ((size_t)s->width + s->count) * sizeof *rank);
    for (int32_t k = 0; !s->failed && k < width; k++) rank[live[k].item] = k, weights[k] = live[k].key;
    for (int32_t i = 0; !s->failed && i < height; i++) {
        const int32_t *row = s->rows[rows[i].item];
        is_odd[i] = row[0] & 1;
        for (int32_t at = 0; at < row[1]; at++) {
            if (!(VALUES(row)[at] & 1)) continue;
            is_odd[i] ^= is_at_upper(s, COLUMNS(row)[at]);
            if (rank[COLUMNS(row)[at]] >= 0) s->failed |= append(&columns, rank[COLUMNS(row)[at]]);
        }
        if (rows[i].key > 0) s->failed |= append(&columns, rank[s->width + rows[i].item]);
        s->failed |= append(&starts, (int32_t)columns.count);
    }
    Parities parities = {height, width, starts.items, columns.items, is_odd, weights};
    s->failed = s->failed || find_odd_combinations(&parities, most_slack, found, ends, &s->watch);
    for (size_t at = 0; at < found->count; at++) found->items[at] = rows[found->items[at]].item;
    free(starts.items), free(columns.items), free(weights), free(is_odd);
}

static void separate(Separator *s, int32_t most, double most_slack, double least_violation) {
    size_t all = (size_t)s->width + s->count + 1;
    Ranked *rows = malloc(all * sizeof *rows), *live = malloc(all * sizeof *live);
    int32_t *rank = malloc(all * sizeof *rank);
    Numbers found = {0}, ends = {0};
    s->failed |= !rows || !live || !rank || append(&ends, 0);
    if (!s->failed) combine(s, most_slack, rows, live, rank, &found, &ends);
    int32_t count = s->failed ? 0 : (int32_t)ends.count - 1;
    for (int32_t i = 0; i < count; i++) rows[i] = (Ranked){ends.items[i + 1] - ends.items[i], 0, i};
    if (count) qsort(rows, count, sizeof *rows, by_rank);
    for (int32_t i = 0; i < count && i < most && !must_stop(&s->watch, s->height); i++)
        write_cut(s, found.items + ends.items[rows[i].item], (int32_t)rows[i].key, least_violation);
    free(rows), free(live), free(rank), free(found.items), free(ends.items);
}

/* half_cuts(packed rows, count, x: float64[], is_equation: bool[], is_binary: bool[], is_basic: bool[], sums_to_zero,
 *           most, most_entries, most_slack, least_violation, should_stop, even_sets = 0)
 * returns the records of the `most` shortest sets, as bytes. */
PyObject *half_cuts(PyObject *self, PyObject *args) {
    Py_buffer in[5];
    int even_sets = 0, count, sums_to_zero, most, most_entries;
    double most_slack, least_violation;
    PyObject *should_stop;
    if (!PyArg_ParseTuple(args, "y*iy*y*y*y*piiddO|i", in, &count, in + 1, in + 2, in + 3, in + 4, &sums_to_zero, &most,
                          &most_entries, &most_slack, &least_violation, &should_stop, &even_sets))
        return NULL;
    Separator s = {unpacked(in, count),
                   (int32_t)in[2].len,
                   (int32_t)in[2].len + even_sets,
                   count,
                   (int32_t)in[3].len,
                   most_entries,
                   in[1].buf,
                   in[2].buf,
                   in[3].buf,
                   in[4].buf,
                   sums_to_zero,
                   0,
                   new_sum(in[3].len),
                   malloc(4 * in[2].len + 4)};
    s.watch.should_stop = should_stop;
    s.failed = !(s.rows && s.sum.values && s.sum.columns && s.sum.is_listed && s.base);
    Py_BEGIN_ALLOW_THREADS
    separate(&s, most, most_slack, least_violation);
    Py_END_ALLOW_THREADS
    free((void *)s.rows), free_sum(&s.sum), free(s.base);
    for (int i = 0; i < 5; i++) PyBuffer_Release(in + i);
    return as_bytes(&s.out, 1, s.failed);
}

/* halved_rows(packed rows of the system, height, width, members: int32[], ends: int32[]) returns bytes: the packed row
 * of each odd set, and where each ends. */
PyObject *halved_rows(PyObject *self, PyObject *args) {
    Py_buffer in[3];
    int height, width;
    if (!PyArg_ParseTuple(args, "y*iiy*y*", in, &height, &width, in + 1, in + 2)) return NULL;
    const int32_t **rows = unpacked(in, height), *members = in[1].buf, *ends = in[2].buf;
    Sum sum = new_sum(width);
    Numbers out[2] = {{0}};
    int failed = !(rows && sum.values && sum.columns && sum.is_listed);
    Py_BEGIN_ALLOW_THREADS
    for (int32_t set = 0, first = 0; !failed && set < in[2].len / 4; first = ends[set++]) {
        for (int32_t at = first; at < ends[set]; at++) add_row(&sum, rows[members[at]], 1);
        round_sum(&sum, 2);
        failed |= append(out, (int32_t)sum.bound) || append(out, sum.count) || append(out, ends[set] - first) ||
                  append_entries(out, &sum);
        for (int32_t at = first; at < ends[set]; at++) failed |= append(out, members[at]);
        failed |= append(out + 1, (int32_t)out->count);
        clear_sum(&sum);
    }
    Py_END_ALLOW_THREADS
    free((void *)rows), free_sum(&sum);
    for (int i = 0; i < 3; i++) PyBuffer_Release(in + i);
    return as_bytes(out, 2, failed);
}
