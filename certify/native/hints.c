/* Trim a binary DRUP proof and give each lemma that is left its hints, as lines of a certificate.
 *
 * A forward pass propagates at the top level until it meets a conflict, and makes each literal that it
 * fixes a unit lemma. A backward pass then justifies the lemmas that are needed, preferring clauses that
 * are needed already.
 */
#include "speedups.h"
#include <setjmp.h>

typedef struct {
    int32_t *at;
    size_t size, room;
} Vector;

/* A clause is this header followed by its literals, at some offset of the arena. A literal is 2v, or 2v + 1
 * for its negation. */
typedef struct {
    int32_t size, number, next_in_bucket;
    char needed, watched, is_input, unused;
    int32_t literal[];
} Clause;

typedef struct {
    Vector arena, events, trail, scratch, retired, reasons, log, *watches[2], buckets;
    signed char *value;
    char *seen;
    int32_t *reason, *position, *unit, variables;
    size_t head[2], fixed, text_size, text_room;
    char *text;
    jmp_buf escape;
} Hinter;

enum { ADD, DELETE, UNIT };                                /* an event is a kind, a clause and a reason */
enum { DONE, NO_MEMORY, NOT_A_PROOF, STOPPED };
#define CLAUSE(c) ((Clause *)(h->arena.at + (c)))
#define HEADER (sizeof(Clause) / sizeof(int32_t))

static void *resized(Hinter *h, void *block, size_t bytes) {
    if (!(block = realloc(block, bytes))) longjmp(h->escape, NO_MEMORY);
    return block;
}

static inline void push(Hinter *h, Vector *v, int32_t item) {
    if (v->size == v->room) {
        v->at = resized(h, v->at, (2 * v->room + 4) * sizeof *v->at);
        v->room = 2 * v->room + 4;
    }
    v->at[v->size++] = item;
}

static void event(Hinter *h, int32_t kind, int32_t clause, int32_t reason) {
    push(h, &h->events, kind), push(h, &h->events, clause), push(h, &h->events, reason);
}

static int32_t store(Hinter *h, const int32_t *literals, size_t size) {
    if (h->arena.size + size + HEADER > INT32_MAX) longjmp(h->escape, NO_MEMORY);
    int32_t c = (int32_t)h->arena.size;
    for (size_t i = 0; i < HEADER; i++) push(h, &h->arena, 0);
    for (size_t i = 0; i < size; i++) push(h, &h->arena, literals[i]);
    CLAUSE(c)->size = (int32_t)size;
    return c;
}

static inline void assign(Hinter *h, int32_t x, int32_t reason) {
    h->value[x] = 1, h->value[x ^ 1] = -1;
    h->reason[x / 2] = reason, h->position[x / 2] = (int32_t)h->trail.size;
    push(h, &h->trail, x);
}

static void undo(Hinter *h, size_t size) {
    while (h->trail.size > size) {
        int32_t x = h->trail.at[--h->trail.size];
        h->value[x] = h->value[x ^ 1] = 0;
    }
    h->head[0] = h->head[1] = size;
}

static void watch(Hinter *h, int32_t c) {
    Clause *clause = CLAUSE(c);
    clause->watched = 1;
    for (int i = 0; i < 2; i++) {
        Vector *list = h->watches[(int)clause->needed] + clause->literal[i];
        push(h, list, c), push(h, list, clause->literal[!i]);
    }
}

static void unwatch(Hinter *h, int32_t c) {
    Clause *clause = CLAUSE(c);
    for (int i = 0; clause->watched && i < 2; i++) {
        Vector *list = h->watches[(int)clause->needed] + clause->literal[i];
        size_t at = list->size -= 2;
        while (list->at[at] != c) at -= 2;
        list->at[at] = list->at[list->size], list->at[at + 1] = list->at[list->size + 1];
    }
    clause->watched = 0;
}

/* Watch literals that are not false, or else those that became false last. */
static void attach(Hinter *h, int32_t c) {
    int32_t *x = CLAUSE(c)->literal, size = CLAUSE(c)->size;
    if (size < 2) return;
    for (int32_t i = 0; i < 2; i++)
        for (int32_t j = i + 1; j < size && h->value[x[i]] < 0; j++)
            if (h->value[x[j]] >= 0 || h->position[x[j] / 2] > h->position[x[i] / 2]) {
                int32_t other = x[i];
                x[i] = x[j], x[j] = other;
            }
    watch(h, c);
}

