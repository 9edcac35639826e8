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

enum { BATCH = 16 }; /* a multiple of any LANES; the series' loop is left to the vectoriser */

INLINE void turn(const wide *tabulated, wide angle, wide *cosine, wide *sine) {
    const wide square = angle * angle;
    wide cosine_excess = 0, sine_excess = 0; /* cos(angle) - 1 and sin(angle) / angle - 1 */
    UNROLLED
    for (int term = 2 * SERIES_TERMS; term > 0; term -= 2) {
        cosine_excess = (1 + cosine_excess) * square * ((wide)-1 / (wide)(term * (term - 1)));
        sine_excess = (1 + sine_excess) * square * ((wide)-1 / (wide)(term * (term + 1)));
    }
    const wide small_sine = angle + angle * sine_excess;
    const wide c = tabulated[0] + tabulated[2], s = tabulated[1] + tabulated[3];
    *cosine = tabulated[0] + (tabulated[2] + (c * cosine_excess - s * small_sine));
    *sine = tabulated[1] + (tabulated[3] + (s * cosine_excess + c * small_sine));
}

INLINE int64_t add_modulo(int64_t a, int64_t b, int64_t order) {
    return a + b >= order ? a + b - order : a + b;
}

void OWN(roots)(const struct progression *exponents, const struct placement *placement) {
    const struct progression own = *exponents;
    const struct placement to = *placement;
    const double points_per_unit = CIRCLE_POINTS / (double)own.order;
    const wide radians = (wide)(TWO_PI / CIRCLE_POINTS) / (wide)own.order;
    int64_t exponent = own.first, step = own.step;
    wide tabulated[BATCH][4] = {{0}}, angles[BATCH] = {0}, cosines[BATCH], sines[BATCH];
    for (int64_t done = 0; done < own.count; done += BATCH) {
        const int64_t count = own.count - done < BATCH ? own.count - done : BATCH;
        for (int64_t i = 0; i < count; i++) {
            const int64_t point = (int64_t)((double)exponent * points_per_unit + 0.5);
            memcpy(tabulated[i], CIRCLE[point], sizeof tabulated[i]);
            angles[i] = (wide)(exponent * CIRCLE_POINTS - point * own.order) * radians;
            exponent = add_modulo(exponent, step, own.order);
            step = add_modulo(step, own.acceleration, own.order);
        }
        for (int i = 0; i < BATCH; i++) {
            turn(tabulated[i], angles[i], &cosines[i], &sines[i]);
        }
        for (int64_t i = 0; i < count; i++) {
            real *root = (real *)to.data + (done + i) / LANES * to.vector_step + i % LANES * to.step;
            root[0] = (real)cosines[i];
            root[to.imaginary] = (real)-sines[i];
        }
    }
}
