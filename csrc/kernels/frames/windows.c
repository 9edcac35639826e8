/* Cutting frames out of a signal, with their trend and window, and adding them back together.
 *
 * A frame is taken two vectors at a time. Such a step has whole pairs even with one lane, so a
 * number for each part of the samples can be spread over it in turn. */
#include "kernels/frames/exports.h"
#include "kernels/moves/formats.h"

enum { STEP = 2 * LANES };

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

/* The sums are of differences from the first sample, so a large offset costs them no digits. */
INLINE struct trend fit(const struct taper *taper, struct manner how, const struct ruler *ruler,
                        const char *frame) {
    real parts[2];
    for (int i = 0; i < 2; i++) {
        move_number(how.format,
                    frame + i * (taper->parts - 1) * format_bytes(how.format, REAL_BYTES),
                    (char *)&parts[i]);
    }
    const struct step first = step_zip(vector_broadcast(parts[0]), vector_broadcast(parts[1]));
    struct step sum = step_of(0), moment = sum, times = ruler->times;
    int64_t j = 0;
    for (; j + STEP <= taper->length; j += STEP, times = step_add(times, ruler->stride)) {
        const struct step x = step_subtract(load_samples(how.format, frame, j, STEP), first);
        sum = step_add(sum, x);
        moment = step_multiply_add(x, times, moment);
    }
    if (j < taper->length) {
        const struct step x = step_multiply(
            step_subtract(load_samples(how.format, frame, j, taper->length - j), first),
            ruler->last);
        sum = step_add(sum, x);
        moment = step_multiply_add(x, times, moment);
    }
    return (struct trend){
        step_multiply_add(sum_of_parts(sum, taper->parts), ruler->mean_gain, first),
        how.fitted > 1 ? step_multiply(sum_of_parts(moment, taper->parts), ruler->slope_gain)
                       : step_of(0)};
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

INLINE bool cut(const struct taper *given, struct manner how, const char *samples, char *rows,
                int64_t frames) {
    const struct taper taper = *given;
    const struct step zero = step_of(0);
    const struct ruler ruler =
        how.fitted ? ruler_of(&taper) : (struct ruler){zero, zero, zero, zero, zero};
    struct step check = zero; /* stays so while all is finite */
    for (int64_t i = 0; i < frames; i++) {
        const char *frame = samples + i * taper.hop;
        const struct trend trend =
            how.fitted ? fit(&taper, how, &ruler, frame) : (struct trend){zero, zero};
        check = how.fitted > 1 ? step_multiply_add(trend.slope, zero, check) : check;
        for (int run = !taper.rotation; run < 2; run++) {
            cut_run(&taper, how, &ruler, trend, frame,
                    rows + i * taper.pitch + (run ? 0 : taper.padded - taper.rotation) * REAL_BYTES,
                    run ? taper.rotation : 0, run ? taper.length : taper.rotation);
        }
    }
    return how.fitted < 2 || vector_first(spread_sum(vector_add(check.low, check.high))) == 0;
}

INLINE bool cut_format(const struct taper *taper, enum format format, const char *samples,
                       char *rows, int64_t frames) {
    return taper->fitted == 0   ? cut(taper, (struct manner){format, 0}, samples, rows, frames)
           : taper->fitted == 1 ? cut(taper, (struct manner){format, 1}, samples, rows, frames)
                                : cut(taper, (struct manner){format, 2}, samples, rows, frames);
}

bool OWN(cut_frames)(const struct taper *taper, const char *samples, char *rows, int64_t frames) {
    return PRECISION == 64 && taper->is_narrow
               ? cut_format(taper, NARROW_REAL, samples, rows, frames)
               : cut_format(taper, NATIVE_REAL, samples, rows, frames);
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
