/* The skeleton that every algorithm has, and the list of them. */
#ifndef SANGI_TRANSFORMS_ALGORITHMS_H
#define SANGI_TRANSFORMS_ALGORITHMS_H

#include "sweeps/convolution.h"

struct algorithm_methods {
    const char *name; /* that of its file */
    unsigned option;  /* of sangi.h, that it is a form of; 0 if it only wraps another transform */
    int64_t size;     /* of the algorithm's structure */
    /* Finds the structure zeroed but for `struct transform`, whose children are built. False
     * when out of memory. It is NULL for an algorithm with no tables. */
    bool (*build)(struct transform *transform, struct arena *arena);
    run_function *run;
};

extern const struct algorithm_methods *const algorithms[];
extern const struct algorithm_methods cooley_tukey, matrix_product, short_row, real_row,
    three_phases, four_step, bluestein, rader, prime_factor, half_length, hartley, widening,
    paired_columns, real_butterflies, mirroring, packing, makhoul, half_cosine, extension,
    even_and_odd, quarter_wave, separation, cyclic_convolution;

/* NULL when out of memory. */
const struct transform *transform_build(const struct recipe *recipe, struct arena *arena);

#endif