/* Returns a clause that is false, or 0. */
static int32_t propagate(Hinter *h) {
    for (;;) {
        int needed = h->head[1] < h->trail.size;
        if (h->head[needed] == h->trail.size) return 0;
        int32_t falsified = h->trail.at[h->head[needed]++] ^ 1, conflict = 0;
        Vector *list = h->watches[needed] + falsified;
        size_t kept = 0;
        for (size_t at = 0; at < list->size; at += 2) {
            int32_t c = list->at[at], other = list->at[at + 1];
            if (!conflict && h->value[other] <= 0) {
                int32_t *x = CLAUSE(c)->literal, size = CLAUSE(c)->size, j = 2;
                other = x[0] ^ x[1] ^ falsified;
                if (h->value[other] <= 0) {
                    while (j < size && h->value[x[j]] < 0) j++;
                    if (j < size) {
                        x[0] = other, x[1] = x[j], x[j] = falsified;
                        push(h, h->watches[needed] + x[1], c), push(h, h->watches[needed] + x[1], other);
                        continue;
                    }
                    if (h->value[other] < 0) conflict = c;
                    else assign(h, other, c);
                }
            }
            list->at[kept++] = c, list->at[kept++] = other;
        }
        list->size = kept;
        if (conflict) return conflict;
    }
}

/* Add the clause in `scratch` at the top level. Returns a clause that is false there, or 0. */
static int32_t add(Hinter *h, int32_t *bucket, int32_t input_number) {
    int32_t c = store(h, h->scratch.at, h->scratch.size), *x = CLAUSE(c)->literal, size = CLAUSE(c)->size;
    CLAUSE(c)->number = input_number, CLAUSE(c)->is_input = input_number > 0;
    CLAUSE(c)->next_in_bucket = *bucket, *bucket = c;
    event(h, ADD, c, 0);
    attach(h, c);
    if (!size || h->value[x[0]] < 0) return c;
    if (!h->value[x[0]] && (size == 1 || h->value[x[1]] < 0)) assign(h, x[0], c);
    int32_t conflict = propagate(h);
    for (; h->fixed < h->trail.size; h->fixed++) {
        int32_t *fixed = h->trail.at + h->fixed;
        event(h, UNIT, h->unit[*fixed / 2] = store(h, fixed, 1), h->reason[*fixed / 2]);
    }
    return conflict;
}

static void delete(Hinter *h, int32_t *link) {
    for (; *link; link = &CLAUSE(*link)->next_in_bucket) {
        Clause *clause = CLAUSE(*link);
        int32_t same = 0;
        while (same < clause->size && h->seen[clause->literal[same]]) same++;
        if (same == clause->size && (size_t)same == h->scratch.size) {
            unwatch(h, *link);
            event(h, DELETE, *link, 0);
            *link = clause->next_in_bucket;
            return;
        }
    }
}

static void take_literal(Hinter *h, uint64_t x) {
    if (x < 2 || x / 2 > (uint64_t)h->variables) longjmp(h->escape, NOT_A_PROOF);
    if (!h->seen[x]) h->seen[x] = 1, push(h, &h->scratch, (int32_t)x);
}

static int32_t take_clause(Hinter *h, int is_deletion, int32_t input_number) {
    uint64_t hash = 0;
    int32_t conflict = 0;
    for (size_t i = 0; i < h->scratch.size; i++) {
        uint64_t mixed = h->scratch.at[i] * 0x9E3779B97F4A7C15u;
        hash += (mixed ^ mixed >> 29) * mixed;
    }
    int32_t *bucket = h->buckets.at + (hash >> 20) % h->buckets.size;
    if (is_deletion) delete(h, bucket);
    else conflict = add(h, bucket, input_number);
    while (h->scratch.size) h->seen[h->scratch.at[--h->scratch.size]] = 0;
    return conflict;
}

static void stop_if_asked(Hinter *h, PyObject *should_stop, size_t count) {
    if (count % 1024) return;
    PyObject *answer = PyObject_CallNoArgs(should_stop);
    int stop = !answer || answer == Py_True;
    Py_XDECREF(answer);
    if (stop) longjmp(h->escape, STOPPED);
}

