/* A minimum T-join and a maximum packing of T-cuts, by Edmonds' blossom method on the graph itself.
 *
 * A vertex outside T gets a twin at distance 0, so a T-join becomes a perfect matching along paths. The
 * paths need not be listed: no dual goes below 0, and an inner vertex whose dual reaches 0 is bridged by
 * a new edge that stands for the two edges through it. The blossoms with positive duals are the T-cuts.
 *
 * All duals move with one clock, and a heap says where something may happen next.
 */
#include "t_join.h"
#include "heap.h"

enum { INNER = -1, FREE = 0, OUTER = 1 };

typedef struct {
    int32_t match, up;         /* half-edges leaving the node: to its mate; from an inner node to its parent */
    int32_t label, tree, mark; /* the label counts only while the tree lives */
    int32_t child, next, previous, ring; /* a blossom's cycle, and the half-edge to `next` */
    int32_t head, tail, size;            /* its vertices, linked through `following` */
    int64_t dual, since, offset;         /* the dual as it was at that time */
} Node;

typedef struct {
    int32_t top, following, first, queued, waiting; /* at a root, `waiting` is for the death of its tree */
    int64_t death, due;                             /* of the tree with this root; of the vertex's earliest event */
    int64_t inner; /* with the offset and dual of `top`, the sum of the duals of all nodes that hold the vertex */
} Vertex;

typedef struct {
    int32_t to, next; /* half-edges h and h ^ 1 make an edge; in a bridge, `next` is an edge that it stands for */
} Half;

typedef struct {
    Node *node;
    Vertex *vertex;
    Half *half;
    Heap events;
    Numbers due_now; /* most events are, and need no heap */
    Numbers waits; /* pairs of a vertex and the next pair; lists count from 2, so that 0 ends them */
    int32_t idle;  /* a list of pairs that can be used again */
    Watch watch;
    int64_t *length, clock;
    int32_t *spare, *queue, vertices, halves, room, spares, queued, stamp, trees, failed;
} Matcher;

#define TOP(h) (m->vertex[m->half[h].to].top)
#define EACH_VERTEX(v, b)                                                                                              \
    for (int32_t v = m->node[b].head; v >= 0; v = v == m->node[b].tail ? -1 : m->vertex[v].following)

static int label(Matcher *m, int32_t b) {
    return m->vertex[m->node[b].tree].death == INT64_MAX ? m->node[b].label : FREE;
}

static int64_t dual_of(Matcher *m, int32_t b) {
    Node *node = m->node + b;
    int64_t death = m->vertex[node->tree].death;
    return node->dual + node->label * ((death < m->clock ? death : m->clock) - node->since);
}

static void relabel(Matcher *m, int32_t b, int label, int32_t tree) {
    Node *node = m->node + b;
    node->dual = dual_of(m, b), node->since = m->clock, node->label = label, node->tree = tree;
}

/* For a vertex, or ~ an inner node. Times are whole, and small enough for a double. */
static void schedule(Matcher *m, int64_t time, int32_t item) {
    m->failed |= time == m->clock ? append(&m->due_now, item) : heap_push(&m->events, (double)time, item);
}

static int32_t towards_root(Matcher *m, int32_t b) {
    return m->node[b].label == INNER ? m->node[b].up : m->node[b].match;
}

static int64_t radius(Matcher *m, int32_t v) {
    return m->vertex[v].inner + m->node[m->vertex[v].top].offset + dual_of(m, m->vertex[v].top);
}

static void enqueue_vertex(Matcher *m, int32_t v) {
    if (!m->vertex[v].queued) m->vertex[m->queue[m->queued++] = v].queued = 1;
}

static void enqueue(Matcher *m, int32_t b) {
    EACH_VERTEX(v, b) enqueue_vertex(m, v);
}

static void wait_on(Matcher *m, int32_t *list, int32_t v) {
    if (*list && m->waits.items[*list] == v) return;
    int32_t pair = m->idle ? m->idle : (int32_t)m->waits.count;
    if (m->idle) m->idle = m->waits.items[pair + 1];
    else if ((m->failed |= append(&m->waits, 0) || append(&m->waits, 0))) return;
    m->waits.items[pair] = v, m->waits.items[pair + 1] = *list, *list = pair;
}

