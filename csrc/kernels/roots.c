/* Roots of unity, good to about half a unit in the last place, without calling sin or cos.
 *
 * The exponent is reduced, in integers, to the nearest of CIRCLE_POINTS tabulated angles. The
 * small angle that remains goes through a short series, and its effect is added to the tabulated
 * root's rounding error before the one rounding that counts.
 */
#include <float.h>

#include "kernels/build.h"

#if PRECISION <= 64
typedef double wide;
#define SERIES_TERMS (PRECISION == 32 ? 2 : 3)
#else
typedef long double wide;
#define SERIES_TERMS (LDBL_MANT_DIG > 64 ? 7 : 4)
#endif

#include "circle.h"

/* The series goes over whole groups, a loop that compilers vectorise by themselves. */
enum { GROUP = LANES < 8 ? LANES : 8, BATCH = 64 };

/* Tabulated roots and the angles to turn them by; then the results. */
struct batch {
    wide cosine[BATCH], sine[BATCH], cosine_error[BATCH], sine_error[BATCH], angle[BATCH];
};

INLINE void turn(struct batch *batch, int64_t i) {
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
    const wide c = batch->cosine[i] + batch->cosine_error[i],
               s = batch->sine[i] + batch->sine_error[i];
    batch->cosine[i] += batch->cosine_error[i] + (c * cosine_excess - s * small_sine);
    batch->sine[i] += batch->sine_error[i] + (s * cosine_excess + c * small_sine);
}

INLINE int64_t add_modulo(int64_t a, int64_t b, int64_t order) {
    return a + b >= order ? a + b - order : a + b;
}

INLINE void put_part(real *address, real number, unsigned options) {
    if (options & PLAIN_ROOTS) {
        *address = number;
    } else {
        store_root(address, number);
    }
}

void OWN(roots)(const struct progression *exponents, const struct placement *placement) {
    const struct progression own = *exponents;
    const struct placement to = *placement;
    const double points_per_unit = CIRCLE_POINTS / (double)own.order;
    const wide radians = (wide)(TWO_PI / CIRCLE_POINTS) / (wide)own.order;
    int64_t exponent = own.first, step = own.step;
    const wide bias = to.options & AVERAGED_ROOTS ? 0.5 : 0, gain = 1 - bias;
    struct batch batch;
    real *start = to.data;
    for (int64_t done = 0; done < own.count; done += BATCH) {
        const int64_t count = own.count - done < BATCH ? own.count - done : BATCH;
        for (int64_t i = 0; i < ((count + GROUP - 1) & -GROUP); i++) {
            const int64_t point = (int64_t)((double)exponent * points_per_unit + 0.5);
            batch.cosine[i] = CIRCLE[point][0];
            batch.sine[i] = CIRCLE[point][1];
            batch.cosine_error[i] = CIRCLE[point][2];
            batch.sine_error[i] = CIRCLE[point][3];
            batch.angle[i] = (wide)(exponent * CIRCLE_POINTS - point * own.order) * radians;
            exponent = add_modulo(exponent, step, own.order);
            step = add_modulo(step, own.acceleration, own.order);
        }
        for (int64_t first = 0; first < count; first += GROUP) {
            for (int i = 0; i < GROUP; i++) {
                turn(&batch, first + i);
            }
        }
        for (int64_t first = 0; first < count; first += LANES, start += to.vector_step) {
            for (int lane = 0; lane < filled_lanes(count - first); lane++) {
                const int64_t i = first + (to.options & MIXED_ROOTS ? lane_element(lane) : lane);
                put_part(start + lane * to.step, (real)(bias + gain * batch.cosine[i]), to.options);
                put_part(start + lane * to.step + to.imaginary, (real)(-gain * batch.sine[i]), to.options);
            }
        }
    }
}
