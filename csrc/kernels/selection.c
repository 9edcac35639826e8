/* Unlike the kernels beside it, this file is compiled once. The build says which sets there are. */
#include "kernels/selection.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#include "system/os.h"

extern const struct kernels kernels_avx512_32, kernels_avx512_64, kernels_avx2_32, kernels_avx2_64,
    kernels_sse2_32, kernels_sse2_64, kernels_neon_32, kernels_neon_64, kernels_portable_32,
    kernels_portable_64, kernels_portable_80;

static const struct instruction_set {
    unsigned features;
    const struct kernels *for_float, *for_double;
} instruction_sets[] = {
#if defined(SANGI_SIMULATED_AVX512)
    {AVX2_AND_FMA, &kernels_avx512_32, &kernels_avx512_64},
#elif defined(WITH_AVX512)
    {AVX2_AND_FMA | AVX512F, &kernels_avx512_32, &kernels_avx512_64},
#endif
#ifdef WITH_AVX2
    {AVX2_AND_FMA, &kernels_avx2_32, &kernels_avx2_64},
#endif
#if defined(WITH_SSE2)
    {0, &kernels_sse2_32, &kernels_sse2_64},
#elif defined(WITH_NEON)
    {0, &kernels_neon_32, &kernels_neon_64},
#endif
    {0, &kernels_portable_32, &kernels_portable_64},
};
enum { INSTRUCTION_SETS = sizeof instruction_sets / sizeof *instruction_sets };

static os_once once = OS_ONCE_INITIALIZER;
static const struct kernels *selected[SANGI_LONG_DOUBLE + 1];
static const char *available[INSTRUCTION_SETS];

static void select_set(void) {
    const char *wanted = getenv("SANGI_ISA");
    int count = 0;
    for (const struct instruction_set *set = instruction_sets;
         set < instruction_sets + INSTRUCTION_SETS; set++) {
        const char *name = set->for_float->name;
        if (set->features & ~this_machine()->features) {
            continue;
        }
        available[count++] = name;
        if (!selected[SANGI_FLOAT] && (!wanted || !*wanted || strcmp(wanted, name) == 0)) {
            selected[SANGI_FLOAT] = set->for_float;
            selected[SANGI_DOUBLE] = set->for_double;
            selected[SANGI_LONG_DOUBLE] =
                LDBL_MANT_DIG == DBL_MANT_DIG ? set->for_double : &kernels_portable_80;
        }
    }
}

const struct kernels *selected_kernels(sangi_precision precision) {
    os_call_once(&once, select_set);
    return selected[precision];
}

const struct kernels *kernels_for(const struct machine *machine, sangi_precision precision) {
    const struct kernels *kernels = selected_kernels(precision);
    return kernels && machine->vector_bytes
               ? kernels_within(kernels, machine->vector_bytes / kernels->real_bytes)
               : kernels;
}

const char *available_set(int index) {
    os_call_once(&once, select_set);
    return index >= 0 && index < INSTRUCTION_SETS ? available[index] : NULL;
}
