/* Cutting frames out of a signal, with their trend and window, and adding them back together.
 *
 * A frame is taken two vectors at a time. Such a step has whole pairs even with one lane, so a
 * number for each part of the samples can be spread over it in turn. */
#include <math.h>

#include "kernels/frames/exports.h"
#include "kernels/moves/formats.h"

enum { STEP = 2 * LANES, BLOCK = 16 * STEP, OFFSET_SHARE = 16 };

struct step {
    vector low, high;
};

/* Its first `count` reals, and zeros. `count` is a constant for whole steps. */
INLINE struct step step_load(const char *address, int64_t count) {
    if (count >= STEP) {
        return (struct step){vector_load(address), vector_load(address + VECTOR_BYTES)};
    }
    return (struct step){vector_load_first(address, filled_lanes(count)),
                         count > LANES
                             ? vector_load_first(address + VECTOR_BYTES, (int)count - LANES)
                             : vector_zero()};
}

/* The same, from real j on, of a frame whose format is a constant. */
INLINE struct step load_samples(enum format format, const char *frame, int64_t j, int64_t count) {
    const int64_t bytes = format_bytes(format, REAL_BYTES);
    if (format == NATIVE_REAL) {
        return step_load(frame + j * bytes, count);
    }
    if (count >= STEP && fills_vectors(format)) {
        return (struct step){take_vector(format, frame + j * bytes),
                             take_vector(format, frame + (j + LANES) * bytes)};
    }
    real reals[STEP] = {0};
    for (int64_t i = 0; i < count && i < STEP; i++) {
        move_number(format, frame + (j + i) * bytes, (char *)&reals[i]);
    }
    return step_load((const char *)reals, STEP);
}

INLINE void step_store(char *address, struct step a, int64_t count) {
    if (count >= STEP) {
        vector_store(address, a.low);
        vector_store(address + VECTOR_BYTES, a.high);
        return;
    }
    vector_store_first(address, a.low, filled_lanes(count));
    if (count > LANES) {
        vector_store_first(address + VECTOR_BYTES, a.high, (int)count - LANES);
    }
}

INLINE struct step step_of(real number) {
    return (struct step){vector_broadcast(number), vector_broadcast(number)};
}

INLINE struct step step_add(struct step a, struct step b) {
    return (struct step){vector_add(a.low, b.low), vector_add(a.high, b.high)};
}

INLINE struct step step_subtract(struct step a, struct step b) {
    return (struct step){vector_subtract(a.low, b.low), vector_subtract(a.high, b.high)};
}

INLINE struct step step_multiply(struct step a, struct step b) {
    return (struct step){vector_multiply(a.low, b.low), vector_multiply(a.high, b.high)};
}

INLINE struct step step_multiply_add(struct step a, struct step b, struct step c) {
    return (struct step){vector_multiply_add(a.low, b.low, c.low),
                         vector_multiply_add(a.high, b.high, c.high)};
}

