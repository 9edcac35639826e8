/* Finding the lanes of a view in memory, one tile after another. */
#ifndef SANGI_KERNELS_MOVES_LANES_H
#define SANGI_KERNELS_MOVES_LANES_H

#include "kernels/moves/exports.h"

/* Up to this many reals of a row, moving them singly beats a transposition. */
enum { FEW_REALS = LANES > 4 ? 2 : LANES / 2 };

struct lanes {
    char *data;            /* of the first lane */
    int64_t offset[LANES]; /* from there; past the last lane, that one's again */
    int count;
};

/* Those of one tile, when that many sequences are left. */
INLINE struct lanes lanes_of(char *data, int64_t pitch, int64_t left) {
    struct lanes lanes = {.data = data, .count = filled_lanes(left)};
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        lanes.offset[i] = (i < lanes.count ? i : lanes.count - 1) * pitch;
    }
    return lanes;
}

/* For transposing rows of that many reals, square by square. */
INLINE struct pace pace_of_squares(struct lookahead *lookahead, int64_t reals) {
    return take_pace(lookahead, vectors_for(reals - FEW_REALS, LANES), LANES * VECTOR_BYTES);
}

#endif
