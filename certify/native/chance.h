/* Seeded random numbers, by SplitMix. */
#ifndef CHANCE_H
#define CHANCE_H
#include "speedups.h"

typedef struct {
    uint64_t state;
} Chance;

static inline uint32_t draw(Chance *chance) { return (uint32_t)(scrambled(chance->state++) >> 24); }

static inline int32_t below(Chance *chance, int32_t count) { return (int32_t)((uint64_t)draw(chance) * count >> 32); }

/* Strictly between 0 and 1. */
static inline double uniform(Chance *chance) { return (draw(chance) + 0.5) / 4294967296.0; }

#endif
