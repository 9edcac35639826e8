/* Direct sums in a fixed order, against a loop that adds one result's terms in that order. */
#include <math.h>
#include <string.h>

#include "arrays.h"
#include "convolutions.h"
#include "signal/convolve.h"

enum { RANK = 3, MOST_TAPS = 12 };

struct ordered_trial {
    struct linear_request request;
    sangi_convolution_dimension dimensions[RANK];
    struct array signal, taps, output;
};

static int64_t below(uint64_t *state, int64_t count) { return next_random(state) % count; }

static double plus_product(double sum, double a, double b) {
#ifdef ON_AARCH64
    return fma(a, b, sum);
#else
    return sum + a * b;
#endif
}

static double number_at(const struct array *array, const int64_t *index) {
    const char *address = array->origin;
    for (int d = 0; d < RANK; d++) {
        address += index[d] * array->stride[d];
    }
    return (double)get(array, address, 0);
}

static double sample_at(const struct ordered_trial *trial, const int64_t *place) {
    int64_t index[RANK];
    for (int d = 0; d < RANK; d++) {
        const int64_t n = trial->signal.count[d];
        for (index[d] = place[d]; index[d] < 0 || index[d] >= n;) {
            if (trial->request.boundary == _FILLED) {
                return trial->request.fill;
            }
            const bool is_before = index[d] < 0;
            const int64_t repeats_end = trial->request.boundary == _REFLECTED;
            index[d] = trial->request.boundary == _WRAPPED ? index[d] + (is_before ? n : -n)
                       : trial->request.boundary == _EDGE || n == 1 ? (is_before ? 0 : n - 1)
                       : is_before                                  ? -repeats_end - index[d]
                                   : 2 * n - 2 + repeats_end - index[d];
        }
    }
    return number_at(&trial->signal, index);
}

/* The terms are those of the one dimension that has several taps. */
static double folded_sum(const struct ordered_trial *trial, const int64_t *result) {
    const int64_t last = trial->taps.elements - 1, sign = (int)trial->request.order - _ASYMMETRIC;
    double h[MOST_TAPS] = {0}, x[MOST_TAPS] = {0};
    for (int64_t k = 0; k <= last; k++) {
        int64_t tap[TRIAL_RANK], place[RANK];
        locate(&trial->taps, last - k, tap);
        for (int d = 0; d < RANK; d++) {
            place[d] = trial->dimensions[d].first + result[d] - tap[d];
        }
        h[k] = number_at(&trial->taps, tap);
        x[k] = sample_at(trial, place);
    }
    const int64_t first = sign ? last / 2 : last;
    double sum = h[first] * x[first];
    for (int64_t k = 0; k < first; k++) {
        sum = plus_product(sum, h[k], x[k] + (double)sign * x[last - k]);
    }
    return sum;
}

static double ordered_sum(const struct ordered_trial *trial, const int64_t *result) {
    if (trial->request.order > _BY_FOURS) {
        return folded_sum(trial, result);
    }
    const int64_t *counts = trial->taps.count, width = counts[RANK - 1];
    double sum = 0;
    for (int64_t row = 0; row < counts[0] * counts[1]; row++) {
        double h[MOST_TAPS], x[MOST_TAPS];
        for (int64_t k = 0; k < width; k++) {
            int64_t tap[] = {row / counts[1], row % counts[1], k}, place[RANK];
            for (int d = 0; d < RANK; d++) {
                tap[d] = trial->request.descends ? tap[d] : counts[d] - 1 - tap[d];
                place[d] = trial->dimensions[d].first + result[d] - tap[d];
            }
            h[k] = number_at(&trial->taps, tap);
            x[k] = sample_at(trial, place);
        }
        int64_t k = 0;
        for (; trial->request.order == _BY_FOURS && k + 4 <= width; k += 4) {
            const double pair = plus_product(h[k + 1] * x[k + 1], h[k], x[k]);
            sum += plus_product(plus_product(pair, h[k + 2], x[k + 2]), h[k + 3], x[k + 3]);
        }
        for (; k < width; k++) {
            sum = plus_product(sum, h[k], x[k]);
        }
    }
    return sum;
}

