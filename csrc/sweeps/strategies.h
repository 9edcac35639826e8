/* The list of the strategies for a sweep. */
#ifndef SANGI_SWEEPS_STRATEGIES_H
#define SANGI_SWEEPS_STRATEGIES_H

#include "sweeps/sweep.h"

/* The one that the sweep has been given, or else the first that applies. Each layout has one that
 * always does. */
const struct strategy *choose_strategy(const struct sweep *sweep);

#endif
