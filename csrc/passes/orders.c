#include "passes/orders.h"

uint32_t *allocate_orders(struct transform *transform, int64_t places, struct arena *arena) {
    transform->orders = arena_allocate_zeros(arena, (SANGI_STEREO + 1) * sizeof(struct orders));
    return transform->orders ? arena_allocate(arena, places * (int64_t)sizeof(uint32_t)) : NULL;
}

/* Terms k and n - k make complex element k. Term n / 2 takes the idle half of element 0. */
static int64_t paired(int64_t n, int64_t k) {
    return 2 * k < n ? 2 * k : 2 * k == n ? 1 : 2 * (n - k) + 1;
}

bool build_cosine_orders(struct transform *transform, const uint32_t *position,
                         struct arena *arena) {
    const int64_t n = transform->length;
    uint32_t *tables = allocate_orders(transform, 8 * n, arena);
    if (!tables) {
        return false;
    }
    uint32_t *cosine_2 = tables, *cosine_3 = tables + 2 * n; /* inputs, and then outputs */
    uint32_t *sine_2 = tables + 4 * n, *sine_3 = tables + 6 * n;
    for (int64_t i = 0; i < n; i++) {
        const int64_t folded = i % 2 ? n - 1 - i / 2 : i / 2;
        const uint32_t sign = i % 2 ? NEGATED : 0;
        cosine_2[i] = (uint32_t)folded;
        cosine_2[n + i] = sine_2[2 * n - 1 - i] = moved(position, paired(n, i));
        cosine_3[i] = sine_3[n - 1 - i] = (uint32_t)(n % 2 ? i : paired(n, i));
        cosine_3[n + i] = moved(position, n % 2 ? paired(n, folded) : folded);
        sine_2[i] = cosine_2[i] | sign;
        sine_3[n + i] = cosine_3[n + i] | sign;
    }
    struct orders *orders = transform->orders;
    orders[SANGI_DCT2] = (struct orders){{cosine_2, false}, {cosine_2 + n, false}};
    orders[SANGI_DCT3] = (struct orders){{cosine_3, false}, {cosine_3 + n, false}};
    orders[SANGI_DST2] = (struct orders){{sine_2, true}, {sine_2 + n, false}};
    orders[SANGI_DST3] = (struct orders){{sine_3, false}, {sine_3 + n, true}};
    return true;
}
