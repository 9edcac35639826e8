/* A plan: the steps, one for each transformed axis, that take an input array to its output. */
#ifndef SANGI_DRIVER_PLAN_H
#define SANGI_DRIVER_PLAN_H

#include "driver/cache.h"
#include "driver/mirror.h"
#include "driver/schedule.h"

/* Shorter rows are slow to fetch in any order but their own. */
enum { LONG_ROW_BYTES = 2000 };

enum array { INPUT, OUTPUT, TEMPORARY };

/* A dimension that a step repeats over. */
struct loop {
    int64_t count, source_step, destination_step;
    int64_t nominal_step; /* of the destination, as in `struct storage` */
};

/* A schedule depends on the tables, so a plan that borrows them learns it at its first run. */
struct ready_schedule {
    atomic written, claims;
    struct schedule schedule;
};

struct step {
    const struct recipe *recipe;
    struct entry *entry;
    const struct transform *transform; /* NULL if borrowed at each execution */
    struct ready_schedule *ready;      /* for one worker: between two arrays, and in place */
    sangi_kind kind;
    bool orthogonalize;
    bool mirrors;    /* it writes the upper half of the spectrum of real input too */
    bool is_packed;  /* its spectrum is n reals, as in `struct storage` */
    bool is_untiled; /* as in a sweep, unless the call is in place */
    struct scalar scale;
    enum array from, to;
    /* The sequences along the axis, and one or two of their loops as the lanes. */
    struct strip source, destination;
    int64_t nominal_step;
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

struct sangi_plan {
    struct arena arena; /* holds the plan itself too */
    const struct kernels *kernels;
    struct step *steps;
    int step_count;           /* 0 for an empty batch */
    struct loop *first_loops; /* of the first step, one for each other dimension */
    int first_loop_count;
    const struct step *scrambling; /* if any: replaces the first, unless the call is in place */
    bool may_be_in_place, is_worth_sharing;
    bool is_one_call; /* a single step on one thread, with no loop around its lanes */
    double cost;
    int64_t temporary_bytes;
    const struct mirror *mirror; /* if any: follows the steps */
};

/* Chooses the step's layout, recipe and lanes, given its kind, strips and loops, which it may
 * reorder and keeps. */
sangi_status step_choose(struct step *step, struct problem problem, struct loop *loops, int count,
                         struct arena *arena);

/* The part of that which chooses the lanes. */
void step_lay_out(struct step *step, struct loop *loops, int count);

/* Lets those steps of a complete plan run untiled that can. Returns false when out of memory. */
bool choose_untiled(sangi_plan *plan);

/* How many elements of the destination the transform itself gives. */
static inline int64_t results_of(const struct step *step) {
    return step->mirrors ? step->destination.count / 2 + 1 : step->destination.count;
}

static inline const struct step *step_to_run(const sangi_plan *plan, int i, bool in_place) {
    return i == 0 && !in_place && plan->scrambling ? plan->scrambling : &plan->steps[i];
}

#endif
