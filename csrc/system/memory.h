/* Aligned memory, singly or in arenas that are freed as a whole. */
#ifndef SANGI_SYSTEM_MEMORY_H
#define SANGI_SYSTEM_MEMORY_H

#include <stdint.h>

#include "system/os.h"

static inline int64_t smaller(int64_t a, int64_t b) { return a < b ? a : b; }
static inline int64_t larger(int64_t a, int64_t b) { return a > b ? a : b; }
static inline int64_t magnitude(int64_t a) { return a < 0 ? -a : a; }
static inline int64_t divide_up(int64_t a, int64_t b) { return (a + b - 1) / b; }
static inline int64_t round_up(int64_t a, int64_t b) { return divide_up(a, b) * b; }

/* Whole cache lines, and an odd number of them, so that neighbours fall in different sets. */
static inline int64_t staggered(int64_t bytes) { return round_up(bytes, CACHE_LINE) | CACHE_LINE; }

/* The first cache line in a buffer that has one to spare. */
static inline char *on_a_line(char *buffer) { return buffer + -(uintptr_t)buffer % CACHE_LINE; }

/* Aligned to a cache line and not cleared. NULL on failure. */
void *memory_allocate(int64_t bytes);
void memory_free(void *memory, int64_t bytes);

/* These two are for a block from `malloc`. Once a block is lent, as by MADV_FREE, the system may
 * take back any of its pages until they are next written. */
void memory_ask_for_huge_pages(void *memory, int64_t bytes);
void memory_lend(void *memory, int64_t bytes);

/* Many allocations that are freed together. An empty arena is all zeros. */
struct arena {
    struct chunk *chunks;
    char *spare;
    int64_t spare_bytes;
    int64_t bytes;
    int workers; /* that may fill the tables in it; 0 counts as 1 */
};

void *arena_allocate(struct arena *arena, int64_t bytes);
void *arena_allocate_zeros(struct arena *arena, int64_t bytes);

/* Takes a copy, since an arena may lie in its own memory. */
void arena_free(struct arena arena);

#endif
