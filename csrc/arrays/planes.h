/* The node that runs the first two steps plane by plane, so that the second finds its data in the
 * cache. */
#ifndef SANGI_ARRAYS_PLANES_H
#define SANGI_ARRAYS_PLANES_H

#include "arrays/step.h"

/* For two steps, of which the second works in place. If they gain by it, this puts one node for
 * both at the head of the list, and otherwise it leaves the list alone. False when out of memory.
 */
bool prepend_planes(const struct node **list, const struct step *steps, struct arena *arena);

#endif
