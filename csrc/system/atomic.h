/* A word that threads share without a lock. Each operation orders the memory around it. */
#ifndef SANGI_SYSTEM_ATOMIC_H
#define SANGI_SYSTEM_ATOMIC_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int64_t word;
} atomic;

static inline int64_t atomic_read(const atomic *shared) {
    return __atomic_load_n(&shared->word, __ATOMIC_ACQUIRE);
}

static inline void atomic_write(atomic *shared, int64_t word) {
    __atomic_store_n(&shared->word, word, __ATOMIC_RELEASE);
}

/* Returns the sum. */
static inline int64_t atomic_add(atomic *shared, int64_t term) {
    return __atomic_add_fetch(&shared->word, term, __ATOMIC_ACQ_REL);
}

/* Only if it still holds `old`. */
static inline bool atomic_replace(atomic *shared, int64_t old, int64_t word) {
    return __atomic_compare_exchange_n(&shared->word, &old, word, false, __ATOMIC_ACQ_REL,
                                       __ATOMIC_ACQUIRE);
}

#endif
