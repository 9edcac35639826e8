#include "planner/integers.h"

#include <stdbool.h>

#include "system/memory.h"

/* Many processors divide 32-bit numbers several times as fast. */
static bool divides(int64_t divisor, int64_t n) {
    return n <= UINT32_MAX ? (uint32_t)n % (uint32_t)divisor == 0 : n % divisor == 0;
}

static void append(struct factors *factors, int64_t prime, int power) {
    if (power) {
        factors->prime[factors->count] = prime;
        factors->power[factors->count++] = power;
    }
}

/* Inlined with a constant prime, this does not divide at all. */
static inline int64_t extract(struct factors *factors, int64_t n, int64_t prime) {
    int power = 0;
    for (; n % prime == 0; n /= prime) {
        power++;
    }
    append(factors, prime, power);
    return n;
}

struct factors factorise(int64_t n) {
    struct factors factors = {0};
    n = extract(&factors, extract(&factors, extract(&factors, n, 2), 3), 5);
    n = extract(&factors, n, 7);
    for (int64_t trial = 11, gap = 2; trial * trial <= n; trial += gap, gap = 6 - gap) {
        if (divides(trial, n)) {
            n = extract(&factors, n, trial);
        }
    }
    append(&factors, n, n > 1);
    return factors;
}

int64_t next_divisor(const struct factors *whole, struct factors *divisor) {
    int carry = 0;
    for (; carry < whole->count && divisor->power[carry] == whole->power[carry]; carry++) {
        divisor->power[carry] = 0;
    }
    if (carry == whole->count) {
        return 0;
    }
    divisor->power[carry]++;
    int64_t product = 1;
    for (int i = carry; i < whole->count; i++) {
        for (int power = 0; power < divisor->power[i]; power++) {
            product *= whole->prime[i];
        }
    }
    return product;
}

void sort_by_magnitude(const int64_t *keys, int count, int *order) {
    for (int i = 0; i < count; i++) {
        int place = i;
        for (; place > 0 && magnitude(keys[order[place - 1]]) >= magnitude(keys[i]); place--) {
            order[place] = order[place - 1];
        }
        order[place] = i;
    }
}

static int64_t power_modulo(int64_t base, int64_t exponent, int64_t modulus) {
    int64_t result = 1 % modulus;
    for (; exponent; exponent /= 2, base = base * base % modulus) {
        if (exponent % 2) {
            result = result * base % modulus;
        }
    }
    return result;
}

int64_t primitive_root(int64_t prime) {
    const struct factors order = factorise(prime - 1);
    for (int64_t root = 1;; root++) {
        int i = 0;
        while (i < order.count && power_modulo(root, (prime - 1) / order.prime[i], prime) != 1) {
            i++;
        }
        if (i == order.count) {
            return root;
        }
    }
}
