/* Roots of unity, good to about half a unit in the last place, without calling sin or cos.
 *
 * The exponent is reduced, in integers, to the nearest of CIRCLE_POINTS tabulated angles. The
 * small angle that remains goes through a short series, and its effect is added to the tabulated
 * root's rounding error before the one rounding that counts.
 *
 * Their powers are products, a vector at a time, of numbers with twice the digits.
 */
#include <float.h>

#include "kernels/roots.h"

#include "kernels/build.h"

#if PRECISION <= 64
typedef double wide;
#define WIDE_DIGITS DBL_MANT_DIG
#define SERIES_TERMS (PRECISION == 32 ? 2 : 3)
#else
typedef long double wide;
#define WIDE_DIGITS LDBL_MANT_DIG
#define SERIES_TERMS (LDBL_MANT_DIG > 64 ? 7 : 4)
#endif

#include "circle.h"

/* Loops go over whole vectors, which compilers vectorise by themselves. */
enum { BATCH = 64 };

/* Each root is a high part plus a low one, which at first leaves out the rotation by `angle`. */
struct batch {
    wide cosine[BATCH], sine[BATCH], cosine_low[BATCH], sine_low[BATCH], angle[BATCH];
};

INLINE void rotate(struct batch *batch, int64_t i) {
    // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): whole groups are filled
    const wide angle = batch->angle[i];
    const wide square = angle * angle;
    wide cosine_excess = 0, sine_excess = 0; /* cos(angle) - 1 and sin(angle) / angle - 1 */
    UNROLLED
    for (int term = 2 * SERIES_TERMS; term > 0; term -= 2) {
        cosine_excess = (1 + cosine_excess) * square * ((wide)-1 / (wide)(term * (term - 1)));
        sine_excess = (1 + sine_excess) * square * ((wide)-1 / (wide)(term * (term + 1)));
    }
    const wide small_sine = angle + angle * sine_excess;
    const wide c = batch->cosine[i] + batch->cosine_low[i], s = batch->sine[i] + batch->sine_low[i];
    batch->cosine_low[i] += c * cosine_excess - s * small_sine;
    batch->sine_low[i] += s * cosine_excess + c * small_sine;
}

INLINE int64_t add_modulo(int64_t a, int64_t b, int64_t order) {
    return a + b >= order ? a + b - order : a + b;
}

/* Takes `count` roots, which are whole vectors, off the front of a progression. */
static void take_batch(struct progression *exponents, int64_t count, unsigned options,
                       struct batch *batch) {
    struct progression own = *exponents;
    const double points_per_unit = CIRCLE_POINTS / (double)own.order;
    const wide radians = (wide)(TWO_PI / CIRCLE_POINTS) / (wide)own.order;
    const bool mixed = options & MIXED_ROOTS;
    int lane_of[LANES];
    UNROLLED
    for (int lane = 0; lane < LANES; lane++) {
        lane_of[lane_element(lane)] = options & REVERSED_ROOTS ? LANES - 1 - lane : lane;
    }
    for (int64_t next = 0; next < count; next++) {
        const int64_t i = mixed ? (next & -LANES) + lane_of[next & (LANES - 1)] : next;
        const int64_t point = (int64_t)((double)own.first * points_per_unit + 0.5);
        batch->cosine[i] = CIRCLE[point][0];
        batch->sine[i] = CIRCLE[point][1];
        batch->cosine_low[i] = CIRCLE[point][2];
        batch->sine_low[i] = CIRCLE[point][3];
        batch->angle[i] = (wide)(own.first * CIRCLE_POINTS - point * own.order) * radians;
        own.first = add_modulo(own.first, own.stride, own.order);
        own.stride = add_modulo(own.stride, own.acceleration, own.order);
    }
    for (int64_t first = 0; first < count; first += LANES) {
        for (int i = 0; i < LANES; i++) {
            rotate(batch, first + i);
        }
    }
    *exponents = own;
}

/* Adding this and taking it away leaves a number below 1 with half of its digits. Products of two
 * such, and their sums, are exact. */
#define SHIFT ((wide)1.5 * (wide)((int64_t)1 << (WIDE_DIGITS / 2 + 2)))

INLINE void split(wide high, wide low, wide *new_high, wide *new_low) {
    const wide shifted = (high + low) + SHIFT;
    *new_high = shifted - SHIFT;
    *new_low = (high - *new_high) + low;
}

