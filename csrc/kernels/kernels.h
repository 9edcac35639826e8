/* What the kernels offer. They are compiled once for each instruction set and precision, and the
 * rest of the library, compiled once, reaches them through `struct kernels`.
 *
 * A value is a vector of real parts and a vector of imaginary parts. A tile is an array of values
 * in scratch memory. Steps, pitches and distances ahead are in bytes.
 */
#ifndef SANGI_KERNELS_H
#define SANGI_KERNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "kernels/strip.h"

enum {
    MAX_GENERATED_RADIX = 16,
    MAX_FIRST_RADIX = 32,
    MAX_DIRECT_RADIX = 61,
    MAX_MATRIX_LENGTH = 63,
    CACHE_WAYS = 8,
    WAY_BYTES = 4096, /* addresses this far apart share a set of the first cache */
    COLUMNS_AHEAD = 8,
    MAX_DIRECT_BATCH = 3, /* bins that the direct butterfly sums at once */
    MAX_VALUE_BYTES = 128
};

#define SQRT_TWO 1.41421356237309504880168872420969807857L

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

/* In a table of positions, a flag: a real there is to be negated, and a pair conjugated. */
#define NEGATED 0x80000000U

/* A permutation of real sequences on their way into or out of a tile. */
struct order {
    const uint32_t *place; /* the vector that holds element i; NULL for no permutation */
    bool negates;          /* whether any has the flag */
};

/* Consecutive lanes, held in as many tiles as they fill. */
struct tiles {
    char *data;
    int64_t pitch;
    int64_t lanes;
    const uint32_t *position; /* where value k lies; NULL for natural order */
    bool mixed;     /* the order of the lanes: for whole tiles, from and to complex columns */
    int64_t period; /* to store, unless 0: values past its middle are conjugates of earlier ones */
    struct order order;
};

/* One Cooley-Tukey pass over blocks of radix * span values. */
struct pass {
    int64_t radix;
    int64_t span;
    int64_t step;         /* between the values of a butterfly, which in a tile are `span` apart */
    const void *twiddles; /* radix - 1 complex numbers for each offset below span, or NULL */
    const void *matrix;   /* the direct butterfly's roots */
    bool prefetches;      /* without twiddles: as many blocks again, which follow those of a call */
    int64_t pitch;        /* from a block to the next */
};

typedef void pass_kernel(const struct pass *pass, char *tile, int64_t blocks, int64_t first,
                         int64_t last);

/* How whole contiguous rows are to be treated. */
struct rows {
    const struct scalar *scale;
    bool conjugate; /* the input and the output, which gives the inverse transform */
    int64_t more;   /* rows after the first */
    int64_t input_pitch, output_pitch;
    int64_t input_ahead, output_ahead; /* to a row that is worth prefetching, or 0 */
};

/* The first phase of a row, for a run of at least as many columns as there are lanes. */
struct opening {
    const char *fine;   /* for each vector of columns: radix - 1 values, in mixed order */
    const void *coarse; /* radix - 1 complex numbers common to the run, or NULL */
    const void *matrix; /* the direct butterfly's roots */
    const uint32_t
        *position; /* the bytes to each column's row of the work matrix, and COLUMNS_AHEAD more */
    int64_t radix, columns;
    int64_t step;    /* between the rows of the input */
    int64_t ahead;   /* along each of them, to what a coarse run prefetches, or 0 */
    bool is_crowded; /* the rows of a vector of columns fill one set of the cache */
    bool is_distant; /* so that a coarse run prefetches the rows of the work matrix */
};

/* The last phase, for the offsets [first, last) of a pass whose span counts rows of the matrix. */
struct closing {
    struct pass pass;
    int64_t width; /* complex numbers in a row, which is the first radix */
    int64_t first, last;
};

typedef void opening_kernel(const struct opening *opening, const char *input, char *work,
                            const struct rows *rows);
typedef void closing_kernel(const struct closing *closing, const char *work, char *output,
                            const struct rows *rows);
typedef void short_row_kernel(const char *roots, const char *input, char *output,
                              const struct rows *rows);

