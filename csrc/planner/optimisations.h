/* The optimisations that `make bench-ablation` switches off, one at a time. */
#ifndef SANGI_PLANNER_OPTIMISATIONS_H
#define SANGI_PLANNER_OPTIMISATIONS_H

#include "system/machine.h"

/* Python names these too, where they are private. NOLINTBEGIN(bugprone-reserved-identifier) */
/* cffi: begin */
enum optimisation {
    _BANDS,
    _COLUMN_PREFETCH,
    _OUT_OF_CACHE_ROWS,
    _FUSED_HERMITIAN_FILL,
    _FUSED_PASSES,
    _IN_PLACE_COLUMNS,
    _IN_PLACE_REAL_COLUMNS,
    _IN_PLACE_RADICES,
    _LONG_ROW_PREFETCH,
    _LOOKAHEAD,
    _PLANES,
    _STACKED_CHANNELS,
    _TILE_GROUPS,
    _TWO_LOOP_LANES
};
/* cffi: end */
/* NOLINTEND(bugprone-reserved-identifier) */

static inline bool uses(const struct machine *machine, enum optimisation optimisation) {
    return !(machine->disabled >> optimisation & 1);
}

#endif