static int32_t forward(Hinter *h, Py_buffer *formula, Py_buffer *proof, PyObject *should_stop) {
    const int32_t *input = formula->buf;
    int32_t conflict = 0, number = 0;
    for (size_t i = 0; i < (size_t)formula->len / 4 && !conflict; i++) {
        if (input[i]) take_literal(h, 2 * (uint64_t)abs(input[i]) + (input[i] < 0));
        else conflict = take_clause(h, 0, ++number);
    }
    const unsigned char *at = proof->buf, *end = at + proof->len;
    for (size_t lines = 1; at < end && !conflict; lines++) {
        int is_deletion = *at++ == 'd';
        for (uint64_t x = 1; x;) {
            x = 0;
            for (int shift = 0; !shift || at[-1] & 128; shift += 7) {
                if (at == end || shift > 35) longjmp(h->escape, NOT_A_PROOF);
                x |= (uint64_t)(*at++ & 127) << shift;
            }
            if (x) take_literal(h, x);
        }
        conflict = take_clause(h, is_deletion, 0);
        stop_if_asked(h, should_stop, lines);
    }
    if (!conflict) longjmp(h->escape, NOT_A_PROOF);
    return conflict;
}

/* A hint is logged as its offset, negated if this is its last use. */
static void log_hint(Hinter *h, int32_t c) {
    Clause *clause = CLAUSE(c);
    push(h, &h->log, clause->needed ? c : -c);
    if (clause->needed) return;
    int watched = clause->watched;
    unwatch(h, c);
    clause->needed = 1;
    if (watched) watch(h, c);
}

/* Log the hints that lead from the negation of a lemma to the conflict, then their number and the lemma. */
static void explain(Hinter *h, int32_t lemma, int32_t conflict) {
    size_t start = h->log.size, at = h->trail.size, open = 0;
    for (int32_t i = 0; i < CLAUSE(lemma)->size; i++) {
        int32_t v = CLAUSE(lemma)->literal[i] / 2;
        h->seen[v] = 2, push(h, &h->scratch, v);
    }
    for (int32_t c = conflict;; open--) {
        push(h, &h->reasons, c);
        for (int32_t i = 0; i < CLAUSE(c)->size; i++) {
            int32_t v = CLAUSE(c)->literal[i] / 2;
            if (h->seen[v]) continue;
            h->seen[v] = 1, push(h, &h->scratch, v);
            if ((size_t)h->position[v] < h->fixed) log_hint(h, h->unit[v]);
            else open++;
        }
        if (!open) break;
        while (h->seen[h->trail.at[--at] / 2] != 1) {}
        c = h->reason[h->trail.at[at] / 2];
    }
    while (h->reasons.size) log_hint(h, h->reasons.at[--h->reasons.size]);
    while (h->scratch.size) h->seen[h->scratch.at[--h->scratch.size]] = 0;
    push(h, &h->log, (int32_t)(h->log.size - start)), push(h, &h->log, lemma);
}

static void backward(Hinter *h, int32_t conflict, PyObject *should_stop) {
    explain(h, store(h, NULL, 0), conflict);
    while (h->events.size) {
        int32_t *e = h->events.at + (h->events.size -= 3), c = e[1];
        stop_if_asked(h, should_stop, h->events.size + 1);
        if (e[0] == DELETE) {
            attach(h, c);
        } else if (e[0] == UNIT) {
            undo(h, --h->fixed);
            if (CLAUSE(c)->needed) explain(h, c, e[2]);
        } else {
            unwatch(h, c);
            if (!CLAUSE(c)->needed || CLAUSE(c)->is_input) continue;
            for (int32_t i = 0; i < CLAUSE(c)->size; i++)
                if (!h->value[CLAUSE(c)->literal[i]]) assign(h, CLAUSE(c)->literal[i] ^ 1, 0);
            if (!(conflict = propagate(h))) longjmp(h->escape, NOT_A_PROOF);
            explain(h, c, conflict);
            undo(h, h->fixed);
        }
    }
}

static void put(Hinter *h, const char *text) {
    size_t size = strlen(text);
    if (h->text_size + size > h->text_room) h->text = resized(h, h->text, h->text_room += h->text_room / 2 + 4096);
    memcpy(h->text + h->text_size, text, size);
    h->text_size += size;
}

