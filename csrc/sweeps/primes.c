#include "sweeps/primes.h"

#include "planner/integers.h"
#include "sweeps/pointwise.h"

/* g^(j + half) is -g^j. Quotients are estimated and corrected, which is faster than dividing. */
void write_powers(int64_t prime, uint32_t *power) {
    const int64_t root = primitive_root(prime), half = prime / 2;
    const double ratio = (double)root / (double)prime;
    for (int64_t j = 0, bin = 1; j < half; j++) {
        power[j] = (uint32_t)bin;
        power[j + half] = (uint32_t)(prime - bin);
        bin = bin * root - (int64_t)((double)bin * ratio) * prime;
        bin += bin < 0 ? prime : bin >= prime ? -prime : 0;
    }
    power[prime - 1] = 1;
}

bool write_rader_taps(const struct kernels *kernels, const uint32_t *power, int64_t prime,
                      char *taps, int64_t length) {
    const int64_t pair_bytes = 2 * kernels->real_bytes, half = prime / 2;
    char *roots = memory_allocate(prime * pair_bytes);
    if (!roots) {
        return false;
    }
    write_plain_roots(kernels, (struct progression){prime, half + 1, 0, 1, 0}, roots, 1);
    const struct view lower =
        view_of(roots + half * pair_bytes, prime - 1 - half, -pair_bytes, 0, 2);
    const struct view upper = view_of(roots + (half + 1) * pair_bytes, 0, pair_bytes, 0, 2);
    kernels->copy(&lower, &upper, 1, true);
    struct permutation order = permuting(roots, power + 1, taps + (prime - 2) * pair_bytes);
    order.backwards = true;
    kernels->gather[ALONG](&order, 0, prime - 1);
    if (length > prime - 1) {
        order.destination = taps + (length - 1) * pair_bytes;
        kernels->gather[ALONG](&order, 0, prime - 2);
    }
    memory_free(roots, prime * pair_bytes);
    return true;
}
