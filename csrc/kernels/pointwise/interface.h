/* The kernels that work element by element, before and after a transform or between two. */
#ifndef SANGI_KERNELS_POINTWISE_INTERFACE_H
#define SANGI_KERNELS_POINTWISE_INTERFACE_H

#include "kernels/common.h"

/* The pass between a real transform and the complex one of half its length. */
struct postprocessing {
    const char *roots; /* for bins 1 to half / 2; ALONG as split vectors, in reversed order */
    const uint32_t *position; /* ACROSS: where complex element k lies; NULL for natural order */
    int64_t half;
    int64_t first, last; /* ALONG: the vectors of those bins to do */
    /* To columns: bin `first` and every `step`-th after it are done, each with bin half - k. */
    int64_t step;
    int64_t stride; /* likewise: between the split vectors of a tile, or between the rows of
                       in-place columns */
    bool backwards;
    bool is_full_spectrum; /* ALONG, forwards: the bins past half are written too, as conjugates */
};

/* It may work in place. ACROSS it must, and the rows are tiles. */
typedef void postprocessing_kernel(const struct postprocessing *postprocessing, const char *input,
                                   char *output, const struct rows *rows);

/* The same from tiles to complex columns, or backwards from those. The bins past half get the
 * Hermitian fill, if the destination has room for them. */
typedef void column_postprocessing_kernel(const struct postprocessing *postprocessing,
                                          const struct fusion *fusion, char *tile,
                                          const struct rows *rows);

enum form {
    INTERLEAVED, /* interleaved complex numbers; the indices count those */
    PARTS,       /* real parts on one run of reals, imaginary parts on another */
    REALS,       /* real parts alone */
    SPLIT        /* complex numbers in split vectors, even when ALONG; forwards from index 0 only */
};

/* A sequence whose element i lies at origin + direction * i. Only PARTS has a second run. All
 * members have one width, which lets the processor forward them when a stream is copied. */
struct stream {
    char *data;
    const uint32_t
        *position; /* ACROSS only: where complex element k lies; NULL for natural order */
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

/* How much of a convolution is done. Either half alone has the spectrum for its other end. */
enum stage { THERE_AND_BACK, TO_SPECTRUM, FROM_SPECTRUM };

/* The middle of a convolution: the product with a spectrum, in the order of the products. */
struct product {
    char *spectrum;
    float headroom;           /* that the inputs were divided by; needed only with an `offset` */
    const uint32_t *position; /* ACROSS: where the bin for each product lies; NULL for its place */
    /* ALONG only, where the transform is finished across the lanes, `block` split vectors at a
     * time: */
    enum stage stage;
    int64_t block;
    const char *fine;   /* twiddles within a block: a split vector for each lane */
    const char *coarse; /* twiddles of the blocks: a complex number for each lane */
    /* Unless 0, the tile is several short rows, which share blocks. Then the last block may be
     * short, and `fine` has all the twiddles of this many, after which they repeat. */
    int64_t period;
    struct lookahead *lookahead;
};

/* Multiplies the bins [first, last). `offset`, if given and first is 0, is an element that
 * is added to every result of the convolution, and that in turn has the sum of the inputs added to
 * it. */
typedef void product_kernel(const struct product *product, const char *bins, char *products,
                            int64_t first, int64_t last, char *offset);

#endif
