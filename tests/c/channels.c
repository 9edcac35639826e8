/* Resamplers and recursive filters, against a loop over one channel, bit for bit. */
#include "signal/channels.h"

#include <math.h>
#include <string.h>

#include "convolutions.h"

enum { RANK = 3, MOST_COEFFICIENTS = 2 * 9 * 40, MOST_STATE = 20 };

struct channels_trial {
    struct channel_filter filter;
    struct array arrays[3]; /* dimension 0 is the time */
    double coefficients[MOST_COEFFICIENTS];
    float as_floats[MOST_COEFFICIENTS];
};

static double rounded(const struct channels_trial *trial, double number) {
    return trial->arrays->precision == SANGI_FLOAT ? (float)number : number;
}

/* c + a b. Double has enough digits for each operation on floats to round only once. */
static double plus(const struct channels_trial *trial, double c, double a, double b) {
#ifdef ON_AARCH64
    return trial->arrays->precision == SANGI_FLOAT ? fmaf((float)a, (float)b, (float)c)
                                                   : fma(a, b, c);
#else
    return rounded(trial, c + rounded(trial, a * b));
#endif
}

static double at(const struct array *array, int64_t channel, int64_t time, int part) {
    int64_t index[TRIAL_RANK];
    return (double)get(array, locate(array, channel * array->count[0] + time, index), part);
}

static void check_resampled(const struct channels_trial *trial, int64_t channel) {
    const struct channel_filter *filter = &trial->filter;
    for (int64_t i = 0; i < trial->arrays[RESULTS].count[0] * filter->parts; i++) {
        const int64_t time = filter->phase + i / filter->parts * filter->down;
        const int part = (int)(i % filter->parts);
        double sum = 0;
        for (int64_t k = 0; k < filter->columns; k++) {
            const double *tap = trial->coefficients + (time % filter->rows * filter->columns + k) *
                                                          filter->coefficient_parts;
            const double own = at(trial->arrays, channel, time / filter->rows + k, part);
            if (filter->coefficient_parts == 1) {
                sum = plus(trial, sum, *tap, own);
            } else {
                const double other = at(trial->arrays, channel, time / filter->rows + k, !part);
                const double cross = rounded(trial, other * (part ? tap[1] : -tap[1]));
                sum = rounded(trial, sum + rounded(trial, rounded(trial, own * tap[0]) + cross));
            }
        }
        REQUIRE(sum == at(&trial->arrays[RESULTS], channel, i / filter->parts, part));
    }
}

static void check_recursion(const struct channels_trial *trial, int64_t channel) {
    const struct channel_filter *filter = &trial->filter;
    const int64_t order = filter->columns / 2 - 1;
    double state[MOST_STATE] = {0};
    for (int64_t i = 0; i < trial->arrays[RESULTS].count[0]; i++) {
        double x = at(trial->arrays, channel, i, 0);
        for (int64_t s = 0; s < filter->rows; s++) {
            const double *b = trial->coefficients + s * filter->columns, *a = b + order + 1;
            double *z = state + s * order;
            const double y = plus(trial, z[0], b[0], x);
            for (int64_t k = 1; k <= order; k++) {
                const double later = k < order ? z[k] : 0;
                z[k - 1] =
                    filter->structure == _BIQUADS
                        ? rounded(trial, plus(trial, rounded(trial, a[k] * y), b[k], x) + later)
                        : plus(trial, plus(trial, later, b[k], x), a[k], y);
            }
            x = y;
        }
        REQUIRE(x == at(&trial->arrays[RESULTS], channel, i, 0));
    }
    for (int64_t k = 0; k < filter->rows * order; k++) {
        REQUIRE(state[k] == at(&trial->arrays[STATE], channel, k, 0));
    }
}

static int64_t below(uint64_t *state, int64_t count) { return next_random(state) % count; }

