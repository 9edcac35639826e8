/* The arrays of a trial, in any arrangement, and exact sums of their elements. */
#ifndef SANGI_TESTS_ARRAYS_H
#define SANGI_TESTS_ARRAYS_H

#include "trial.h"

enum {
    FILLER = 0xFF,       /* a NaN in every precision */
    TERMS_BUDGET = 20000 /* of direct sums; beyond it, outputs are sampled */
};

/* An array with an unreadable page on each side. Sanitizers can miss a masked vector load. */
struct array {
    char *mapping, *start, *origin;
    size_t mapped, bytes, number_bytes;
    int64_t count[TRIAL_RANK], stride[TRIAL_RANK], elements;
    int rank, parts;
    sangi_precision precision;
    enum format format;
};

/* The caller has set the counts and the last four members. It is full of FILLER. */
void map_array(struct array *array, const struct arrangement *how, bool broadcast);
void unmap_array(const struct array *array);

/* The array is read-only afterwards. */
void fill_with_noise(const struct array *array, uint64_t state);

/* The element with that number, dimension 0 counting fastest. It also gives its indices. */
char *locate(const struct array *array, int64_t flat, int64_t *index);
long double get(const struct array *array, const char *element, int part);
long double epsilon_of(const struct array *array);

/* Requires every element to be finite, and puts FILLER in its place. Then nothing else is left. */
void blank_numbers(const struct array *array);
void check_blank(const struct array *array);

/* It keeps what each addition rounds away, since the result may be as exact as its terms. */
struct sum {
    long double high, low;
};

void add(struct sum *sum, long double term);

#endif
