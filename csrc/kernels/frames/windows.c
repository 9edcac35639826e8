/* Cutting frames out of a signal, with their trend and window, and adding them back together.
 *
 * A frame is taken in steps of two vectors. A step has whole complex samples even with one lane, so
 * a constant for each part can be interleaved over it. It is held in a `split_complex`, whose
 * members are here just the first and the second vector. */
#include <math.h>

#include "kernels/frames/exports.h"
#include "kernels/moves/formats.h"
#include "system/threads.h"

enum { STEP = 2 * LANES, BLOCK = 16 * STEP, OFFSET_SHARE = 16 };
/* Workers share a frame of more reals than this. Its segments are the same for any number of them.
 */
enum { LONG_FRAME = 1 << 18, SEGMENTS = 64 };

/* Loads `count` reals, and zeros for the rest of a step. `count` is a constant for whole steps. */
INLINE split_complex step_load(const char *address, int64_t count) {
    if (count >= STEP) {
        return (split_complex){vector_load(address), vector_load(address + VECTOR_BYTES)};
    }
    return (split_complex){vector_load_first(address, filled_lanes(count)),
                           count > LANES
                               ? vector_load_first(address + VECTOR_BYTES, (int)count - LANES)
                               : vector_zero()};
}

/* The same, from real j on, of a frame whose format is a constant. */
INLINE split_complex load_samples(enum format format, const char *frame, int64_t j, int64_t count) {
    const int64_t bytes = format_bytes(format, REAL_BYTES);
    if (format == NATIVE_REAL) {
        return step_load(frame + j * bytes, count);
    }
    if (count >= STEP && fills_vectors(format)) {
        return (split_complex){take_vector(format, frame + j * bytes),
                               take_vector(format, frame + (j + LANES) * bytes)};
    }
    real reals[STEP] = {0};
    for (int64_t i = 0; i < count && i < STEP; i++) {
        move_number(format, frame + (j + i) * bytes, (char *)&reals[i]);
    }
    return split_load((const char *)reals);
}

INLINE void step_store(char *address, split_complex a, int64_t count) {
    if (count >= STEP) {
        split_store(address, a);
        return;
    }
    vector_store_first(address, a.re, filled_lanes(count));
    if (count > LANES) {
        vector_store_first(address + VECTOR_BYTES, a.im, (int)count - LANES);
    }
}

INLINE split_complex step_of(real number) {
    return (split_complex){vector_broadcast(number), vector_broadcast(number)};
}

INLINE split_complex step_multiply(split_complex a, split_complex b) {
    return split_scale(a, b.re, b.im);
}

INLINE split_complex step_multiply_add(split_complex a, split_complex b, split_complex c) {
    return (split_complex){vector_multiply_add(a.re, b.re, c.re),
                           vector_multiply_add(a.im, b.im, c.im)};
}

/* The sum of all the lanes, in each. */
INLINE vector spread_sum(vector a) {
    UNROLLED
    for (int lanes = LANES; lanes > 1; lanes /= 2) {
        vector even, odd;
        vector_unzip(a, a, &even, &odd);
        a = vector_add(even, odd);
    }
    return a;
}

/* The sum of each part, in all the places of that part. */
INLINE split_complex sum_of_parts(split_complex a, int parts) {
    if (parts == 1) {
        const vector sum = spread_sum(vector_add(a.re, a.im));
        return (split_complex){sum, sum};
    }
    a = deinterleave(a);
    return interleave((split_complex){spread_sum(a.re), spread_sum(a.im)});
}

/* What fitting a trend needs, for any frame of one call. Time counts samples from the middle of a
 * frame. */
struct time_axis {
    split_complex times, stride; /* of the first step, and from one step to the next */
    split_complex last;          /* 1 where the last step, if it is partial, has a real */
    split_complex mean_gain, slope_gain;
};

static struct time_axis time_axis_of(const struct taper *taper) {
    const double samples = (double)taper->length / taper->parts,
                 squares = samples * (samples * samples - 1) / 12;
    real times[STEP], last[STEP];
    for (int i = 0; i < STEP; i++) {
        const int sample = taper->parts == 1 ? i : i / 2;
        times[i] = (real)(sample - (samples - 1) / 2);
        last[i] = (real)(i < taper->length % STEP);
    }
    return (struct time_axis){split_load((const char *)times),
                              step_of((real)STEP / (real)taper->parts),
                              split_load((const char *)last), step_of((real)(1 / samples)),
                              step_of((real)(squares > 0 ? 1 / squares : 0))};
}

/* How frames are to be cut. The members are constants wherever this is inlined. */
struct variant {
    enum format format;
    int fitted;
    bool is_long; /* then the others need not be constants */
};

/* The trend is mean + slope time. */
struct trend {
    split_complex mean, slope;
};

