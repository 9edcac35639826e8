/* Short-time transforms and their inverses, judged against their definitions. */
#include "signal/frames.h"

#include <math.h>
#include <string.h>

#include "arrays.h"
#include "faults.h"

#define ROTATE 6.28318530717958647692528676655900577L

/* A signal has time and then one dimension of channels. The spectra have bins, frames or chunks,
 * and the channels of both signals. */
struct frames_trial {
    struct frames_request request;
    struct array window, signals[2], spectra;
    int64_t chunks;
};

struct number {
    long double re, im;
};

static int64_t below(uint64_t *state, int64_t count) { return next_random(state) % count; }

static struct number turned(struct number z, int64_t power, int64_t order) {
    const long double angle =
        ROTATE * (long double)((power % order + order) % order) / (long double)order;
    return (struct number){z.re * cosl(angle) - z.im * sinl(angle),
                           z.re * sinl(angle) + z.im * cosl(angle)};
}

static struct number element(const struct array *array, const int64_t *index) {
    const char *address = array->origin;
    for (int d = 0; d < array->rank; d++) {
        address += index[d] * array->stride[d];
    }
    return (struct number){get(array, address, 0), get(array, address, 1)};
}

static struct number sample(const struct frames_request *request, const struct array *signal,
                            int64_t channel, int64_t time) {
    const int64_t edge = time < 0 ? 0 : signal->count[0] - 1;
    if (time >= 0 && time <= edge) {
        return element(signal, (int64_t[]){time, channel});
    }
    if (magnitude(time - edge) > request->extended) {
        return (struct number){0, 0};
    }
    const struct number end = element(signal, (int64_t[]){edge, channel}),
                        image = element(signal, (int64_t[]){2 * edge - time, channel});
    return request->extension == _EDGE ? end
           : request->extension == _EVEN
               ? image
               : (struct number){2 * end.re - image.re, 2 * end.im - image.im};
}

static struct number bin_of(const struct frames_trial *trial, int signal, int64_t channel,
                            int64_t frame, int64_t k) {
    const struct frames_request *request = &trial->request;
    const int64_t start = request->first + frame * request->hop, n = request->length;
    struct number mean = {0, 0}, slope = {0, 0}, sum = {0, 0};
    for (int64_t j = 0; request->fitted && j < n; j++) {
        const struct number x = sample(request, &trial->signals[signal], channel, start + j);
        const long double share = request->fitted > 1 && n > 1 ? 6 * (long double)(2 * j - n + 1) /
                                                                     (long double)(n * (n * n - 1))
                                                               : 0;
        mean = (struct number){mean.re + x.re / (long double)n, mean.im + x.im / (long double)n};
        slope = (struct number){slope.re + x.re * share, slope.im + x.im * share};
    }
    for (int64_t j = 0; j < n; j++) {
        const struct number x = sample(request, &trial->signals[signal], channel, start + j);
        const long double time = (long double)(2 * j - n + 1) / 2,
                          weight = element(&trial->window, &j).re;
        const struct number term =
            turned((struct number){(x.re - mean.re - slope.re * time) * weight,
                                   (x.im - mean.im - slope.im * time) * weight},
                   -k * (j - request->rotation), request->padded);
        sum = (struct number){sum.re + term.re, sum.im + term.im};
    }
    return sum;
}

static struct number outcome_at(const struct frames_trial *trial, const int64_t *index,
                                int64_t frame) {
    const struct frames_request *request = &trial->request;
    const int64_t k = (index[0] + request->padded - request->shift) % request->padded;
    const struct number x = bin_of(trial, 0, index[2], frame, k);
    if (request->outcome == _CROSS_PRODUCTS) {
        const struct number y = bin_of(trial, 1, index[3], frame, k);
        return (struct number){x.re * y.re + x.im * y.im, x.re * y.im - x.im * y.re};
    }
    const long double power = x.re * x.re + x.im * x.im;
    return request->outcome == _BINS
               ? x
               : (struct number){request->outcome == _POWERS ? power : sqrtl(power), 0};
}