static void draw(struct channels_trial *trial, uint64_t *state) {
    struct channel_filter *filter = &trial->filter;
    const sangi_precision precision = below(state, 2) ? SANGI_FLOAT : SANGI_DOUBLE;
    *filter = (struct channel_filter){.structure = (enum structure)below(state, 3),
                                      .rows = 1 + below(state, 9),
                                      .columns = 6,
                                      .parts = 1,
                                      .coefficient_parts = 1,
                                      .down = 1};
    if (filter->structure == _RESAMPLER) {
        filter->columns = 1 + below(state, 40);
        filter->parts += (int)below(state, 2);
        filter->coefficient_parts += (int)below(state, filter->parts);
        filter->down += below(state, 9);
        filter->phase = below(state, filter->rows);
    } else if (filter->structure == _ONE_SECTION) {
        filter->rows = 1;
        filter->columns = 4 + 2 * below(state, _MAX_ORDER);
    }
    const bool resamples = filter->structure == _RESAMPLER;
    const int64_t results = 1 + below(state, below(state, 4) ? 40 : 700);
    const int64_t lengths[] = {
        resamples ? (filter->phase + (results - 1) * filter->down) / filter->rows + filter->columns
                  : results,
        results, resamples ? 1 : filter->rows * (filter->columns / 2 - 1)};
    const int64_t inner = 1 + below(state, below(state, 2) ? 3 : 40),
                  outer = 1 + below(state, 1 + 40 / inner);
    for (int i = 0; i < 3; i++) {
        struct arrangement how = {0, {0}, {false}, below(state, 2)};
        if (i == SAMPLES) {
            how = (struct arrangement){(int)below(state, RANK),
                                       {below(state, 4) ? 0 : 16},
                                       {!below(state, 4), !below(state, 6)},
                                       below(state, 2)};
        }
        how.innermost += i == RESULTS && resamples && below(state, 2);
        trial->arrays[i] = (struct array){.count = {lengths[i], inner, outer},
                                          .rank = RANK,
                                          .parts = filter->parts,
                                          .precision = precision};
        map_array(&trial->arrays[i], &how, false);
    }
    fill_with_noise(trial->arrays, 1);
    memset(trial->arrays[STATE].start, 0, trial->arrays[STATE].bytes);
    for (int i = 0; i < MOST_COEFFICIENTS; i++) { /* so small that every filter is stable */
        trial->coefficients[i] = trial->as_floats[i] = (float)(below(state, 2001) - 1000) / 13001;
    }
    filter->coefficients =
        precision == SANGI_FLOAT ? (char *)trial->as_floats : (char *)trial->coefficients;
}

void random_channel_filters(uint64_t seed, long count) {
    for (long i = 0; i < count; i++) {
        struct channels_trial trial;
        struct view views[3];
        struct loop loops[RANK - 1];
        draw(&trial, &seed);
        const bool resamples = trial.filter.structure == _RESAMPLER;
        for (int a = 0; a < 3; a++) {
            const struct array *array = &trial.arrays[a];
            views[a] = view_of(array->origin, a == STATE && resamples ? 0 : array->count[0],
                               array->stride[0], 0, array->parts);
            for (int d = 1; d < RANK; d++) {
                loops[d - 1].count = array->count[d];
                loops[d - 1].strides[a] = array->stride[d];
            }
        }
        REQUIRE(filter_channels(&trial.filter, trial.arrays->precision, views, loops, RANK - 1,
                                1 + (int)(i % 3)));
        const int64_t channels = loops[0].count * loops[1].count;
        (resamples ? check_resampled : check_recursion)(&trial, below(&seed, channels));
        (resamples ? check_resampled : check_recursion)(&trial, channels - 1);
        blank_numbers(&trial.arrays[RESULTS]);
        check_blank(&trial.arrays[RESULTS]);
        for (int a = 0; a < 3; a++) {
            unmap_array(&trial.arrays[a]);
        }
    }
}