/* Kahan's compensated sum. */
struct total {
    split_complex sum, excess;
};

INLINE void add_to(struct total *total, split_complex term) {
    term = split_subtract(term, total->excess);
    const split_complex sum = split_add(total->sum, term);
    total->excess = split_subtract(split_subtract(sum, total->sum), term);
    total->sum = sum;
}

INLINE split_complex times_from(const struct taper *taper, const struct time_axis *axis,
                                int64_t j) {
    return split_add(axis->times, step_of((real)j / (real)taper->parts));
}

/* The sums and the moments of the reals [first, last), less `pivot`. They go block by block, so
 * they do not drift. */
INLINE struct trend sum_about(const struct taper *taper, struct variant how,
                              const struct time_axis *axis, const char *frame, split_complex pivot,
                              int64_t first, int64_t last) {
    const split_complex zero = step_of(0);
    struct total sums = {zero, zero}, moments = sums;
    split_complex times = first ? times_from(taper, axis, first) : axis->times;
    for (int64_t j = first, end = first; end < last;) {
        end = j + BLOCK < last ? j + BLOCK : last;
        split_complex sum = zero, moment = zero;
        for (; j + STEP <= end; j += STEP, times = split_add(times, axis->stride)) {
            const split_complex x = split_subtract(load_samples(how.format, frame, j, STEP), pivot);
            sum = split_add(sum, x);
            moment = step_multiply_add(x, times, moment);
        }
        if (j < end) {
            const split_complex x = step_multiply(
                split_subtract(load_samples(how.format, frame, j, end - j), pivot), axis->last);
            sum = split_add(sum, x);
            moment = step_multiply_add(x, times, moment);
        }
        add_to(&sums, sum);
        add_to(&moments, moment);
    }
    return (struct trend){sums.sum, moments.sum};
}

struct long_frame {
    struct trend trend, *sums; /* the pivot or the trend; one for each segment */
    const struct taper *taper;
    struct variant how;
    const struct time_axis *axis;
    const char *frame;
    char *row;
    int64_t first, last; /* the reals to do */
};

static int64_t segment_start(const struct long_frame *own, int64_t i) {
    return i == SEGMENTS ? own->last
                         : own->first + (own->last - own->first) * i / SEGMENTS / BLOCK * BLOCK;
}

static void sum_segments(const void *context, int64_t first, int64_t last, int worker) {
    const struct long_frame *own = context;
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        own->sums[i] = sum_about(own->taper, own->how, own->axis, own->frame, own->trend.mean,
                                 segment_start(own, i), segment_start(own, i + 1));
    }
}

/* The trend of the samples, from their sums about `pivot`. */
INLINE struct trend fit_about(const struct taper *taper, struct variant how,
                              const struct time_axis *axis, const char *frame,
                              split_complex pivot) {
    const split_complex zero = step_of(0);
    struct trend sums =
        sum_about(taper, how, axis, frame, pivot, 0, how.is_long ? 0 : taper->length);
    if (how.is_long) {
        struct trend segments[SEGMENTS];
        threads_run(taper->workers, SEGMENTS, sum_segments,
                    &(struct long_frame){
                        {pivot, zero}, segments, taper, how, axis, frame, NULL, 0, taper->length});
        for (int i = 0; i < SEGMENTS; i++) {
            sums = (struct trend){split_add(sums.mean, segments[i].mean),
                                  split_add(sums.slope, segments[i].slope)};
        }
    }
    return (struct trend){
        step_multiply_add(sum_of_parts(sums.mean, taper->parts), axis->mean_gain, pivot),
        how.fitted > 1 ? step_multiply(sum_of_parts(sums.slope, taper->parts), axis->slope_gain)
                       : zero};
}

INLINE split_complex rounded_to_floats(split_complex parts) {
    real reals[STEP];
    split_store((char *)reals, parts);
    return interleave(
        (split_complex){vector_broadcast((float)reals[0]), vector_broadcast((float)reals[1])});
}

/* If the first sample lies close to the mean, the signal probably has a large offset. A second fit
 * about that mean then loses no digits to the offset. The first sample itself would be a poor
 * pivot, since it may be an outlier. */
INLINE struct trend fit(const struct taper *taper, struct variant how, const struct time_axis *axis,
                        const char *frame) {
    struct trend trend = fit_about(taper, how, axis, frame, step_of(0));
    const real mean = vector_first(trend.mean.re), apart = take_number(how.format, frame) - mean;
    if (fabs((double)apart) <= fabs((double)mean) / OFFSET_SHARE) {
        trend = fit_about(taper, how, axis, frame, trend.mean);
    }
    if (PRECISION == 64 && taper->rounds_mean) {
        trend.mean = rounded_to_floats(trend.mean);
    }
    return trend;
}

