/* A sweep is one transform of many sequences in memory. Its schedule says how: by which workers, in
 * what blocks and scratch, and with what prefetching. Both are plain data. */
#ifndef SANGI_SWEEPS_SCHEDULE_H
#define SANGI_SWEEPS_SCHEDULE_H

#include "planner/loops.h"
#include "planner/recipe.h"

/* An untiled sweep makes two trips over its rows. The first passes stay within a band of
 * neighbouring rows, and the others within a comb, which has one row of each band. */
struct trips {
    int band_passes;
    enum { BOTH_TRIPS, ONE_BAND, ALL_COMBS } wanted;
    int64_t band; /* which one; the sweep starts at its first row */
};

struct sweep {
    struct view source, destination; /* their data is given when it runs */
    int64_t padded_count;            /* what the source is zero-padded to */
    int64_t sequences;               /* that the views take in, from one loop or two */
    int64_t stack; /* unless 0, each of those is a row of this many channels, with a tile each */
    const struct loop *loops; /* the other loops, innermost first */
    int64_t repeats;          /* the product of their counts */
    int64_t footprint;        /* the bytes of both sides, which tell whether they are cached */
    double cost;
    sangi_kind kind;
    bool is_in_place;
    bool is_untiled; /* as in sweeps/untiled.h, so in place it finds its rows digit-reversed */
    struct trips trips;
    bool is_twiddled; /* as it is stored, being the first half of a four-step transform */
};

struct schedule {
    struct sweep sweep;    /* whose views say how far ahead to prefetch */
    int workers;           /* that share the units */
    int inner_workers;     /* that share one unit */
    int64_t units;         /* in one repeat: rows ALONG, and blocks ACROSS */
    int64_t block;         /* sequences that are loaded, transformed and stored together */
    int64_t pitch;         /* of the buffered rows or the tiles */
    int64_t scratch_bytes; /* for each of the `workers` */
    int64_t front_bytes;   /* of those, before the transform's own: see schedule.c */

    struct area areas[2]; /* of a block in the source and the destination, from its first row */
    bool looks_ahead;     /* each block prefetches the next, as in kernels/lookahead.h */
    bool looks_near;      /* the lookahead fetches into L1 */

    /* ACROSS: */
    bool mixes;            /* both sides are complex columns, so the lanes may be in mixed order */
    int64_t group;         /* tiles that the transform runs on at once */
    int64_t fused_rows[2]; /* of the source and of the destination: see ends.h */

    /* ALONG: */
    int64_t inputs_offset;
    bool buffers_input, buffers_output;
    bool stores_images; /* half of a mirrored spectrum is buffered, and stored twice */
    bool all_at_once;   /* one call of the transform takes a repeat's rows as they lie */
};

/* For at most that many workers. */
struct schedule choose_schedule(const struct sweep *sweep, const struct recipe *recipe,
                                int workers);

/* How many elements of the destination the transform computes. Any others are their images. */
static inline int64_t results_of(const struct sweep *sweep, const struct problem *problem) {
    return problem->family == MIRRORED ? problem->length / 2 + 1 : sweep->destination.count;
}

static inline bool is_plain_columns(const struct view *view, const struct kernels *kernels) {
    return view->pitch == view->parts * kernels->real_bytes && view->format == NATIVE_REAL &&
           lies_in_columns(view);
}

static inline bool has_complex_columns(const struct sweep *sweep, const struct kernels *kernels) {
    return !sweep->stack && !sweep->is_twiddled && sweep->source.parts == 2 &&
           sweep->destination.parts == 2 && is_plain_columns(&sweep->source, kernels) &&
           is_plain_columns(&sweep->destination, kernels);
}

#endif
