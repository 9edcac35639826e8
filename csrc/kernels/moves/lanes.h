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
    bool is_even; /* all lie in one group of channels */
};

struct walk {
    char *data;
    int64_t channel, left;
};

/* Tiles can be skipped only where there are no channels. */
INLINE struct walk start_walk(const struct view *view, int64_t skipped, int64_t lanes) {
    return (struct walk){(char *)beyond(view->data, skipped * LANES * view->pitch),
                         view->first_channel, lanes - skipped * LANES};
}

INLINE struct lanes next_lanes(const struct view *view, struct walk *walk) {
    struct lanes lanes = {.data = walk->data, .count = filled_lanes(walk->left), .is_even = true};
    const int64_t jump = view->group_stride - view->channels * view->pitch;
    int64_t offset = 0;
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        lanes.offset[i] = i < lanes.count ? offset : lanes.offset[i ? i - 1 : 0];
        offset += view->pitch;
        if (++walk->channel == view->channels) {
            walk->channel = 0;
            offset += jump;
            lanes.is_even &= i + 1 >= lanes.count;
        }
    }
    walk->left -= LANES;
    walk->data = (char *)beyond(walk->data, offset);
    return lanes;
}

/* For transposing rows of that many reals, square by square. */
INLINE struct pace pace_of_squares(struct lookahead *lookahead, int64_t reals) {
    return take_pace(lookahead, vectors_for(reals - FEW_REALS, LANES), LANES * VECTOR_BYTES);
}

/* The usual tile, which is full and needs no walk. */
INLINE struct lanes even_lanes(char *data, int64_t pitch) {
    struct lanes lanes = {.data = data, .count = LANES, .is_even = true};
    UNROLLED
    for (int i = 0; i < LANES; i++) {
        lanes.offset[i] = i * pitch;
    }
    return lanes;
}

#endif
