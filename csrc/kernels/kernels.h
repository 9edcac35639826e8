/* What the kernels offer. They are compiled once for each instruction set and precision, and the
 * rest of the library, compiled once, reaches them through `struct kernels`.
 *
 * A value is a vector of real parts and a vector of imaginary parts. A tile is an array of values
 * in scratch memory. Steps, pitches and distances ahead are in bytes.
 */
#ifndef SANGI_KERNELS_H
#define SANGI_KERNELS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    MAX_GENERATED_RADIX = 16,
    MAX_DIRECT_RADIX = 61,
    DIRECT_BATCH = 3, /* bins that the direct butterfly sums at once */
    MAX_VALUE_BYTES = 128
};

enum layout {
    ACROSS, /* a transform in each lane: an element is a vector */
    ALONG   /* one transform in a contiguous row: a vector holds neighbouring elements */
};

/* A constant, rounded once for each precision. */
struct scalar {
    float as_float;
    double as_double;
    long double as_long_double;
};

/* Sequences in memory, one for each lane. */
struct strip {
    char *data;
    int64_t count;     /* elements in a sequence */
    int64_t step;      /* from an element to the next */
    int64_t lane_step; /* from a sequence to the next */
    int64_t ahead;     /* from an element to the one to prefetch in its stead, or 0 */
    int parts;         /* 1 for real elements, 2 for complex */
};

/* Consecutive lanes, held in as many tiles as they fill. */
struct tiles {
    char *data;
    int64_t pitch;
    int64_t lanes;
    const uint32_t *position; /* where value k lies; NULL for natural order */
};

/* One Cooley-Tukey pass over blocks of radix * span values. */
struct pass {
    int64_t radix;
    int64_t span;
    const void *twiddles; /* radix - 1 complex numbers for each offset below span */
    const void *matrix;   /* the direct butterfly's roots */
};

typedef void pass_kernel(const struct pass *pass, char *tile, int64_t blocks, int64_t first,
                         int64_t last);

struct radix_kernels {
    int operations;
    /* In place, at the offsets [first, last) of each block. */
    pass_kernel *split; /* forward, by decimation in frequency */
    pass_kernel *merge; /* its inverse, by decimation in time */
    /* A first pass that reads complex columns, and a last pass that writes them in order. Both
     * take whole tiles only, and the direct butterfly has neither. */
    void (*enter)(const struct pass *pass, const struct strip *source, const struct tiles *tiles);
    void (*leave)(const struct tiles *tiles, const struct strip *destination, bool inverse,
                  const struct scalar *scale);
};

/* Factors for each value of a tile: a vector, times a number common to the lanes if given. */
struct twiddles {
    const char *fine;
    const char *coarse;
    bool conjugate;
};

enum form {
    PAIRS, /* interleaved complex numbers; the indices count pairs */
    PARTS, /* real parts on one run of reals, imaginary parts on another */
    REALS, /* real parts alone */
    VALUES /* pairs, but split into values even when ALONG; forwards from index 0 only */
};

/* A sequence whose element i lies at origin + direction * i. Only PARTS has a second run. All
 * members have one width, which lets the processor forward them when a stream is copied. */
struct stream {
    char *data;
    const uint32_t *position; /* ACROSS only: where pair k lies; NULL for natural order */
    int64_t origin[2];
    int64_t direction[2];
    int64_t form;
};

/* The arguments of the kernels that go element by element. */
struct pointwise {
    struct stream source, destination;
    struct stream table; /* PARTS, one number an element in either layout; optional */
    const uint32_t *index;
    const struct scalar *scale;
    float gain[2];             /* exact factors for the real and imaginary parts, besides scale */
    int64_t more_tiles, pitch; /* ACROSS: the same again, this many times, this much further on */
    enum layout layout;
    bool conjugate; /* the source, first of all */
    bool hartley;   /* into PARTS: multiply by 1 + i */
    bool imaginary; /* into REALS: keep the imaginary part instead */
};

typedef void pointwise_kernel(const struct pointwise *arguments, int64_t first, int64_t last);

/* The middle of a convolution: the product with a spectrum that is left in scrambled order. */
struct product {
    char *spectrum;
    /* ALONG only, where the transform is finished across the lanes, `block` values at a time: */
    int64_t block;
    const char *fine;   /* twiddles within a block: a value for each lane */
    const char *coarse; /* twiddles of the blocks: a complex number for each lane */
};

/* Multiplies the values [first, last). `offset`, if given and first is 0, is a value that is added
 * to every result of the convolution, and that in turn has the sum of the inputs added to it. */
typedef void product_kernel(const struct product *product, char *tile, int64_t first, int64_t last,
                            char *offset);

/* exp(-2 pi i e / order) for `count` exponents e: first, first + step, and so on, the step itself
 * growing by `acceleration`. All three must lie in [0, order]. */
struct progression {
    int64_t order, count, first, step, acceleration;
};

/* Root i goes to data + (i / lanes) * vector_step + (i % lanes) * step, all counted in reals. */
struct placement {
    void *data;
    int64_t step, vector_step;
    int64_t imaginary; /* from the real part to the imaginary */
};

struct kernels {
    int64_t lanes, real_bytes, value_bytes;
    int registers;
    const char *name;
    const struct kernels *narrower; /* the next instruction set down; the last has one lane */

    const struct radix_kernels *radices; /* by radix; entry 0 is the direct butterfly */

    /* Lanes past the last load as zero. Real element i is vector i of its tile. */
    void (*load)(const struct strip *source, const struct tiles *tiles);
    void (*store)(const struct tiles *tiles, const struct strip *destination,
                  const struct scalar *scale);
    /* One tile to contiguous complex rows. */
    void (*store_twiddled)(const struct tiles *tile, const struct strip *destination,
                           const struct twiddles *twiddles);
    /* One sequence, element by element. */
    void (*copy)(const struct strip *source, const struct strip *destination, bool conjugate);

    pointwise_kernel *weave, *gather, *untangle, *tangle, *separate;

    product_kernel *multiply[2]; /* by layout */
    /* Makes product->spectrum, for ALONG, of a tile whose passes have been run. */
    void (*record)(const struct product *product, const char *tile, int64_t values,
                   const struct scalar *scale);

    void (*roots)(const struct progression *exponents, const struct placement *placement);
};

#endif