/* `even` and `odd` in turn. */
INLINE struct step step_zip(vector even, vector odd) {
    struct step a;
    vector_zip(even, odd, &a.low, &a.high);
    return a;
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
INLINE struct step sum_of_parts(struct step a, int parts) {
    if (parts == 1) {
        const vector sum = spread_sum(vector_add(a.low, a.high));
        return (struct step){sum, sum};
    }
    vector_unzip(a.low, a.high, &a.low, &a.high);
    return step_zip(spread_sum(a.low), spread_sum(a.high));
}

/* What the frames of one call share. Time counts samples from the middle of a frame. */
struct ruler {
    struct step times, stride; /* of the first step, and from one step to the next */
    struct step last;          /* 1 where the last step, if it is ragged, has a real */
    struct step mean_gain, slope_gain;
};

static struct ruler ruler_of(const struct taper *taper) {
    const double samples = (double)taper->length / taper->parts,
                 squares = samples * (samples * samples - 1) / 12;
    real times[STEP], last[STEP];
    for (int i = 0; i < STEP; i++) {
        const int sample = taper->parts == 1 ? i : i / 2;
        times[i] = (real)(sample - (samples - 1) / 2);
        last[i] = (real)(i < taper->length % STEP);
    }
    return (struct ruler){step_load((const char *)times, STEP),
                          step_of((real)STEP / (real)taper->parts),
                          step_load((const char *)last, STEP), step_of((real)(1 / samples)),
                          step_of((real)(squares > 0 ? 1 / squares : 0))};
}

/* How frames are to be cut. The members are constants wherever this is inlined. */
struct manner {
    enum format format;
    int fitted;
};

/* The trend is mean + slope time. */
struct trend {
    struct step mean, slope;
};

/* Kahan's compensated sum. */
struct total {
    struct step sum, excess;
};

INLINE void add_to(struct total *total, struct step term) {
    term = step_subtract(term, total->excess);
    const struct step sum = step_add(total->sum, term);
    total->excess = step_subtract(step_subtract(sum, total->sum), term);
    total->sum = sum;
}

/* The trend of the samples less `pivot`. The sums go block by block, so they do not drift. */
INLINE struct trend fit_about(const struct taper *taper, struct manner how,
                              const struct ruler *ruler, const char *frame, struct step pivot) {
    const struct step zero = step_of(0);
    struct total sums = {zero, zero}, moments = sums;
    struct step times = ruler->times;
    for (int64_t j = 0, end = 0; end < taper->length;) {
        end = j + BLOCK < taper->length ? j + BLOCK : taper->length;
        struct step sum = zero, moment = zero;
        for (; j + STEP <= end; j += STEP, times = step_add(times, ruler->stride)) {
            const struct step x = step_subtract(load_samples(how.format, frame, j, STEP), pivot);
            sum = step_add(sum, x);
            moment = step_multiply_add(x, times, moment);
        }
        if (j < end) {
            const struct step x = step_multiply(
                step_subtract(load_samples(how.format, frame, j, end - j), pivot), ruler->last);
            sum = step_add(sum, x);
            moment = step_multiply_add(x, times, moment);
        }
        add_to(&sums, sum);
        add_to(&moments, moment);
    }
    return (struct trend){
        step_multiply_add(sum_of_parts(sums.sum, taper->parts), ruler->mean_gain, pivot),
        how.fitted > 1 ? step_multiply(sum_of_parts(moments.sum, taper->parts), ruler->slope_gain)
                       : zero};
}

INLINE struct step rounded_to_floats(struct step parts) {
    real reals[STEP];
    step_store((char *)reals, parts, STEP);
    return step_zip(vector_broadcast((float)reals[0]), vector_broadcast((float)reals[1]));
}

/* If the first sample lies close to the mean, there is probably a large offset. A second fit about
 * that mean then loses no digits to it. The sample would not do as a pivot: it may be an outlier.
 */
INLINE struct trend fit(const struct taper *taper, struct manner how, const struct ruler *ruler,
                        const char *frame) {
    struct trend trend = fit_about(taper, how, ruler, frame, step_of(0));
    const real mean = vector_first(trend.mean.low), apart = take_number(how.format, frame) - mean;
    if (fabs((double)apart) <= fabs((double)mean) / OFFSET_SHARE) {
        trend = fit_about(taper, how, ruler, frame, trend.mean);
    }
    if (PRECISION == 64 && taper->rounds_mean) {
        trend.mean = rounded_to_floats(trend.mean);
    }
    return trend;
}

INLINE void cut_step(struct manner how, struct trend trend, struct step times, const char *frame,
                     const char *window, int64_t j, char *row, int64_t count) {
    struct step x = load_samples(how.format, frame, j, count);
    x = how.fitted > 0 ? step_subtract(x, trend.mean) : x;
    x = how.fitted > 1 ? step_subtract(x, step_multiply(trend.slope, times)) : x;
    step_store(row, step_multiply(x, step_load(window + j * REAL_BYTES, count)), count);
}

/* The reals [first, last) of a frame, to `row`. */
INLINE void cut_run(const struct taper *taper, struct manner how, const struct ruler *ruler,
                    struct trend trend, const char *frame, char *row, int64_t first, int64_t last) {
    struct step times = step_add(ruler->times, step_of((real)first / (real)taper->parts));
    int64_t j = first;
    for (; j + STEP <= last;
         j += STEP, row += STEP * REAL_BYTES, times = step_add(times, ruler->stride)) {
        cut_step(how, trend, times, frame, taper->window, j, row, STEP);
    }
    if (j < last) {
        cut_step(how, trend, times, frame, taper->window, j, row, last - j);
    }
}

INLINE void cut(const struct taper *given, struct manner how, const char *samples, char *rows,
                int64_t frames) {
    const struct taper taper = *given;
    const struct step zero = step_of(0);
    const struct ruler ruler =
        how.fitted ? ruler_of(&taper) : (struct ruler){zero, zero, zero, zero, zero};
    for (int64_t i = 0; i < frames; i++) {
        const char *frame = samples + i * taper.hop;
        const struct trend trend =
            how.fitted ? fit(&taper, how, &ruler, frame) : (struct trend){zero, zero};
        for (int run = !taper.rotation; run < 2; run++) {
            cut_run(&taper, how, &ruler, trend, frame,
                    rows + i * taper.pitch + (run ? 0 : taper.padded - taper.rotation) * REAL_BYTES,
                    run ? taper.rotation : 0, run ? taper.length : taper.rotation);
        }
    }
}

INLINE void cut_format(const struct taper *taper, enum format format, const char *samples,
                       char *rows, int64_t frames) {
    if (taper->fitted == 0) {
        cut(taper, (struct manner){format, 0}, samples, rows, frames);
    } else if (taper->fitted == 1) {
        cut(taper, (struct manner){format, 1}, samples, rows, frames);
    } else {
        cut(taper, (struct manner){format, 2}, samples, rows, frames);
    }
}

void OWN(cut_frames)(const struct taper *taper, const char *samples, char *rows, int64_t frames) {
    if (PRECISION == 64 && taper->is_narrow) {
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
    const int64_t turn = taper->rotation * REAL_BYTES;
    for (int64_t i = 0; i < frames; i++) {
        const char *row = rows + i * taper->pitch;
        char *frame = samples + i * taper->hop;
        add_run(row + taper->padded * REAL_BYTES - turn, taper->window, frame, taper->rotation);
        add_run(row, taper->window + turn, frame + turn, taper->length - taper->rotation);
    }
}
