/* The skeleton that every algorithm has, and the list of them. */
#ifndef SANGI_TRANSFORMS_ALGORITHMS_H
#define SANGI_TRANSFORMS_ALGORITHMS_H

#include "sweeps/convolution.h"

enum { MANY_TILES = 1 << ACROSS, MANY_ROWS = 1 << ALONG };

struct algorithm_methods {
    const char *name; /* that of its file */
    unsigned option;  /* of sangi.h, that it is a form of; 0 if it only wraps another transform */
    int64_t size;     /* of the algorithm's structure */
    /* Finds the structure zeroed but for `struct transform`, whose children are built and whose
     * scratch sizes are those of the children. False when out of memory. */
    bool (*build)(struct transform *transform, struct arena *arena);
    run_function *run;
    unsigned takes_many; /* MANY_TILES and MANY_ROWS, if it heeds those members of a job */
};

extern const struct algorithm_methods *const algorithms[];
extern const struct algorithm_methods cooley_tukey, matrix_product, short_row, real_row,
    three_phases, four_step, bluestein, rader, prime_factor, half_length, hartley, widening,
    paired_columns, real_butterflies, real_rader, makhoul, half_cosine, extension, quarter_wave,
    separation;

/* NULL when out of memory. */
const struct transform *transform_build(const struct recipe *recipe, struct arena *arena);

/* Writes `length` taps over zeros, as interleaved complex numbers in the precision of `kernels`.
 * False when out of memory. */
typedef bool taps_function(const struct transform *owner, const struct kernels *kernels, char *taps,
                           int64_t length);

/* The rounding errors of a convolution's fixed spectrum would be in every result, so for float it
 * is computed in double. `gain` is a power of two. */
struct spectrum fixed_spectrum(const struct transform *owner, int64_t length,
                               taps_function *write_taps, float gain);

#endif
