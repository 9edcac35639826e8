/* Turning arbitrary bytes, from a generator or a fuzzer, into a trial. */
#include "convolutions.h"

struct bytes {
    const uint8_t *next, *end;
};

static int choose(struct bytes *bytes, int count) {
    return bytes->next < bytes->end ? *bytes->next++ % count : 0;
}

/* Half are products of a few small numbers, which a uniform choice would seldom give. */
static int64_t choose_length(struct bytes *bytes, int64_t most) {
    int64_t length = 1;
    if (choose(bytes, 2)) {
        for (int factors = choose(bytes, 6); factors >= 0; factors--) {
            const int factor = 1 + choose(bytes, factors % 3 == 2 ? 80 : 16);
            length *= length * factor <= most ? factor : 1;
        }
        return length + (length < most && choose(bytes, 4) == 0);
    }
    for (int digits = choose(bytes, 5); digits >= 0; digits--) {
        length = length * 16 + choose(bytes, 16);
    }
    return 1 + length % most;
}

static struct arrangement choose_arrangement(struct bytes *bytes, int rank) {
    struct arrangement how = {.innermost = choose(bytes, rank)};
    how.guard_before = choose(bytes, 2);
    for (int d = 0; d < rank; d++) {
        how.gap[d] = choose(bytes, 5) == 0 ? choose(bytes, 33) : 0;
        how.reversed[d] = choose(bytes, 8) == 7;
    }
    return how;
}

struct trial trial_from_bytes(const uint8_t *data, size_t size, int64_t elements) {
    static const unsigned scalings[] = {0, SANGI_DIVIDE_BY_N, SANGI_DIVIDE_BY_SQRT_N};
    static const unsigned algorithms[12] = {SANGI_COOLEY_TUKEY, SANGI_BLUESTEIN, SANGI_RADER,
                                            SANGI_PFA};
    struct bytes bytes = {data, data + size};
    struct trial trial = {.kind = (sangi_kind)(choose(&bytes, 19) % (SANGI_STEREO + 1))};
    trial.precision = (sangi_precision)(choose(&bytes, 9) / 4);
    trial.options = scalings[choose(&bytes, 3)];
    trial.options |= algorithms[choose(&bytes, 12)];
    trial.options |= choose(&bytes, 2) ? SANGI_ORTHOGONALIZE : 0;
    trial.options |= choose(&bytes, 2) ? SANGI_BORROW_TABLES : 0;
    trial.options |= trial.kind <= SANGI_IFFT && choose(&bytes, 4) == 0 ? SANGI_REAL_INPUT : 0;
    trial.rank = trial.kind == SANGI_STEREO || choose(&bytes, 2) ? 1 : 1 + choose(&bytes, 3);
    trial.batch_rank = choose(&bytes, TRIAL_RANK + 1 - trial.rank);
    const int rank = trial.rank + trial.batch_rank;
    for (int d = 0; d < rank; d++) {
        const int64_t share = d + 1 < rank && elements > 64 ? elements / 16 : elements;
        trial.length[d] = choose_length(&bytes, share > 1 ? share : 1);
        trial.length[d] += trial.kind == SANGI_DCT1 && trial.length[d] == 1;
        trial.surplus[d] = choose(&bytes, 4) == 0 ? choose(&bytes, 24) - 20 : 0;
        elements /= trial.length[d];
    }
    trial.input = choose_arrangement(&bytes, rank);
    trial.output = choose_arrangement(&bytes, rank);
    trial.broadcast = choose(&bytes, 16) == 1;
    trial.in_place = choose(&bytes, 4) == 1;
    trial.workers = (int[]){1, 2, 3, 64}[choose(&bytes, 4)];
    trial.rehearsed = choose(&bytes, 2);
    if (choose(&bytes, 3) == 1) {
        const int format = choose(&bytes, NARROW_REAL + 1);
        const bool swapped =
            format == NATIVE_REAL || (format > UNSIGNED_8 && choose(&bytes, 3) == 1);
        trial.format = (enum format)(format | (swapped ? SWAPPED_REAL : 0));
    }
    trial.is_nominal = choose(&bytes, 6) == 1;
    trial.is_narrow = choose(&bytes, 3) == 1;
    trial.format = trial.is_narrow && trial.format == NATIVE_REAL ? NARROW_REAL : trial.format;
    return trial;
}

struct convolution_trial convolution_from_bytes(const uint8_t *data, size_t size,
                                                int64_t elements) {
    struct bytes bytes = {data, data + size};
    struct convolution_trial trial = {.precision = (sangi_precision)(choose(&bytes, 9) / 4)};
    trial.options = choose(&bytes, 3) == 0 ? SANGI_COMPLEX : 0;
    trial.options |= choose(&bytes, 3) == 0 ? SANGI_CORRELATE : 0;
    trial.options |= choose(&bytes, 4) == 0 ? SANGI_DIRECT : 0;
    trial.rank = choose(&bytes, 2) ? 1 : 1 + choose(&bytes, 3);
    trial.batch_rank = choose(&bytes, TRIAL_RANK + 1 - trial.rank);
    const int rank = trial.rank + trial.batch_rank;
    const bool has_larger_taps = choose(&bytes, 5) == 0;
    int64_t most_taps = trial.options & SANGI_DIRECT ? 300 : elements;
    for (int d = 0; d < rank; d++) {
        const int64_t share = d + 1 < rank && elements > 64 ? elements / 24 : elements;
        const int64_t n = choose_length(&bytes, larger(share, 1));
        const int64_t m = d < trial.rank ? choose_length(&bytes, smaller(n + 2, most_taps)) : 1;
        const int64_t sums = n + m - 1,
                      first = choose(&bytes, 2) ? 0 : choose_length(&bytes, sums) - 1;
        const int64_t count =
            choose(&bytes, 2) ? sums - first : choose_length(&bytes, sums - first);
        trial.dimensions[d] = (sangi_convolution_dimension){
            has_larger_taps ? m : n, has_larger_taps ? n : m, first, count, 0, 0, 0};
        elements /= n;
        most_taps = larger(1, most_taps / m);
    }
    trial.signal = choose_arrangement(&bytes, rank);
    trial.taps = choose_arrangement(&bytes, rank);
    trial.output = choose_arrangement(&bytes, rank);
    trial.shares_taps = choose(&bytes, 2);
    trial.workers = (int[]){1, 2, 3, 64}[choose(&bytes, 4)];
    return trial;
}

struct filter_trial filter_from_bytes(const uint8_t *data, size_t size, int64_t elements) {
    struct bytes bytes = {data, data + size};
    struct filter_trial trial = {.precision = (sangi_precision)(choose(&bytes, 9) / 4)};
    trial.options = choose(&bytes, 3) == 0 ? SANGI_COMPLEX : 0;
    trial.channels = 1 + choose(&bytes, 3);
    trial.taps = choose_length(&bytes, elements);
    trial.samples = choose_length(&bytes, 2 * elements);
    trial.arrangement = choose_arrangement(&bytes, 2);
    trial.shares_taps = choose(&bytes, 2);
    for (int i = 0; i < BLOCK_SIZES; i++) {
        trial.blocks[i] = choose(&bytes, 2) ? 32 << choose(&bytes, 10)
                                            : choose_length(&bytes, elements) - (i > 0);
    }
    return trial;
}