static void wake(Matcher *m, int32_t *list) {
    while (*list) {
        int32_t pair = *list;
        enqueue_vertex(m, m->waits.items[pair]);
        *list = m->waits.items[pair + 1], m->waits.items[pair + 1] = m->idle, m->idle = pair;
    }
}

static void attach(Matcher *m, int32_t b, int32_t up, int32_t tree, int with_mate) {
    relabel(m, b, INNER, tree);
    m->node[b].up = up;
    schedule(m, m->clock + m->node[b].dual, ~b);
    if (with_mate) {
        int32_t mate = TOP(m->node[b].match);
        relabel(m, mate, OUTER, tree);
        enqueue(m, mate);
    }
}

static void link_ring(Matcher *m, int32_t h) {
    int32_t a = TOP(h ^ 1), b = TOP(h);
    m->node[a].next = b, m->node[a].ring = h, m->node[b].previous = a;
}

/* A blossom takes over the number of its largest child, so that most vertices keep their `top`. */
static void renumber(Matcher *m, int32_t from, int32_t to) {
    m->node[to] = m->node[from];
    m->node[m->node[to].next].previous = m->node[m->node[to].previous].next = to;
}

static void shrink(Matcher *m, int32_t h) {
    int32_t ends[2] = {TOP(h ^ 1), TOP(h)}, base = -1;
    m->stamp++;
    for (int side = 0; base < 0; side ^= 1) {
        int32_t x = ends[side];
        if (x < 0) continue;
        if (m->node[x].mark == m->stamp) base = x;
        m->node[x].mark = m->stamp;
        ends[side] = m->node[x].match < 0 ? -1 : TOP(m->node[TOP(m->node[x].match)].up);
    }
    link_ring(m, h);
    for (int32_t x = TOP(h); x != base; x = TOP(towards_root(m, x))) link_ring(m, towards_root(m, x));
    for (int32_t x = TOP(h ^ 1); x != base; x = TOP(towards_root(m, x))) link_ring(m, towards_root(m, x) ^ 1);
    relabel(m, base, FREE, m->node[base].tree);
    Node blossom = m->node[base];
    blossom.child = base, blossom.label = OUTER;
    for (int32_t x = m->node[base].next; x != base; x = m->node[x].next) {
        if (m->node[x].label == INNER) enqueue(m, x);
        relabel(m, x, FREE, blossom.tree);
        m->vertex[blossom.tail].following = m->node[x].head;
        blossom.tail = m->node[x].tail, blossom.size += m->node[x].size;
        if (m->node[x].size > m->node[blossom.child].size) blossom.child = x;
    }
    int32_t largest = blossom.child, b = m->spare[--m->spares], x = largest, takes_over = largest >= m->vertices;
    blossom.dual = 0, blossom.offset = m->node[largest].offset + m->node[largest].dual;
    do {
        if (x == largest && takes_over) continue;
        EACH_VERTEX(v, x) {
            m->vertex[v].inner += m->node[x].offset + m->node[x].dual - blossom.offset;
            m->vertex[v].top = takes_over ? largest : b;
        }
    } while ((x = m->node[x].next) != largest);
    if (takes_over) renumber(m, largest, blossom.child = b);
    m->node[takes_over ? largest : b] = blossom;
}

/* Dissolve a matched blossom and match its children. Returns the child that keeps the outside mate. */
static int32_t open_up(Matcher *m, int32_t b) {
    Node blossom = m->node[b];
    int32_t takes_over = blossom.child >= m->vertices, largest = takes_over ? b : blossom.child, x = largest;
    if (takes_over) renumber(m, blossom.child, b);
    m->spare[m->spares++] = takes_over ? blossom.child : b;
    do {
        m->node[x].label = FREE;
        if (x == b) continue;
        EACH_VERTEX(v, x) {
            m->vertex[v].inner -= m->node[x].offset + m->node[x].dual - blossom.offset;
            m->vertex[v].top = x;
        }
    } while ((x = m->node[x].next) != largest);
    int32_t base = TOP(blossom.match ^ 1);
    m->node[base].match = blossom.match;
    for (x = m->node[base].next; x != base; x = m->node[m->node[x].next].next) {
        m->node[x].match = m->node[x].ring;
        m->node[m->node[x].next].match = m->node[x].ring ^ 1;
    }
    return base;
}

