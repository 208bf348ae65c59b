/* A binary heap that gives the item with the least key first. */
#ifndef HEAP_H
#define HEAP_H
#include <stdint.h>
#include <stdlib.h>

typedef struct {
    double key;
    int32_t item;
} Keyed;
typedef struct {
    Keyed *items;
    size_t count, room;
} Heap;

/* Returns 1 if there is no memory. */
static inline int heap_push(Heap *heap, double key, int32_t item) {
    if (heap->count == heap->room) {
        Keyed *more = realloc(heap->items, (2 * heap->room + 1024) * sizeof *more);
        if (!more) return 1;
        heap->items = more, heap->room = 2 * heap->room + 1024;
    }
    size_t at = heap->count++;
    for (; at && heap->items[(at - 1) / 2].key > key; at = (at - 1) / 2) heap->items[at] = heap->items[(at - 1) / 2];
    heap->items[at] = (Keyed){key, item};
    return 0;
}

static inline Keyed heap_pop(Heap *heap) {
    Keyed *items = heap->items, first = items[0], last = items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && items[child + 1].key < items[child].key;
        if (items[child].key >= last.key) break;
        items[at] = items[child];
    }
    items[at] = last;
    return first;
}

#endif