INLINE void cut_step(struct variant how, struct trend trend, split_complex times, const char *frame,
                     const char *window, int64_t j, char *row, int64_t count) {
    split_complex x = load_samples(how.format, frame, j, count);
    x = how.fitted > 0 ? split_subtract(x, trend.mean) : x;
    x = how.fitted > 1 ? split_subtract(x, step_multiply(trend.slope, times)) : x;
    step_store(row, step_multiply(x, step_load(window + j * REAL_BYTES, count)), count);
}

/* The reals [first, last) of a frame, to `row`. */
INLINE void cut_run(const struct taper *taper, struct variant how, const struct time_axis *axis,
                    struct trend trend, const char *frame, char *row, int64_t first, int64_t last) {
    split_complex times = times_from(taper, axis, first);
    int64_t j = first;
    for (; j + STEP <= last;
         j += STEP, row += STEP * REAL_BYTES, times = split_add(times, axis->stride)) {
        cut_step(how, trend, times, frame, taper->window, j, row, STEP);
    }
    if (j < last) {
        cut_step(how, trend, times, frame, taper->window, j, row, last - j);
    }
}

static void cut_segments(const void *context, int64_t first, int64_t last, int worker) {
    const struct long_frame own = *(const struct long_frame *)context;
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        const int64_t start = segment_start(&own, i);
        cut_run(own.taper, own.how, own.axis, own.trend, own.frame,
                own.row + (start - own.first) * REAL_BYTES, start, segment_start(&own, i + 1));
    }
}

INLINE void cut(const struct taper *given, struct variant how, const char *samples, char *rows,
                int64_t frames) {
    const struct taper taper = *given;
    static const struct time_axis unused;
    const split_complex zero = step_of(0);
    const struct time_axis axis = how.fitted ? time_axis_of(&taper) : unused;
    for (int64_t i = 0; i < frames; i++) {
        const char *frame = samples + i * taper.hop;
        const struct trend trend =
            how.fitted ? fit(&taper, how, &axis, frame) : (struct trend){zero, zero};
        for (int run = !taper.rotation; run < 2; run++) {
            char *row =
                rows + i * taper.pitch + (run ? 0 : taper.padded - taper.rotation) * REAL_BYTES;
            const int64_t first = run ? taper.rotation : 0,
                          last = run ? taper.length : taper.rotation;
            if (how.is_long) {
                threads_run(
                    taper.workers, SEGMENTS, cut_segments,
                    &(struct long_frame){trend, NULL, &taper, how, &axis, frame, row, first, last});
            } else {
                cut_run(&taper, how, &axis, trend, frame, row, first, last);
            }
        }
    }
}

INLINE void cut_format(const struct taper *taper, enum format format, const char *samples,
                       char *rows, int64_t frames) {
    if (taper->fitted == 0) {
        cut(taper, (struct variant){format, 0, false}, samples, rows, frames);
    } else if (taper->fitted == 1) {
        cut(taper, (struct variant){format, 1, false}, samples, rows, frames);
    } else {
        cut(taper, (struct variant){format, 2, false}, samples, rows, frames);
    }
}

void OWN(cut_frames)(const struct taper *taper, const char *samples, char *rows, int64_t frames) {
    const bool is_narrow = PRECISION == 64 && taper->is_narrow;
    if (taper->length > LONG_FRAME) {
        cut(taper, (struct variant){is_narrow ? NARROW_REAL : NATIVE_REAL, taper->fitted, true},
            samples, rows, frames);
    } else if (is_narrow) {
        cut_format(taper, NARROW_REAL, samples, rows, frames);
    } else {
        cut_format(taper, NATIVE_REAL, samples, rows, frames);
    }
}

INLINE void add_step(const char *row, const char *window, char *samples, int64_t count) {
    step_store(samples,
               step_multiply_add(step_load(row, count), step_load(window, count),
                                 step_load(samples, count)),
               count);
}

static void add_run(const char *row, const char *window, char *samples, int64_t count) {
    int64_t at = 0;
    for (; count >= STEP; count -= STEP, at += STEP * REAL_BYTES) {
        add_step(row + at, window + at, samples + at, STEP);
    }
    if (count) {
        add_step(row + at, window + at, samples + at, count);
    }
}

void OWN(overlap_frames)(const struct taper *taper, const char *rows, char *samples,
                         int64_t frames) {
    const int64_t wrapped = taper->rotation * REAL_BYTES;
    for (int64_t i = 0; i < frames; i++) {
        const char *row = rows + i * taper->pitch;
        char *frame = samples + i * taper->hop;
        add_run(row + taper->padded * REAL_BYTES - wrapped, taper->window, frame, taper->rotation);
        add_run(row, taper->window + wrapped, frame + wrapped, taper->length - taper->rotation);
    }
}