INLINE void multiply(struct batch *restrict power, const struct batch *restrict base, int64_t i) {
    const wide c = power->cosine[i], s = power->sine[i];
    if (PRECISION == 32) { /* which has digits to spare, and so no low parts */
        power->cosine[i] = c * base->cosine[i] - s * base->sine[i];
        power->sine[i] = s * base->cosine[i] + c * base->sine[i];
        return;
    }
    const wide c_low = power->cosine_low[i], s_low = power->sine_low[i];
    const wide cosine = base->cosine[i] + base->cosine_low[i];
    const wide sine = base->sine[i] + base->sine_low[i];
    split(c * base->cosine[i] - s * base->sine[i],
          (c * base->cosine_low[i] + c_low * cosine) - (s * base->sine_low[i] + s_low * sine),
          &power->cosine[i], &power->cosine_low[i]);
    split(s * base->cosine[i] + c * base->sine[i],
          (s * base->cosine_low[i] + s_low * cosine) + (c * base->sine_low[i] + c_low * sine),
          &power->sine[i], &power->sine_low[i]);
}

INLINE void prepare_part(wide *high, wide *low, wide *power_high, wide *power_low) {
    if (PRECISION == 32) {
        *high += *low;
        *low = 0;
    } else {
        split(*high, *low, high, low);
    }
    *power_high = *high;
    *power_low = *low;
}

INLINE void put_part(real *address, real number, unsigned options) {
    if (options & PLAIN_ROOTS) {
        *address = number;
    } else {
        store_root(address, number);
    }
}

/* A power that should be zero is made so. No other part of a root comes near this small. */
INLINE wide joined(wide high, wide low) {
    const wide sum = high + low, square = sum * sum;
    return square > 0x1p-90 ? sum : 0;
}

INLINE void put_interleaved(const real *re, const real *im, int count, const struct placement *to,
                            real *start) {
    split_complex halves[2];
    vector_zip(vector_load(re), vector_load(re), &halves[0].re, &halves[1].re);
    vector_zip(vector_subtract(vector_zero(), vector_load(im)), vector_load(im), &halves[0].im,
               &halves[1].im);
    split_store((char *)start, halves[0]);
    if (2 * count > LANES) {
        split_store((char *)(start + to->vector_stride / 2), halves[1]);
    }
}

static void put_batch(const struct batch *batch, int64_t count, const struct placement *placement,
                      real *start) {
    const struct placement to = *placement;
    const wide bias = to.options & AVERAGED_ROOTS ? 0.5 : 0, gain = 1 - bias;
    for (int64_t first = 0; first < count; first += LANES) {
        real re[LANES], im[LANES], *part = start + first / LANES * to.vector_stride;
        for (int i = 0; i < LANES; i++) {
            re[i] = (real)(bias +
                           gain * joined(batch->cosine[first + i], batch->cosine_low[first + i]));
            im[i] = (real)(-gain * joined(batch->sine[first + i], batch->sine_low[first + i]));
        }
        if (LANES > 1 && to.options & INTERLEAVED_ROOTS) {
            put_interleaved(re, im, filled_lanes(count - first), &to, part);
            continue;
        }
        if (LANES > 1 && first + LANES <= count && to.stride == 1) {
            vector_store(part, vector_load(re));
            vector_store(part + to.imaginary, vector_load(im));
            continue;
        }
        for (int lane = 0; lane < filled_lanes(count - first); lane++) {
            put_part(part + lane * to.stride, re[lane], to.options);
            put_part(part + lane * to.stride + to.imaginary, im[lane], to.options);
        }
    }
}

static void put_powers(struct batch *base, int64_t count, const struct placement *to, real *start) {
    struct batch power;
    for (int64_t first = 0; first < count; first += LANES) {
        for (int64_t i = first, lane = 0; lane < LANES; i++, lane++) {
            prepare_part(base->cosine + i, base->cosine_low + i, power.cosine + i,
                         power.cosine_low + i);
            prepare_part(base->sine + i, base->sine_low + i, power.sine + i, power.sine_low + i);
        }
    }
    for (int64_t k = 1; k <= to->powers; k++) {
        for (int64_t first = 0; first < count; first += LANES) {
            for (int i = 0; i < LANES; i++) {
                multiply(&power, base, first + i);
            }
        }
        put_batch(&power, count, to, start + k * to->power_stride);
    }
}

void OWN(roots)(const struct progression *exponents, const struct placement *placement) {
    struct progression own = *exponents;
    for (int64_t done = 0; done < own.count; done += BATCH) {
        const int64_t count = own.count - done < BATCH ? own.count - done : BATCH;
        real *start = (real *)placement->data + done / LANES * placement->vector_stride;
        struct batch batch;
        take_batch(&own, (count + LANES - 1) & -LANES, placement->options, &batch);
        put_batch(&batch, count, placement, start);
        if (placement->powers) {
            put_powers(&batch, count, placement, start);
        }
    }
}
