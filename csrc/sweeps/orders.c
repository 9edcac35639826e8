#include "sweeps/orders.h"

enum { TABLES = 6 };

static uint32_t moved(const uint32_t *position, int64_t i) {
    return (uint32_t)(position ? 2 * (int64_t)position[i >> 1] + (i & 1) : i);
}

/* Terms k and n - k make pair k. Term n / 2 takes the idle half of pair 0. */
static int64_t paired(int64_t n, int64_t k) {
    return 2 * k < n ? 2 * k : 2 * k == n ? 1 : 2 * (n - k) + 1;
}

bool build_cosine_orders(struct transform *transform, const uint32_t *position,
                         struct arena *arena) {
    const int64_t n = transform->length;
    struct orders *orders = arena_allocate(arena, (SANGI_DST3 - SANGI_DCT2 + 1) * sizeof *orders);
    uint32_t *samples_in = arena_allocate(arena, TABLES * n * (int64_t)sizeof *samples_in);
    if (!orders || !samples_in) {
        return false;
    }
    uint32_t *samples_out = samples_in + n, *cosines_in = samples_out + n,
             *cosines_out = cosines_in + n, *sines_in = cosines_out + n, *sines_out = sines_in + n;
    for (int64_t i = 0; i < n; i++) {
        const int64_t folded = i % 2 ? n - 1 - i / 2 : i / 2;
        samples_in[i] = (uint32_t)folded;
        samples_out[i] = moved(position, n % 2 ? paired(n, folded) : folded);
        cosines_in[i] = sines_in[n - 1 - i] = (uint32_t)(n % 2 ? i : paired(n, i));
        cosines_out[i] = sines_out[n - 1 - i] = moved(position, paired(n, i));
    }
    orders[0] = (struct orders){{samples_in, false}, {cosines_out, false}};
    orders[SANGI_DCT3 - SANGI_DCT2] = (struct orders){{cosines_in, false}, {samples_out, false}};
    orders[SANGI_DST2 - SANGI_DCT2] = (struct orders){{samples_in, true}, {sines_out, false}};
    orders[SANGI_DST3 - SANGI_DCT2] = (struct orders){{sines_in, false}, {samples_out, true}};
    transform->orders = orders;
    return true;
}
