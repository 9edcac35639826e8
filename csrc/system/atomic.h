/* A word that threads share without a lock. Each operation orders the memory around it. */
#ifndef SANGI_SYSTEM_ATOMIC_H
#define SANGI_SYSTEM_ATOMIC_H

#include <stdbool.h>
#include <stdint.h>

#include "system/compiler.h"

typedef struct {
    int64_t word;
} atomic;

static inline int64_t atomic_read(const atomic *shared) { return LOAD_ACQUIRE(&shared->word); }
static inline void atomic_write(atomic *shared, int64_t word) {
    STORE_RELEASE(&shared->word, word);
}

/* Returns the sum. */
static inline int64_t atomic_add(atomic *shared, int64_t term) {
    return FETCH_AND_ADD(&shared->word, term) + term;
}

/* Only if it still holds `old`. */
static inline bool atomic_replace(atomic *shared, int64_t old, int64_t word) {
    return COMPARE_AND_SWAP(&shared->word, old, word);
}

#endif
