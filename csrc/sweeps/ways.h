/* The list of the ways to run a sweep. */
#ifndef SANGI_SWEEPS_WAYS_H
#define SANGI_SWEEPS_WAYS_H

#include "sweeps/sweep.h"

/* The first that applies. Each layout has one that always does. */
const struct way *choose_way(const struct sweep *sweep);

#endif
