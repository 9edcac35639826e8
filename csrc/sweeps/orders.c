#include "sweeps/orders.h"

enum { TABLES = 8 };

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
    uint32_t *tables = arena_allocate(arena, TABLES * n * (int64_t)sizeof *tables);
    if (!orders || !tables) {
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
    orders[0] = (struct orders){{cosine_2, false}, {cosine_2 + n, false}};
    orders[SANGI_DCT3 - SANGI_DCT2] = (struct orders){{cosine_3, false}, {cosine_3 + n, false}};
    orders[SANGI_DST2 - SANGI_DCT2] = (struct orders){{sine_2, true}, {sine_2 + n, false}};
    orders[SANGI_DST3 - SANGI_DCT2] = (struct orders){{sine_3, false}, {sine_3 + n, true}};
    transform->orders = orders;
    return true;
}

void stack_channels(uint32_t *place, const struct view *view, const struct tiles *tile,
                    int64_t channels, int64_t tile_vectors) {
    const int parts = view->parts;
    for (int64_t k = 0; k < view->count; k++, place += channels * parts) {
        const bool is_image = tile->period && 2 * k > tile->period;
        for (int part = 0; part < parts; part++) {
            const int64_t i = (is_image ? tile->period - k : k) * parts + part;
            const uint32_t first =
                tile->order.place ? tile->order.place[i]
                                  : moved(tile->position, i) | (is_image && part ? NEGATED : 0);
            for (int64_t channel = 0; channel < channels; channel++) {
                place[channel * parts + part] = first + (uint32_t)(channel * tile_vectors);
            }
        }
    }
}

const uint32_t *pack_bins(uint32_t *place, int64_t count, const uint32_t *position) {
    for (int64_t i = 0; i < count; i++) {
        place[i] = moved(position, i + (i > 0));
    }
    return place;
}

const uint32_t *place_pairs(uint32_t *place, int64_t count, const uint32_t *position) {
    for (int64_t i = 0; i < 2 * count; i++) {
        place[i] = moved(position, i);
    }
    return place;
}
