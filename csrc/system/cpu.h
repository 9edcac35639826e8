/* What this processor offers. */
#ifndef SANGI_SYSTEM_CPU_H
#define SANGI_SYSTEM_CPU_H

#include <stdint.h>

/* Each is set only if the operating system saves its registers too. */
enum feature { AVX2_AND_FMA = 1, AVX512F = 2 };

/* Of data, for one core. */
struct caches {
    int64_t level1_bytes, level2_bytes;
};

struct cpu {
    unsigned features;
    struct caches caches;
};

/* Found once. */
const struct cpu *this_cpu(void);

#endif