static void put_item(Hinter *h, int32_t number) {
    char digits[16], *at = digits + 15;
    *at = 0;
    for (int32_t rest = abs(number); rest; rest /= 10) *--at = (char)('0' + rest % 10);
    if (number < 0) *--at = '-';
    if (h->text[h->text_size - 1] != '[') *--at = ',';
    put(h, at);
}

static void write_lines(Hinter *h, int32_t number) {
    size_t lemmas = 0;
    while (h->log.size) {
        Clause *lemma = CLAUSE(h->log.at[--h->log.size]);
        int32_t count = h->log.at[--h->log.size], *hints = h->log.at + (h->log.size -= count);
        lemma->number = ++number;
        put(h, "[\"lemma\",[");
        for (int32_t i = 0; i < lemma->size; i++) put_item(h, lemma->literal[i] / 2 * (lemma->literal[i] & 1 ? -1 : 1));
        put(h, "],[");
        for (int32_t i = 0; i < count; i++) {
            put_item(h, CLAUSE(abs(hints[i]))->number);
            if (hints[i] < 0) push(h, &h->retired, CLAUSE(-hints[i])->number);
        }
        put(h, "]]\n");
        if (++lemmas % 256 == 0 && h->log.size && h->retired.size) {
            put(h, "[\"delete\",[");
            while (h->retired.size) put_item(h, h->retired.at[--h->retired.size]);
            put(h, "]]\n");
        }
    }
}

static int run(Hinter *h, Py_buffer *formula, int32_t clauses, Py_buffer *proof, PyObject *should_stop) {
    switch (setjmp(h->escape)) {
    case NO_MEMORY: return NO_MEMORY;
    case NOT_A_PROOF: return NOT_A_PROOF;
    case STOPPED: return STOPPED;
    }
    push(h, &h->arena, 0); /* so that no clause has offset 0 */
    for (size_t i = 0; i <= clauses + (size_t)proof->len / 256; i++) push(h, &h->buckets, 0);
    backward(h, forward(h, formula, proof, should_stop), should_stop);
    write_lines(h, clauses);
    return DONE;
}

/* hints(formula: int32[] with a 0 after each clause, variables, clauses, proof: bytes, should_stop)
 * returns the lines, or None if it was stopped. */
PyObject *hints(PyObject *self, PyObject *args) {
    Py_buffer formula, proof;
    int variables, clauses;
    PyObject *should_stop, *result = NULL;
    if (!PyArg_ParseTuple(args, "y*iiy*O", &formula, &variables, &clauses, &proof, &should_stop)) return NULL;
    size_t n = (size_t)variables + 1;
    Hinter state = {.variables = variables, .value = calloc(2 * n, 1), .seen = calloc(2 * n, 1),
                    .reason = calloc(n, 4), .position = calloc(n, 4), .unit = calloc(n, 4),
                    .watches = {calloc(2 * n, sizeof(Vector)), calloc(2 * n, sizeof(Vector))}}, *h = &state;
    int allocated = h->value && h->seen && h->reason && h->position && h->unit && h->watches[0] && h->watches[1];
    int status = allocated ? run(h, &formula, clauses, &proof, should_stop) : NO_MEMORY;
    for (size_t x = 0; allocated && x < 2 * n; x++) free(h->watches[0][x].at), free(h->watches[1][x].at);
    void *blocks[] = {h->value, h->seen, h->reason, h->position, h->unit, h->watches[0], h->watches[1], h->arena.at,
                      h->events.at, h->trail.at, h->scratch.at, h->retired.at, h->reasons.at, h->log.at, h->buckets.at};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) free(blocks[i]);
    if (status == DONE) result = PyBytes_FromStringAndSize(h->text, (Py_ssize_t)h->text_size);
    if (status == NO_MEMORY) PyErr_NoMemory();
    if (status == NOT_A_PROOF) PyErr_SetString(PyExc_ValueError, "the proof does not follow by unit propagation");
    if (status == STOPPED && !PyErr_Occurred()) result = Py_NewRef(Py_None);
    free(h->text);
    PyBuffer_Release(&formula), PyBuffer_Release(&proof);
    return result;
}
