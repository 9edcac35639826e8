/* Nested loops over strided memory: the one description of a batch, and its iterator. */
#ifndef SANGI_PLANNER_LOOPS_H
#define SANGI_PLANNER_LOOPS_H

#include <stdint.h>

/* cffi: begin */
/* One dimension of up to three arrays, with the stride of each in bytes. A list of loops has the
 * innermost first. */
struct loop {
    int64_t count, strides[3];
};
/* cffi: end */

/* A transform's strides. The planner goes by the nominal one: see `struct storage`. */
enum { SOURCE, DESTINATION, NOMINAL };

/* The bytes from the first iteration of a list of loops to that one, in one of the arrays. */
static inline int64_t loop_offset(const struct loop *loop, int64_t iteration, int array) {
    int64_t offset = 0;
    for (; iteration; iteration /= loop++->count) {
        offset += iteration % loop->count * loop->strides[array];
    }
    return offset;
}

int64_t count_iterations(const struct loop *loops, int rank);

/* Writes the loops that run more than once, sorted by their stride in the destination, and returns
 * their number. With none, it writes one that runs once. */
int sort_loops(const struct loop *given, int rank, struct loop *sorted);

/* The same, but loops that continue each other in both source and destination become one. */
int simplify_loops(const struct loop *given, int rank, struct loop *simple);

#endif
