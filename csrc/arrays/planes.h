/* The node that runs the first two steps plane by plane, so that the second finds its data in the
 * cache. */
#ifndef SANGI_ARRAYS_PLANES_H
#define SANGI_ARRAYS_PLANES_H

#include "arrays/step.h"

/* The list starts with the nodes of those two steps, of which the second works in place. If they
 * gain by it, one node takes the place of the whole list. False when out of memory. */
bool group_by_planes(const struct node **list, const struct step *steps, struct arena *arena);

#endif
