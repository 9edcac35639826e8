/* Whether the first kernel of a transform loads its tiles itself, and whether the last stores them.
 */
#ifndef SANGI_PLANNER_ENDS_H
#define SANGI_PLANNER_ENDS_H

#include "planner/schedule.h"

/* How many rows of the columns each of those kernels takes at once. 0 leaves that side to a copy.
 */
struct end_rows {
    int64_t source, destination;
};

struct end_rows choose_ends(const struct sweep *sweep, const struct recipe *recipe);

#endif
