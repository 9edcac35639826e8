/* The arithmetic of integers that planning and index tables need. */
#ifndef SANGI_PLANNER_INTEGERS_H
#define SANGI_PLANNER_INTEGERS_H

#include <stdint.h>

enum { MAX_DISTINCT_PRIMES = 12 }; /* of a number below 2^48 */

/* Primes in increasing order. */
struct factors {
    int count;
    int64_t prime[MAX_DISTINCT_PRIMES];
    int power[MAX_DISTINCT_PRIMES];
};

struct factors factorise(int64_t n);

/* Steps through the divisors of a number. `divisor` starts as a copy of `whole` with all powers
 * zero, which is 1. Returns the next one's value, or 0 after the last. */
int64_t next_divisor(const struct factors *whole, struct factors *divisor);

/* The indices of the keys, the smallest magnitude first. Of equal ones, the later comes first. */
void sort_by_magnitude(const int64_t *keys, int count, int *order);

int64_t primitive_root(int64_t prime);

static inline int64_t largest_prime(const struct factors *factors) {
    return factors->count ? factors->prime[factors->count - 1] : 1;
}

#endif
