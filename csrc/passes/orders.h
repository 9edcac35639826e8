/* Permutations that are left to the loading and storing of tiles. */
#ifndef SANGI_PASSES_ORDERS_H
#define SANGI_PASSES_ORDERS_H

#include "passes/transform.h"

struct orders {
    struct order input, output;
};

/* Where real i lies, if complex element k lies at `position[k]`. NULL is natural order. */
static inline uint32_t moved(const uint32_t *position, int64_t i) {
    return (uint32_t)(position ? 2 * (int64_t)position[i >> 1] + (i & 1) : i);
}

/* Gives the transform an empty order for each kind, and returns room for that many places. NULL
 * when out of memory. */
uint32_t *allocate_orders(struct transform *transform, int64_t places, struct arena *arena);

/* Makhoul's, so that the cosine and sine transforms of types 2 and 3 can work in place.
 * `position` is where the transform within leaves its complex elements, or NULL for natural order.
 */
bool build_cosine_orders(struct transform *transform, const uint32_t *position,
                         struct arena *arena);

static inline struct orders orders_of(const struct transform *transform, sangi_kind kind) {
    return transform->orders ? transform->orders[kind]
                             : (struct orders){{NULL, false}, {NULL, false}};
}

#endif