typedef void real_row_kernel(const char *input, char *output, const struct rows *rows);

typedef void matrix_kernel(const char *matrix, int64_t length, const char *input, char *output,
                           const struct rows *rows);

struct matrix_kernels {
    matrix_kernel *complex_rows, *from_reals, *to_reals;
};

/* The first pass of an odd real length, for that many of `span` columns. */
struct real_pass {
    int64_t radix, span, columns;
    const char *fine;     /* ALONG: radix / 2 values for each vector of columns */
    const void *twiddles; /* radix / 2 complex numbers: ACROSS for each column, ALONG for all */
    const void *matrix;   /* the direct butterfly's roots */
};

/* ACROSS the rows are tiles. A span of 1 has no twiddles, and leaves a spectrum in place. */
typedef void real_pass_kernel(const struct real_pass *pass, const char *input, char *reals,
                              char *pairs, const struct rows *rows);

/* The step between a real transform and the complex one of half its length. */
struct untangling {
    const char *roots;        /* for bins 1 to half / 2; ALONG as values, in reversed order */
    const uint32_t *position; /* ACROSS: where pair k lies; NULL for natural order */
    int64_t half;
    int64_t first, last; /* ALONG: the vectors of those bins to do */
    bool backwards;
};

/* It may work in place. ACROSS it must, and the rows are tiles. */
typedef void untangling_kernel(const struct untangling *untangling, const char *input, char *output,
                               const struct rows *rows);

struct first_radix {
    int operations;
    opening_kernel *open; /* NULL if this build has none */
};

struct short_row {
    int radix, columns;
    int operations;
    short_row_kernel *kernel;
};

struct real_row {
    int operations;
    real_row_kernel *from_reals, *to_reals; /* NULL if this build has none */
};

struct radix_kernels {
    int operations;
    /* In place, at the offsets [first, last) of each block. */
    pass_kernel *split; /* forward, by decimation in frequency */
    pass_kernel *merge; /* its inverse, by decimation in time */
    /* A first pass that reads complex columns, and a last pass that writes them in order. Both
     * take mixed tiles only, and the direct butterfly has neither. */
    void (*enter)(const struct pass *pass, const struct strip *source, const struct tiles *tiles);
    void (*leave)(const struct pass *pass, const struct tiles *tiles,
                  const struct strip *destination, bool inverse, const struct scalar *scale);
    closing_kernel *close;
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
    const struct scalar *scale;
    float gain[2];             /* exact factors for the real and imaginary parts, besides scale */
    int64_t more_tiles, pitch; /* ACROSS: the same again, this many times, this much further on */
    enum layout layout;
    bool conjugate;  /* the source, first of all */
    bool hartley;    /* after the table: multiply by 1 + i */
    bool orthogonal; /* cosines: term 0 is weighted so that the transform is */
    bool imaginary;  /* into REALS: keep the imaginary part instead */
};

typedef void pointwise_kernel(const struct pointwise *arguments, int64_t first, int64_t last);

/* Element i of the destination is element index[i] of the source. */
struct permutation {
    const char *source;
    const uint32_t *index;
    char *destination;
    const uint32_t *position;  /* ACROSS, of reals: where pair k lies; NULL for natural order */
    int64_t more_tiles, pitch; /* ACROSS */
    float gain;                /* an exact factor; ALONG it must be 1 if `backwards` */
    bool reals;
    bool backwards; /* ALONG, of pairs: the destination runs down */
    bool conjugate; /* ACROSS, of pairs */
};

typedef void gather_kernel(const struct permutation *permutation, int64_t first, int64_t last);

/* The middle of a convolution: the product with a spectrum that is left in scrambled order. */
struct product {
    char *spectrum;
    float headroom; /* that the inputs were divided by; needed only with an `offset` */
    /* ALONG only, where the transform is finished across the lanes, `block` values at a time: */
    int64_t block;
    const char *fine;   /* twiddles within a block: a value for each lane */
    const char *coarse; /* twiddles of the blocks: a complex number for each lane */
};

/* Multiplies the values [first, last). ACROSS, `offset`, if given and first is 0, is a value that
 * is added to every result of the convolution, and that in turn has the sum of the inputs added to
 * it. */