static struct number sample_from_spectra(const struct frames_trial *trial, const int64_t *index) {
    const struct frames_request *request = &trial->request;
    const int64_t n = request->padded;
    struct number sum = {0, 0};
    for (int64_t frame = 0; frame < request->frames; frame++) {
        const int64_t j = index[0] - request->first - frame * request->hop;
        for (int64_t k = 0; j >= 0 && j < request->length && k < trial->spectra.count[0]; k++) {
            const struct number bin =
                element(&trial->spectra, (int64_t[]){(k + request->shift) % n, frame, index[1], 0});
            const struct number term = turned(bin, k * (j - request->rotation), n);
            const long double weight =
                element(&trial->window, &j).re * (request->is_onesided && 2 * k % n ? 2 : 1);
            sum = (struct number){sum.re + term.re * weight,
                                  request->is_onesided ? 0 : sum.im + term.im * weight};
        }
    }
    return sum;
}

static void check_result(const struct frames_trial *trial, const struct array *results,
                         uint64_t *state) {
    const struct frames_request *request = &trial->request;
    int64_t index[TRIAL_RANK] = {0};
    locate(results, below(state, results->elements), index);
    if (request->is_summed) { /* whose rows have room for more */
        index[0] %= request->is_onesided ? request->padded / 2 + 1 : request->padded;
    }
    struct number found = element(results, index), expected = {0, 0};
    if (request->is_summed) {
        for (found = expected, index[1] = 0; index[1] < trial->chunks; index[1]++) {
            found = (struct number){found.re + element(results, index).re,
                                    found.im + element(results, index).im};
        }
        for (int64_t frame = 0; frame < request->frames; frame++) {
            const struct number term = outcome_at(trial, index, frame);
            expected = (struct number){expected.re + term.re, expected.im + term.im};
        }
    } else {
        expected = request->is_inverse ? sample_from_spectra(trial, index)
                                       : outcome_at(trial, index, index[1]);
    }
    const long double terms =
        (long double)(request->padded *
                      (request->is_summed || request->is_inverse ? request->frames : 1));
    const long double size = request->outcome >= _POWERS ? terms : sqrtl(terms);
    REQUIRE(hypot((double)(found.re - expected.re), (double)(found.im - expected.im)) <=
            32 * epsilon_of(results) * (size + hypot((double)expected.re, (double)expected.im)));
}

static struct arrangement any_arrangement(uint64_t *state, int rank) {
    return (struct arrangement){
        (int)below(state, rank), {below(state, 4) ? 0 : 3}, {!below(state, 6)}, below(state, 2)};
}

static struct frames_request any_request(uint64_t *state) {
    struct frames_request request = {.precision = (int)below(state, 2),
                                     .parts = 1 + (int)below(state, 2),
                                     .edge_gain = 1,
                                     .loop_count = 2};
    request.is_inverse = !below(state, 4);
    request.is_onesided = request.parts == 1 && (request.is_inverse || below(state, 4));
    request.length = 1 + below(state, below(state, 3) ? 40 : 400);
    request.padded = request.length + below(state, 2) * below(state, 30);
    request.hop = 1 + below(state, request.length + (request.is_inverse ? 0 : 3));
    request.frames = 1 + below(state, 2 + 3000 / request.length);
    request.first = -below(state, request.length);
    request.rotation = below(state, 2) * below(state, request.length);
    request.outcome = request.is_inverse ? _BINS : (enum outcome)below(state, _COHERENCES);
    request.is_summed = request.outcome >= _POWERS && below(state, 2);
    request.shift = request.is_onesided || request.is_summed ? 0 : below(state, request.padded);
    request.fitted = (int)below(state, 3);
    request.is_piece = request.hop % 2 == 0;
    request.signal_count = 1 + (request.outcome == _CROSS_PRODUCTS);
    const int64_t span = request.first + (request.frames - 1) * request.hop + request.length;
    request.signals[0].length = request.signals[1].length =
        span - below(state, smaller(span, request.length));
    request.extension = (enum boundary[]){_ZEROS, _EDGE, _EVEN, _ODD}[below(state, 4)];
    request.extended = request.extension == _ZEROS ? 0 : below(state, request.signals->length);
    request.loops[0].count = 1 + below(state, 3);
    request.loops[1].count = request.signal_count == 2 ? 1 + below(state, 3) : 1;
    return request;
}

