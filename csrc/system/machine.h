/* The one description of a processor. It is found once and handed down, so that a plan can as well
 * be made for a machine that is not at hand. */
#ifndef SANGI_SYSTEM_MACHINE_H
#define SANGI_SYSTEM_MACHINE_H

#include <stdbool.h>
#include <stdint.h>

/* Each is set only if the operating system saves its registers too. */
enum feature { AVX2_AND_FMA = 1, AVX512F = 2 };

/* cffi: begin */
/* A cache of data. An address can lie in any of the `ways` lines of one set. */
struct cache {
    int64_t bytes, ways;
};

struct machine {
    unsigned features;
    int vector_bytes;            /* plans use no wider kernels; 0 for the widest that can run */
    int cpus;                    /* 0 for as many as the system allows at the time of a call */
    struct cache level1, level2; /* one core's share */
    struct cache level3;         /* which cores share; all zeros if there is none */
    int64_t thread_cycles;       /* the least work that repays waking another thread */
    bool prefetches_near;        /* prefetching rows into L1 is quicker than into L2 */
    uint64_t disabled; /* a bit for each `enum optimisation` that plans are to do without */
};
/* cffi: end */

const struct machine *this_machine(void);

/* For tests: this_machine() gives `machine` from now on, or the real one if that is NULL. Tables
 * are cached by its address, so it must last as long as the process. */
void pretend_machine(const struct machine *machine);

/* Addresses this far apart share a set, and so evict each other. */
static inline int64_t way_bytes(struct cache cache) { return cache.bytes / cache.ways; }

/* The features that these words of CPUID's leaves 1 and 7, and of XCR0, stand for on x86-64. */
unsigned features_of(uint32_t leaf1_ecx, uint32_t leaf7_ebx, uint32_t xcr0, bool enables_on_use);

#endif
