#include "arrays.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "pages.h"

static size_t real_bytes(sangi_precision precision) {
    const size_t sizes[] = {sizeof(float), sizeof(double), sizeof(long double)};
    return sizes[precision];
}

void map_array(struct array *array, const struct arrangement *how, bool broadcast) {
    array->number_bytes =
        (size_t)format_bytes(array->format, (int64_t)real_bytes(array->precision));
    const int64_t element = array->parts * (int64_t)array->number_bytes;
    int64_t stride = element, span = element, origin = 0;
    array->elements = 1;
    for (int i = 0; i < array->rank; i++) {
        const int d = (how->innermost + i) % array->rank;
        const int64_t last = array->count[d] ? array->count[d] - 1 : 0;
        const int64_t own = broadcast && d == array->rank - 1 ? 0 : stride + how->gap[d];
        array->stride[d] = how->reversed[d] ? -own : own;
        origin += how->reversed[d] ? last * own : 0;
        span += last * own;
        stride += last * own;
        array->elements *= array->count[d];
    }
    const size_t page = page_bytes();
    array->bytes = (size_t)span;
    array->mapped = (array->bytes + page - 1) / page * page + 2 * page;
    array->mapping = pages_reserve(array->mapped);
    pages_open(array->mapping + page, array->mapped - 2 * page, true);
    array->start =
        array->mapping + (how->guard_before ? page : array->mapped - page - array->bytes);
    array->origin = array->start + origin;
    memset(array->mapping + page, FILLER, array->mapped - 2 * page);
}

char *locate(const struct array *array, int64_t flat, int64_t *index) {
    char *address = array->origin;
    for (int d = 0; d < array->rank; flat /= array->count[d++]) {
        index[d] = flat % array->count[d];
        address += index[d] * array->stride[d];
    }
    return address;
}

union number {
    float as_float;
    double as_double;
    long double as_long_double;
    int64_t as_integer; /* little-endian, like every processor that the tests run on */
};

static void copy_number(const struct array *array, void *to, const void *from) {
    const size_t bytes = array->number_bytes;
    if (!(array->format & SWAPPED_REAL)) {
        memcpy(to, from, bytes);
        return;
    }
    for (size_t i = 0; i < bytes; i++) {
        ((char *)to)[i] = ((const char *)from)[bytes - 1 - i];
    }
}

long double get(const struct array *array, const char *element, int part) {
    union number number = {0};
    if (part >= array->parts) {
        return 0;
    }
    copy_number(array, &number, element + (size_t)part * array->number_bytes);
    return holds_integers(array->format)          ? (int8_t)number.as_integer
           : array->number_bytes == sizeof(float) ? number.as_float
           : array->precision == SANGI_DOUBLE     ? number.as_double
                                                  : number.as_long_double;
}

void fill_with_noise(const struct array *array, uint64_t state) {
    int64_t index[TRIAL_RANK];
    union number number = {.as_long_double = 0};
    for (int64_t i = 0; i < array->elements; i++) {
        char *element = locate(array, i, index);
        for (int part = 0; part < array->parts; part++) {
            const float sample = (float)next_random(&state) * 0x1p-30F - 1;
            if (holds_integers(array->format)) {
                number.as_integer = (sample > 0.5) - (sample < -0.5 && array->format % 2);
            } else if (array->number_bytes == sizeof(float)) {
                number.as_float = sample;
            } else if (array->precision == SANGI_DOUBLE) {
                number.as_double = sample;
            } else {
                number.as_long_double = sample;
            }
            copy_number(array, element + (size_t)part * array->number_bytes, &number);
        }
    }
    pages_open(array->mapping + page_bytes(), array->mapped - 2 * page_bytes(), false);
}

void add(struct sum *sum, long double term) {
    const long double high = sum->high + term, taken = high - sum->high;
    sum->low += (sum->high - (high - taken)) + (term - taken);
    sum->high = high;
}

void check_blank(const struct array *array) {
    REQUIRE((unsigned char)array->start[0] == FILLER);
    REQUIRE(memcmp(array->start, array->start + 1, array->bytes - 1) == 0);
}

void blank_numbers(const struct array *array) {
    int64_t index[TRIAL_RANK];
    for (int64_t i = 0; i < array->elements; i++) {
        char *element = locate(array, i, index);
        REQUIRE(isfinite((double)(get(array, element, 0) + get(array, element, 1))));
        memset(element, FILLER, (size_t)array->parts * array->number_bytes);
    }
}

long double epsilon_of(const struct array *array) {
    return array->number_bytes == sizeof(float) ? FLT_EPSILON
           : array->precision == SANGI_DOUBLE   ? DBL_EPSILON
                                                : LDBL_EPSILON;
}

void unmap_array(const struct array *array) { pages_release(array->mapping, array->mapped); }