/* The outer neighbours of a node that is no longer inner must look at it again. */
static void enqueue_neighbours(Matcher *m, int32_t b) {
    EACH_VERTEX(v, b)
        for (int32_t h = m->vertex[v].first; h >= 0; h = m->half[h].next)
            if (TOP(h) != b && label(m, TOP(h)) == OUTER) enqueue_vertex(m, m->half[h].to);
}

static void expand(Matcher *m, int32_t b) {
    int32_t up = m->node[b].up, tree = m->node[b].tree, base = open_up(m, b), x = TOP(up ^ 1);
    int forwards = m->node[x].match == m->node[x].ring;
    while (x != base) {
        attach(m, x, up, tree, 1);
        Node *mate = m->node + TOP(m->node[x].match);
        x = forwards ? mate->next : mate->previous;
        up = forwards ? mate->ring ^ 1 : m->node[x].ring;
    }
    attach(m, base, up, tree, 0);
    for (x = m->node[base].next; x != base; x = m->node[x].next)
        if (m->node[x].label == FREE) enqueue_neighbours(m, x);
}

static void bridge(Matcher *m, int32_t v) {
    if (m->halves == m->room) {
        Half *more = m->room < 1 << 28 ? realloc(m->half, 2 * (size_t)m->room * sizeof(Half)) : NULL;
        if ((m->failed = !more)) return;
        m->half = more, m->room *= 2;
    }
    int32_t up = m->node[v].up, down = m->node[v].match;
    m->half[m->halves++] = (Half){m->half[up].to, up / 2};
    m->half[m->halves++] = (Half){m->half[down].to, down / 2};
    shrink(m, m->halves - 1);
}

static void augment(Matcher *m, int32_t h) {
    Vertex *root = m->vertex + m->node[TOP(h ^ 1)].tree;
    root->death = m->clock;
    wake(m, &root->waiting);
    m->trees--;
    for (;;) {
        int32_t old = m->node[TOP(h ^ 1)].match;
        m->node[TOP(h ^ 1)].match = h;
        if (old < 0) return;
        Node *inner = m->node + TOP(old);
        inner->match = inner->up;
        h = inner->up ^ 1;
    }
}

/* Act on the tight edges of an outer vertex, and note when to look at the others again. */
static void follow_edges(Matcher *m, int32_t v) {
    Vertex *from = m->vertex + v;
    int64_t wait = INT64_MAX, own_radius = radius(m, v);
    from->queued = 0;
    for (int32_t h = from->first; h >= 0 && label(m, from->top) == OUTER;) {
        m->watch.work++;
        int32_t b = TOP(h), tree = m->node[from->top].tree, other = label(m, b);
        int64_t slack = b == from->top ? 0 : m->length[h / 2] - own_radius - radius(m, m->half[h].to);
        if (b == from->top || other == INNER || slack > 0) {
            if (other == INNER && m->node[b].tree != tree) wait_on(m, &m->vertex[m->node[b].tree].waiting, v);
            if (other != INNER && slack > 0 && slack >> other < wait) wait = slack >> other;
            /* The other end may count on this one standing still, and must look again when it stops growing. */
            if (other == OUTER && m->node[b].tree != tree) wait_on(m, &m->vertex[tree].waiting, m->half[h].to);
            h = m->half[h].next;
        } else if (other == FREE) attach(m, b, h ^ 1, tree, 1);
        else if (m->node[b].tree == tree) shrink(m, h);
        else augment(m, h), augment(m, h ^ 1);
    }
    if (wait < INT64_MAX && (from->due < m->clock || from->due > m->clock + wait))
        schedule(m, from->due = m->clock + wait, v);
}

/* An event may have been overtaken, so it is checked again. */
static void advance(Matcher *m) {
    if ((m->failed = !m->events.count && !m->due_now.count)) return;
    Keyed event =
        m->due_now.count ? (Keyed){(double)m->clock, m->due_now.items[--m->due_now.count]} : heap_pop(&m->events);
    int32_t b = ~event.item;
    m->clock = (int64_t)event.key;
    if (event.item >= 0 && m->vertex[event.item].due == m->clock)
        m->vertex[event.item].due = -1, enqueue_vertex(m, event.item);
    if (b >= 0 && m->vertex[m->node[b].head].top == b && label(m, b) == INNER && !dual_of(m, b))
        (b < m->vertices ? bridge : expand)(m, b);
}