typedef void product_kernel(const struct product *product, char *tile, int64_t first, int64_t last,
                            char *offset);

/* exp(-2 pi i e / order) for `count` exponents e: first, first + step, and so on, the step itself
 * growing by `acceleration`. All three must lie in [0, order]. */
struct progression {
    int64_t order, count, first, step, acceleration;
};

enum {
    MIXED_ROOTS = 1,    /* the lanes are in the order that the first phase of a row has them in */
    AVERAGED_ROOTS = 2, /* with 1: (1 + root) / 2 is stored */
    PLAIN_ROOTS = 4,    /* as data, and not for vector_load_root */
    REVERSED_ROOTS = 8, /* with MIXED_ROOTS: as value_load_reversed has them */
    PAIRED_ROOTS = 16   /* half as many to a value, as (re, re) and (-im, im) */
};

/* Root i goes to data + (i / lanes) * vector_step + (i % lanes) * step, all counted in reals. */
struct placement {
    void *data;
    int64_t step, vector_step;
    int64_t imaginary; /* from the real part to the imaginary */
    unsigned options;
    int64_t powers, power_step; /* so many more tables: of the squares, the cubes and so on */
};

struct kernels {
    int64_t lanes, real_bytes, value_bytes;
    int registers;
    bool fuses; /* a multiplication with an addition */
    const char *name;
    const struct kernels *narrower; /* the next instruction set down; the last has one lane */
    const struct kernels *finer;    /* double for float, and otherwise itself */

    const struct radix_kernels *radices;     /* by radix; entry 0 is the direct butterfly */
    const struct first_radix *first_radices; /* likewise */
    real_pass_kernel *const *real_passes;    /* likewise, for odd ones */
    const struct short_row *short_rows;      /* by length, and ended by a radix of 0 */
    const struct real_row *real_rows;        /* by length, up to MAX_GENERATED_RADIX */

    /* Lanes past the last load as zero, or as copies of it. Real i is vector i of its tile. */
    void (*load)(const struct strip *source, const struct tiles *tiles);
    void (*store)(const struct tiles *tiles, const struct strip *destination,
                  const struct scalar *scale);
    /* One tile to contiguous complex rows. */
    void (*store_twiddled)(const struct tiles *tile, const struct strip *destination,
                           const struct twiddles *twiddles);
    /* That many sequences, which have no channels. Only native pairs can be conjugated, and only
     * native reals narrowed. */
    void (*copy)(const struct strip *source, const struct strip *destination, int64_t lanes,
                 bool conjugate);

    pointwise_kernel *weave, *separate, *cosines;
    gather_kernel *gather[2];       /* by layout */
    untangling_kernel *untangle[2]; /* by layout */
    const struct matrix_kernels *matrices;

    product_kernel *multiply[2]; /* by layout */
    /* The same for a row of bins in order. The sum, which is scaled, has a place of its own. */
    void (*multiply_bins)(char *bins, const char *spectrum, int64_t count, const char *offset,
                          char *sum, float headroom, const struct scalar *scale);

    void (*roots)(const struct progression *exponents, const struct placement *placement);
};

static inline bool has_first_radix(const struct kernels *kernels, int64_t radix) {
    return radix <= MAX_FIRST_RADIX && kernels->first_radices[radix].open;
}

/* The widest kernels, of these and the narrower ones, whose lanes that many numbers fill. */
static inline const struct kernels *kernels_within(const struct kernels *kernels, int64_t count) {
    while (kernels->lanes > count && kernels->lanes > 1) {
        kernels = kernels->narrower;
    }
    return kernels;
}

static inline const struct short_row *find_short_row(const struct kernels *kernels, int64_t n) {
    if (n > (int64_t)MAX_FIRST_RADIX * MAX_FIRST_RADIX) {
        return NULL;
    }
    const struct short_row *row = kernels->short_rows;
    while (row->radix && row->radix * row->columns < n) {
        row++;
    }
    return row->radix && row->radix * row->columns == n ? row : NULL;
}

#endif
