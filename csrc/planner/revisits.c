/* The members of a loop with a short stride share their cache lines. The loops that run within it
 * may evict those lines before the next member's turn.
 *
 * Take the rows of a matrix of 4,096 x 540 floats in Fortran's order. Sixteen neighbouring rows
 * share 540 lines. Taken in order, they find those lines in the cache. Taken in digit-reversed
 * order, they are far apart in time, and each line is fetched 16 times. */
#include "planner/revisits.h"

#include <math.h>

#include "planner/costs.h"
#include "planner/thresholds.h"

enum { FEW_SEQUENCES = 2 }; /* so few are moved together with those that share their lines */

/* What the loops so far cover of one array. */
struct cover {
    double lines;
    int64_t sequences;
    int64_t grain;   /* the finest stride, up to a line */
    int64_t strides; /* all their bits; lines that are a large power of two apart share few sets */
    double revisits; /* lines for each sequence */
};

static struct cover cover_of(const struct machine *machine, const struct view *view) {
    const int64_t stride = magnitude(view->stride);
    return (struct cover){lines_of(view), 1, smaller(stride, CACHE_LINE),
                          stride | way_bytes(machine->level2), 0};
}

static void add_loop(const struct machine *machine, struct cover *cover, int64_t count,
                     int64_t stride) {
    const bool shares_lines = stride < cover->grain;
    const int64_t room_of_line = larger(CACHE_LINE, cover->strides & -cover->strides);
    if (shares_lines && cover->sequences > FEW_SEQUENCES &&
        cover->lines * (double)room_of_line > (double)level2_room(machine)) {
        const double sharers = (double)smaller(count, cover->grain / larger(1, stride));
        cover->revisits =
            fmax(cover->revisits, cover->lines / (double)cover->sequences * (1 - 1 / sharers));
    }
    const int64_t unit = shares_lines ? cover->grain : CACHE_LINE;
    cover->lines *= fmax(1, (double)count * (double)smaller(stride, unit) / (double)unit);
    cover->sequences *= count;
    cover->grain = smaller(cover->grain, stride);
    cover->strides |= stride;
}

static void add_to_both(const struct machine *machine, struct cover covers[2],
                        const struct loop *loop) {
    add_loop(machine, &covers[0], loop->count, magnitude(loop->source_stride));
    add_loop(machine, &covers[1], loop->count, magnitude(loop->destination_stride));
}

double revisit_cost(const struct machine *machine, const struct view *source,
                    const struct view *destination, const struct loop *loops, int count, int inner,
                    int outer) {
    if (count == 1) { /* the usual case, which a first call should not spend time on */
        return 0;
    }
    struct cover covers[] = {cover_of(machine, source), cover_of(machine, destination)};
    add_to_both(machine, covers, &loops[inner]);
    if (outer != inner) {
        add_to_both(machine, covers, &loops[outer]);
    }
    for (int i = 0; i < count; i++) {
        if (i != inner && i != outer) {
            add_to_both(machine, covers, &loops[i]);
        }
    }
    return COST_REVISIT * (covers[0].revisits + covers[1].revisits);
}