static int32_t add_edge(Matcher *m, int32_t u, int32_t v, int64_t length) {
    int32_t h = m->halves;
    m->half[h] = (Half){v, m->vertex[u].first}, m->vertex[u].first = h;
    m->half[h + 1] = (Half){u, m->vertex[v].first}, m->vertex[v].first = h + 1;
    m->length[h / 2] = 2 * length; /* keeps the duals whole */
    m->halves += 2;
    return h;
}

static int32_t read_off(Matcher *m, int32_t n, int32_t edges, int32_t first_bridge, Join *join) {
    int32_t placed = 0, count = 0, *start = m->queue;
    char *used = calloc(m->halves / 2 + 1, 1);
    if (!used) return -1;
    for (int32_t v = 0; v < m->vertices; v++) {
        if (m->node[m->vertex[v].top].head != v) continue;
        EACH_VERTEX(u, m->vertex[v].top) {
            start[u] = placed;
            if (u < n) join->order[placed++] = u;
        }
    }
    for (int32_t v = 0; v < m->vertices; v++) {
        for (int32_t b = -1; b != v;) {
            Node *node = m->node + (b = m->vertex[v].top);
            if (dual_of(m, b) > 0) {
                join->duals[count] = dual_of(m, b) / 2.0;
                join->spans[count][0] = start[node->head];
                join->spans[count++][1] = start[node->tail] + (node->tail < n);
            }
            if (b != v) open_up(m, b);
        }
        used[m->node[v].match / 2] = 1;
    }
    for (int32_t e = m->halves / 2 - 1; e >= first_bridge; e--) {
        used[m->half[2 * e].next] ^= used[e];
        used[m->half[2 * e + 1].next] ^= used[e];
    }
    memcpy(join->is_used, used, edges);
    free(used);
    return count;
}

static int32_t solve(Matcher *m, const JoinProblem *p, Join *join) {
    int32_t edges = p->edges, n = p->size;
    m->vertices = n;
    for (int32_t v = 0; v < 2 * n; v++) {
        m->vertex[v] = (Vertex){.top = v, .first = -1, .due = -1};
        m->node[v] = (Node){.match = -1, .head = v, .tail = v, .size = 1, .tree = v};
        m->spare[m->spares++] = 2 * n + v;
    }
    for (int32_t e = 0; e < edges; e++) add_edge(m, p->tail[e], p->head[e], p->length[e]);
    for (int32_t v = 0; v < n; v++) {
        if (p->is_odd[v]) {
            m->node[v].label = OUTER, m->vertex[v].death = INT64_MAX, m->trees++;
            enqueue(m, v);
        } else {
            m->node[v].match = add_edge(m, v, m->vertices, 0);
            m->node[m->vertices++].match = m->node[v].match ^ 1;
        }
    }
    int32_t first_bridge = m->halves / 2;
    m->failed = append(&m->waits, 0) | append(&m->waits, 0);
    while (m->trees && !m->failed) {
        if (m->queued) follow_edges(m, m->queue[--m->queued]);
        else advance(m);
        m->failed |= must_stop(&m->watch, 25);
    }
    return m->failed ? -1 : read_off(m, n, edges, first_bridge, join);
}

int32_t find_join(const JoinProblem *problem, Join *join, Watch watch) {
    size_t n = (size_t)problem->size + 1, edges = problem->edges + n;
    Matcher m = {.node = calloc(4 * n, sizeof(Node)),
                 .vertex = calloc(2 * n, sizeof(Vertex)),
                 .half = calloc(2 * edges, sizeof(Half)),
                 .watch = watch,
                 .length = calloc(edges, 8),
                 .room = (int32_t)(2 * edges),
                 .spare = calloc(2 * n, 4),
                 .queue = calloc(2 * n, 4)};
    void *blocks[] = {m.node, m.vertex, m.length, m.spare, m.queue};
    int32_t count = -1;
    if (m.node && m.vertex && m.half && m.length && m.spare && m.queue) count = solve(&m, problem, join);
    for (int i = 0; i < 5; i++) free(blocks[i]);
    free(m.half), free(m.events.items), free(m.due_now.items), free(m.waits.items);
    return count;
}
