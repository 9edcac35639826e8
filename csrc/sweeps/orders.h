/* ACROSS, the cosine and sine transforms of types 2 and 3 work in place, and leave Makhoul's
 * permutations to the loading and storing of their tiles. */
#ifndef SANGI_SWEEPS_ORDERS_H
#define SANGI_SWEEPS_ORDERS_H

#include "sweeps/transform.h"

struct orders {
    struct order input, output;
};

/* `position` is where the transform within leaves its pairs, or NULL for natural order. */
bool build_cosine_orders(struct transform *transform, const uint32_t *position,
                         struct arena *arena);

static inline struct orders orders_of(const struct transform *transform, sangi_kind kind) {
    return transform->orders ? transform->orders[kind - SANGI_DCT2]
                             : (struct orders){{NULL, false}, {NULL, false}};
}

#endif
