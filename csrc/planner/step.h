/* A step: the transform of every sequence along one axis, as plain data. */
#ifndef SANGI_PLANNER_STEP_H
#define SANGI_PLANNER_STEP_H

#include "planner/recipe.h"

/* Shorter rows are slow to fetch in any order but their own. */
enum { LONG_ROW_BYTES = 2000 };

/* A tile holds whole sequences, so this bounds the scratch that a batch of long ones takes. */
enum { MAX_TILE_BYTES = 16 << 20 };

enum array { INPUT, OUTPUT, TEMPORARY };

/* A dimension that a step repeats over. */
struct loop {
    int64_t count, source_stride, destination_stride;
    int64_t nominal_stride; /* of the destination, as in `struct storage` */
};

struct step {
    const struct recipe *recipe;
    sangi_kind kind;
    bool orthogonalize;
    bool mirrors;    /* it writes the upper half of the spectrum of real input too */
    bool is_packed;  /* its spectrum is n reals, as in `struct storage` */
    bool is_untiled; /* as in a sweep, unless the call is in place */
    struct scalar scale;
    enum array from, to;
    /* The sequences along the axis, and one or two of their loops as the lanes. */
    struct view source, destination;
    int64_t nominal_stride;
    int uniform_sequences;    /* as in `struct storage` */
    int64_t padded_count;     /* what the source is zero-padded to */
    int64_t lanes, stack;     /* as in a sweep */
    const struct loop *loops; /* the other loops, innermost first */
    int loop_count;
    int64_t repeats; /* the product of their counts */
    int64_t footprint;
    double cost;
    double lane_cost; /* for each sequence, of its choice of lanes */
};

/* Chooses the step's layout, recipe and lanes, given its kind, views and loops, which it may
 * reorder and keeps. */
sangi_status step_choose(struct step *step, struct problem problem, struct loop *loops, int count,
                         struct arena *arena);

/* The part of that which chooses the lanes. */
void step_lay_out(struct step *step, struct loop *loops, int count);

/* How many elements of the destination the transform itself gives. */
static inline int64_t results_of(const struct step *step) {
    return step->mirrors ? step->destination.count / 2 + 1 : step->destination.count;
}

static inline bool is_plain_columns(const struct view *view, const struct kernels *kernels) {
    return view->lane_stride == 2 * kernels->real_bytes && view->parts == 2 &&
           view->format == NATIVE_REAL && lies_in_columns(view);
}

#endif
