/* One transform through the C API, judged against its definition. */
#ifndef SANGI_TESTS_TRIAL_H
#define SANGI_TESTS_TRIAL_H

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/private.h"

#define REQUIRE(condition)                                                                         \
    ((condition)                                                                                   \
         ? (void)0                                                                                 \
         : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), abort()))

enum { TRIAL_RANK = 4 };

/* How an array lies in memory. All zeros is contiguous, dimension 0 innermost. */
struct arrangement {
    int innermost;
    int gap[TRIAL_RANK]; /* in bytes, after each element of the dimension */
    bool reversed[TRIAL_RANK];
    bool guard_before; /* the array starts at a guard page; otherwise it ends at one */
};

struct trial {
    sangi_kind kind;
    sangi_precision precision;
    unsigned options;
    int rank, batch_rank;
    int64_t length[TRIAL_RANK];
    int64_t surplus[TRIAL_RANK]; /* of the input over what the transform needs; may be negative */
    struct arrangement input, output;
    enum format format; /* of the input, if the kind and the precision allow it */
    bool is_narrow;     /* the output is of floats, if the kind and the precision allow it */
    bool is_nominal;    /* the plan chooses as if the output had the input's strides */
    bool broadcast;     /* the input's last dimension has stride 0 */
    bool in_place;      /* if the kind allows it */
    bool rehearsed;     /* the plan has run before, and so takes its ready way */
    int workers;
};

/* Any bytes make a valid trial of at most about `elements` elements. */
struct trial trial_from_bytes(const uint8_t *bytes, size_t size, int64_t elements);

/* Aborts if a result is wrong or a byte outside the output has changed. */
sangi_status trial_run(const struct trial *trial);

/* The weight of input j in output k along one transformed dimension, unscaled. */
void definition(const struct trial *trial, int dimension, int64_t j, int64_t k,
                long double weight[2]);
long double definition_scale(const struct trial *trial);

void test_rows(int64_t longest);
void test_channels(long count);
void test_long_rows(void);
void test_samples_with_a_mean(void);
void test_shared_channels(void);
void test_packed(int64_t n, int64_t rows);
void test_prefetches(void);
void test_many_cpus(long trials);
void test_in_place_columns(long count);
void test_in_place_real_columns(long count);
void test_real_columns(long count);
void test_prepared_plans(void);
void random_frames(uint64_t seed, long count);
void test_frames_failures(void);

static inline uint32_t next_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)(*state >> 33);
}

#endif
