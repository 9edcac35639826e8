/* Giving a lookahead its next memory to prefetch. */
#ifndef SANGI_SWEEPS_AIM_H
#define SANGI_SWEEPS_AIM_H

#include "kernels/lookahead.h"

/* Its two areas, each from an address of its own. An area is left out if that is NULL. */
void aim(struct lookahead *lookahead, const struct area areas[2], const char *first,
         const char *second);

#endif
