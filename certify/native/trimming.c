/* Trim a binary LRAT proof, and write what is left as lines of a certificate, as lrat-trim does (Pollitt, Fleury and
 * Biere, SAT 2023). search/engines/trimming.py says what the arguments are.
 *
 * A unit lemma that follows from units and one clause, and is used once, gives way to its hints. So a long run of
 * propagations becomes one lemma.
 */
#include "speedups.h"

#define DELETE_EVERY 500 /* lemmas */

typedef struct {
    size_t start;   /* of a lemma's literals in the proof; 0 for a clause of the formula */
    int32_t number; /* in the certificate */
    int32_t last_use, latest_use;
    unsigned char uses, is_unit, is_inlined;
} Clause;

typedef struct {
    const unsigned char *proof;
    size_t size;
    Clause *clauses;
    size_t room;
    char *text;
    size_t text_size, text_room;
} Trimmer;

/* The number at *at, which moves on. It is twice the magnitude, plus 1 if negative; 0 at the end of a list. */
static inline uint64_t next(const Trimmer *t, size_t *at) {
    uint64_t number = 0;
    for (int shift = 0; *at < t->size && shift < 64; shift += 7) {
        unsigned char byte = t->proof[(*at)++];
        number |= (uint64_t)(byte & 127) << shift;
        if (byte < 128) return number;
    }
    return 0;
}

static inline size_t past_list(const Trimmer *t, size_t at) {
    const unsigned char *end = memchr(t->proof + at, 0, t->size - at);
    return end ? (size_t)(end - t->proof) + 1 : t->size;
}

/* Every id is that of a clause of the formula, or of a lemma, whose two lists end in a 0 each. */
static size_t most_ids(const Trimmer *t, size_t inputs) {
    size_t lists = 0;
    for (size_t at = 0; at < t->size; at++) lists += !t->proof[at];
    return inputs + lists / 2 + 2;
}

/* Find the lemmas, up to the empty one. Return its id, or 0 if there is none. */
static int64_t index_lemmas(Trimmer *t) {
    for (size_t at = 0; at < t->size;) {
        if (t->proof[at++] == 'a') {
            size_t id = next(t, &at) >> 1, start = at;
            if (id >= t->room) return 0;
            t->clauses[id].start = start;
            if (!next(t, &at)) return (int64_t)id;
            size_t second = at;
            t->clauses[id].is_unit = !next(t, &second);
            at = past_list(t, at);
        }
        at = past_list(t, at);
    }
    return 0;
}

/* Return 1 if a hint is not of an earlier clause. */
static int mark_needed(Trimmer *t, size_t empty) {
    t->clauses[empty].uses = 2, t->clauses[empty].last_use = (int32_t)empty;
    for (size_t id = empty; id; id--) {
        Clause *own = &t->clauses[id];
        if (!own->uses || !own->start) continue;
        size_t first = past_list(t, own->start), at = first, others = 0, is_last_unit = 0;
        for (uint64_t hint; (hint = next(t, &at));) {
            if (hint & 1 || hint >> 1 >= id) return 1;
            others += !(is_last_unit = t->clauses[hint >> 1].is_unit);
        }
        own->is_inlined = own->is_unit && own->uses == 1 && others == 1 && !is_last_unit;
        int32_t user = own->is_inlined ? own->last_use : (int32_t)id;
        at = first;
        for (uint64_t hint; (hint = next(t, &at));) {
            Clause *used = &t->clauses[hint >> 1];
            used->uses += used->uses < 2;
            if (user > used->last_use) used->last_use = user;
        }
    }
    return 0;
}

static inline int lacks_text_room(Trimmer *t) {
    if (t->text_size + 32 <= t->text_room) return 0;
    char *more = realloc(t->text, t->text_room = 2 * t->text_room + 4096);
    if (more) t->text = more;
    return !more;
}

