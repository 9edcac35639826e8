/* What this processor offers. */
#ifndef SANGI_RUNTIME_CPU_H
#define SANGI_RUNTIME_CPU_H

#include "kernels/kernels.h"
#include "sangi.h"

struct cpu {
    const struct kernels *kernels[SANGI_LONG_DOUBLE + 1]; /* NULL if SANGI_ISA cannot be met */
    int64_t level1_bytes, level2_bytes;                   /* of data cache, for one core */
};

/* Found once. */
const struct cpu *this_cpu(void);

/* How many CPUs the calling thread may keep busy now, by its affinity mask and the process's quota.
 * It costs system calls. */
int usable_cpus(void);

#endif
