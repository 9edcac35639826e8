/* Giving a lookahead its next memory to prefetch. */
#ifndef SANGI_SWEEPS_LOOKAHEAD_H
#define SANGI_SWEEPS_LOOKAHEAD_H

#include "kernels/kernels.h"

/* The memory of that many sequences, from the start of the first. It is empty if they leave cache
 * lines untouched between them. */
struct area area_of(const struct view *view, int64_t sequences, int64_t real_bytes);

/* Its two areas, each from an address of its own. An area is left out if that is NULL. */
void aim(struct lookahead *lookahead, const struct area areas[2], const char *first,
         const char *second);

#endif
