/* What a lookahead is to prefetch. */
#ifndef SANGI_PLANNER_AREAS_H
#define SANGI_PLANNER_AREAS_H

#include "kernels/common.h"

/* The memory of that many sequences, from the start of the first. It is empty if they leave cache
 * lines untouched between them. */
struct area area_of(const struct view *view, int64_t sequences, int64_t real_bytes);

#endif
