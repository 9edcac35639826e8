/* Extending a signal beyond its ends, for direct sums and for frames. */
#ifndef SANGI_SIGNAL_BOUNDARY_H
#define SANGI_SIGNAL_BOUNDARY_H

#include "kernels/view.h"
#include "system/memory.h"

/* Python uses these names too, where the underscore marks them as private.
 * NOLINTBEGIN(bugprone-reserved-identifier) */
/* cffi: begin */
enum boundary {
    _FILLED,    /* k k | a b c | k k, for a constant k */
    _WRAPPED,   /* b c | a b c | a b */
    _REFLECTED, /* b a | a b c | c b */
    _EDGE,      /* a a | a b c | c c */
    _EVEN,      /* c b | a b c | b a */
    _ODD,       /* as _EVEN, but the caller subtracts each sample from twice the nearest end */
    _ZEROS = 0  /* _FILLED, with k = 0 */
};
/* cffi: end */
/* NOLINTEND(bugprone-reserved-identifier) */

/* Returns the longest run of the extended signal that starts at sample `index`, has at most `most`
 * samples, and has one stride in memory. A run that starts outside the signal does not enter it.
 * The run's data is NULL if it consists of the constant of _FILLED. */
static inline struct view extended_run(struct view signal, enum boundary boundary, int64_t index,
                                       int64_t most) {
    const int64_t n = signal.count;
    int64_t count = n - index, direction = 1;
    if (index < 0 || index >= n) {
        if (boundary == _FILLED || boundary == _EDGE) {
            count = index < 0 ? -index : most;
            index = index < 0 ? 0 : n - 1;
            direction = 0;
        } else {
            const int repeats_end = boundary == _REFLECTED;
            const int64_t period = larger(1, boundary == _WRAPPED ? n : 2 * (n - 1 + repeats_end));
            const int64_t phase = (index % period + period) % period;
            count = (phase < n ? n : period) - phase;
            index = phase < n ? phase : count - repeats_end;
            direction = phase < n ? 1 : -1;
        }
    }
    signal.data = direction || boundary == _EDGE ? signal.data + index * signal.stride : NULL;
    signal.count = smaller(count, most);
    signal.stride *= direction;
    return signal;
}

#endif