/* The sums have the most room for chunks that a plan can want. */
static void map_arrays(struct frames_trial *trial, uint64_t *state) {
    struct frames_request *request = &trial->request;
    const struct array like = {
        .rank = 2, .parts = request->parts, .precision = (sangi_precision)request->precision};
    const int64_t bins = request->is_onesided ? request->padded / 2 + 1 : request->padded;
    trial->window = (struct array){
        .count = {request->length}, .rank = 1, .parts = 1, .precision = like.precision};
    map_array(&trial->window, &(struct arrangement){0}, false);
    fill_with_noise(&trial->window, 3);
    request->summed_bins = round_up(bins, MAX_SPLIT_BYTES / 8);
    trial->spectra = (struct array){
        .count = {request->is_summed ? request->summed_bins : bins,
                  request->is_summed ? smaller(request->frames, 256) : request->frames,
                  request->loops[0].count, request->loops[1].count},
        .rank = 4,
        .parts = request->outcome == _MAGNITUDES || request->outcome == _POWERS ? 1 : 2,
        .precision = like.precision};
    const struct arrangement how =
        request->is_summed ? (struct arrangement){0} : any_arrangement(state, 2);
    map_array(&trial->spectra, &how, false);
    request->bin_stride = trial->spectra.stride[0];
    request->frame_stride = trial->spectra.stride[1];
    for (int i = 0; i < 2; i++) {
        struct array *signal = &trial->signals[i];
        const struct arrangement own = any_arrangement(state, 2);
        *signal = like;
        signal->format =
            like.precision == SANGI_DOUBLE && request->extension != _ODD && below(state, 2)
                ? NARROW_REAL
                : NATIVE_REAL;
        request->signals[i].format = (int)signal->format;
        signal->count[0] = request->signals[i].length;
        signal->count[1] = request->loops[i].count;
        map_array(signal, &own, false);
        request->signals[i].stride = signal->stride[0];
        request->loops[i].strides[i] = signal->stride[1];
        request->loops[i].strides[SPECTRA] = trial->spectra.stride[2 + i];
        fill_with_noise(!i && request->is_inverse ? &trial->spectra : signal, 1 + (uint64_t)i);
    }
    if (request->is_summed) { /* a sum must not start from what is there */
        memset(trial->spectra.start, 0x41, trial->spectra.bytes);
    }
}

static bool never(void *context) { return context != NULL; }

/* False when out of memory. */
static bool try_frames(uint64_t state) {
    struct frames_trial trial = {.request = any_request(&state)};
    map_arrays(&trial, &state);
    const struct array *results = trial.request.is_inverse ? trial.signals : &trial.spectra;
    struct framer *framer = framer_create(&trial.request);
    char *const arrays[] = {trial.signals[0].origin, trial.signals[1].origin, trial.spectra.origin};
    const enum frames_outcome outcome =
        !framer ? FRAMES_OUT_OF_MEMORY
                : framer_run(framer, trial.window.origin, arrays,
                             trial.request.is_summed * trial.spectra.stride[1],
                             1 + (int)below(&state, 2 * this_machine()->cpus),
                             (struct interruption){never, NULL});
    REQUIRE(outcome == FRAMES_DONE || outcome == FRAMES_OUT_OF_MEMORY);
    if (framer) {
        trial.chunks = framer_chunks(framer);
        framer_destroy(framer);
    }
    for (int i = 0; outcome == FRAMES_DONE && i < 3; i++) {
        check_result(&trial, results, &state);
    }
    if (outcome == FRAMES_DONE) {
        blank_numbers(results);
        check_blank(results);
    }
    const struct array *all[] = {&trial.window, trial.signals, trial.signals + 1, &trial.spectra};
    for (size_t i = 0; i < 4; i++) {
        unmap_array(all[i]);
    }
    return outcome == FRAMES_DONE;
}

void random_frames(uint64_t seed, long count) {
    for (long i = 0; i < count; i++) {
        REQUIRE(try_frames(next_random(&seed)));
    }
}

void test_frames_failures(void) {
    for (uint64_t seed = 1; seed < 4; seed++) {
        long calls = 0;
        for (bool failed = true; failed; calls++) {
            fail_after(calls);
            const bool has_run = try_frames(seed);
            failed = has_failed();
            fail_after(-1);
            REQUIRE(has_run || failed);
            sangi_clear_cache();
            REQUIRE(held_blocks() == 0);
        }
        REQUIRE(calls > 2);
    }
}