static void draw(struct ordered_trial *trial, uint64_t *state) {
    const enum format format = below(state, 4) ? NATIVE_REAL : SIGNED_8 + 2 * (int)below(state, 4);
    const bool is_by_fours = below(state, 2);
    trial->request =
        (struct linear_request){.options = SANGI_DIRECT,
                                .rank = RANK,
                                .total_rank = RANK,
                                .dimensions = trial->dimensions,
                                .signal_format = format,
                                .taps_format = format,
                                .output_format = format,
                                .order = is_by_fours ? _BY_FOURS : _RUNNING,
                                .descends = below(state, 2),
                                .boundary = is_by_fours ? (enum boundary)below(state, 3) : _FILLED,
                                .fill = (double)(is_by_fours * below(state, 2))};
    trial->signal = trial->taps = trial->output =
        (struct array){.rank = RANK, .parts = 1, .precision = SANGI_DOUBLE, .format = format};
    const int64_t longest = below(state, RANK), folded = below(state, (int64_t)2 * RANK);
    if (folded < RANK) {
        trial->request.order = (enum term_order)(_ANTISYMMETRIC + below(state, 3));
        trial->request.descends = false;
        trial->request.boundary = (enum boundary)below(state, _ODD);
        trial->request.is_in_place = below(state, 2); /* which only changes the blocks */
    }
    for (int d = 0; d < RANK; d++) {
        const int64_t n = 1 + below(state, d == longest ? 150 : 1 + below(state, 12)),
                      m = folded < RANK     ? (d == folded ? below(state, MOST_TAPS) | 1 : 1)
                          : below(state, 3) ? 1 + below(state, d ? MOST_TAPS : 2)
                                            : 1,
                      first = below(state, smaller(m, n + m - 1));
        trial->dimensions[d] = (sangi_convolution_dimension){n, m, first, 0, 0, 0, 0};
        trial->signal.count[d] = n;
        trial->taps.count[d] = m;
        trial->output.count[d] = trial->dimensions[d].count = n + below(state, m - first);
    }
    struct array *arrays[] = {&trial->signal, &trial->taps, &trial->output};
    for (int i = 0; i < 3; i++) {
        const struct arrangement how = {below(state, 4) ? RANK - 1 : (int)below(state, RANK),
                                        {below(state, 4) ? 0 : 8},
                                        {!below(state, 6), !below(state, 6)},
                                        below(state, 2)};
        map_array(arrays[i], &how, false);
    }
    for (int d = 0; d < RANK; d++) {
        trial->dimensions[d].signal_stride = trial->signal.stride[d];
        trial->dimensions[d].taps_stride = trial->taps.stride[d];
        trial->dimensions[d].output_stride = trial->output.stride[d];
    }
    fill_with_noise(&trial->signal, 1);
    fill_with_noise(&trial->taps, 2);
}

void random_ordered_sums(uint64_t seed, long count) {
    for (long i = 0; i < count; i++) {
        struct ordered_trial trial;
        struct convolver *convolver;
        bool is_finite;
        draw(&trial, &seed);
        REQUIRE(convolver_create(&convolver, SANGI_DOUBLE, trial.request) == SANGI_OK);
        REQUIRE(convolver_run(convolver, trial.signal.origin, trial.taps.origin,
                              trial.output.origin, 1 + (int)(i % 3), &is_finite) == SANGI_OK);
        REQUIRE(is_finite);
        for (int64_t j = 0; j <= TERMS_BUDGET / 8 / trial.taps.elements; j++) {
            int64_t index[TRIAL_RANK];
            locate(&trial.output, below(&seed, trial.output.elements), index);
            REQUIRE(number_at(&trial.output, index) == ordered_sum(&trial, index));
        }
        convolver_destroy(convolver);
        unmap_array(&trial.signal);
        unmap_array(&trial.taps);
        unmap_array(&trial.output);
    }
}