static inline int put_number(Trimmer *t, int64_t number) {
    if (lacks_text_room(t)) return 1;
    char digits[24], *out = t->text + t->text_size;
    int count = 0;
    if (out[-1] != '[') *out++ = ',';
    if (number < 0) *out++ = '-', number = -number;
    do digits[count++] = (char)('0' + number % 10);
    while (number /= 10);
    while (count) *out++ = digits[--count];
    t->text_size = (size_t)(out - t->text);
    return 0;
}

static inline int put_text(Trimmer *t, const char *text) {
    if (lacks_text_room(t)) return 1;
    memcpy(t->text + t->text_size, text, strlen(text)), t->text_size += strlen(text);
    return 0;
}

/* `waiting` has room for a place in the proof for each clause. Lemmas that are used for the last time join `spent`. */
static int put_lemma(Trimmer *t, size_t id, size_t *waiting, Numbers *spent) {
    size_t at = t->clauses[id].start, depth = 0;
    int failed = put_text(t, "[\"lemma\",[");
    for (uint64_t literal; !failed && (literal = next(t, &at));)
        failed = put_number(t, literal & 1 ? -(int64_t)(literal >> 1) : (int64_t)(literal >> 1));
    for (failed = failed || put_text(t, "],["); !failed;) {
        uint64_t hint = next(t, &at) >> 1;
        Clause *used = &t->clauses[hint];
        if (!hint && !depth) return put_text(t, "]]\n");
        if (!hint) at = waiting[--depth];
        else if (used->is_inlined) waiting[depth++] = at, at = past_list(t, used->start);
        else if (used->latest_use != (int32_t)id) { /* inlined lemmas may share a unit */
            used->latest_use = (int32_t)id;
            failed = put_number(t, used->number);
            if (used->start && used->last_use == (int32_t)id) failed = failed || append(spent, used->number);
        }
    }
    return 1;
}

static int put_lemmas(Trimmer *t, size_t empty, int32_t number, Watch *watch) {
    Numbers spent = {0};
    size_t *waiting = malloc((empty + 1) * sizeof *waiting);
    int failed = !waiting;
    for (size_t id = 1; id <= empty && !failed && !must_stop(watch, 100); id++) {
        Clause *own = &t->clauses[id];
        if (!own->start || !own->uses || own->is_inlined) continue;
        if (spent.count >= DELETE_EVERY) {
            failed = put_text(t, "[\"delete\",[");
            for (size_t i = 0; i < spent.count; i++) failed = failed || put_number(t, spent.items[i]);
            failed = failed || put_text(t, "]]\n"), spent.count = 0;
        }
        own->number = ++number;
        failed = failed || put_lemma(t, id, waiting, &spent);
    }
    free(waiting), free(spent.items);
    return failed;
}

PyObject *trimmed(PyObject *self, PyObject *args) {
    const char *proof, *are_units;
    Py_ssize_t size, inputs;
    Watch watch = {0};
    if (!PyArg_ParseTuple(args, "y#y#O", &proof, &size, &are_units, &inputs, &watch.should_stop)) return NULL;
    Trimmer t = {(const unsigned char *)proof, (size_t)size};
    t.room = most_ids(&t, (size_t)inputs);
    if (t.room >= INT32_MAX || !(t.clauses = calloc(t.room, sizeof *t.clauses))) return PyErr_NoMemory();
    int64_t empty = index_lemmas(&t);
    for (int64_t id = 1, given = 0; id < empty && given < inputs; id++)
        if (!t.clauses[id].start) t.clauses[id].is_unit = are_units[given], t.clauses[id].number = (int32_t)++given;
    PyObject *lines = NULL;
    if (!empty || mark_needed(&t, (size_t)empty))
        PyErr_SetString(PyExc_ValueError, "the solver's proof does not lead to the empty clause");
    else if (put_lemmas(&t, (size_t)empty, (int32_t)inputs, &watch)) PyErr_NoMemory();
    else if (!PyErr_Occurred()) lines = watch.stopped ? Py_NewRef(Py_None) : PyBytes_FromStringAndSize(t.text, t.text_size);
    free(t.clauses), free(t.text);
    return lines;
}
