/* Describing streams, and running the kernels that go element by element. */
#ifndef SANGI_PASSES_POINTWISE_H
#define SANGI_PASSES_POINTWISE_H

#include "passes/transform.h"

enum direction { DOWN = -1, UP = 1 };

/* Streams serve for reading and for writing, so these drop `const`. They name every member, or else
 * GCC builds them in memory and copies them in wider pieces, which stalls the processor. */
static inline struct stream interleaved(const char *data, int64_t origin,
                                        enum direction direction) {
    return (struct stream){(char *)data, NULL, {origin, 0}, {direction, 0}, INTERLEAVED};
}

static inline struct stream reals(const char *data, int64_t origin, enum direction direction) {
    return (struct stream){(char *)data, NULL, {origin, 0}, {direction, 0}, REALS};
}

static inline struct stream parts(const char *data, int64_t real_origin,
                                  enum direction real_direction, int64_t imaginary_origin,
                                  enum direction imaginary_direction) {
    return (struct stream){(char *)data,
                           NULL,
                           {real_origin, imaginary_origin},
                           {real_direction, imaginary_direction},
                           PARTS};
}

static inline struct stream split(const char *data) {
    return (struct stream){(char *)data, NULL, {0, 0}, {UP, 0}, SPLIT};
}

/* Complex numbers with a second origin, for the kernels that take bin k together with bin origin -
 * k. */
static inline struct stream two_ended(const char *data, int64_t second_origin) {
    return (struct stream){(char *)data, NULL, {0, second_origin}, {UP, 0}, INTERLEAVED};
}

static inline struct stream digit_reversed(struct stream stream, const uint32_t *position) {
    stream.position = position;
    return stream;
}

/* A plain move, for the caller to add to. */
static inline struct pointwise move(const struct transform *transform, struct stream source,
                                    struct stream destination) {
    return (struct pointwise){.source = source,
                              .destination = destination,
                              .table = interleaved(NULL, 0, UP),
                              .scale = &one,
                              .gain = {1, 1},
                              .layout = transform->layout};
}

/* Shares the elements [first, last) among the job's workers. */
void run_pointwise(pointwise_kernel *kernel, struct pointwise *arguments, int64_t first,
                   int64_t last, const struct job *job);

static inline void map(const struct transform *transform, struct pointwise *arguments,
                       int64_t first, int64_t last, const struct job *job) {
    run_pointwise(transform->kernels->map, arguments, first, last, job);
}

/* A plain permutation of complex numbers, for the caller to add to. */
static inline struct permutation permuting(const char *source, const uint32_t *index,
                                           char *destination) {
    return (struct permutation){source, index, destination, NULL, 0, 0, 1, false, false, false};
}

void gather(const struct transform *transform, struct permutation *permutation, int64_t count,
            const struct job *job);

/* As many elements as the source has, of that many sequences. */
void copy(const struct kernels *kernels, const struct view *source, const struct view *destination,
          int64_t sequences, bool conjugate, const struct job *job);

/* Fills that many bytes with zeros. The workers share a large area. */
void clear(int workers, char *start, int64_t bytes);

/* The upper half of each `whole` spectrum, from its `lower` half: X[n - k] = conj(X[k]). */
void fill_hermitian(const struct kernels *kernels, const struct view *lower,
                    const struct view *whole, int64_t sequences, const struct job *job);

/* Makhoul's order: the even samples forwards, then the odd ones, times `sign`, backwards. */
void fold(const struct transform *transform, const char *input, char *folded, float sign,
          const struct job *job);
/* The way back, scaled as the job asks. */
void unfold(const struct transform *transform, const char *folded, char *output, float sign,
            const struct job *job);

/* The real part less the imaginary, for every bin of a real sequence of odd length. */
void take_difference(const struct transform *transform, const char *spectrum, char *output,
                     bool conjugate, const struct job *job);

extern const struct scalar sqrt_two, sqrt_half;

/* Multiplies one real element, in place. */
void rescale(const struct transform *transform, char *data, int64_t index,
             const struct scalar *scale, const struct job *job);

#endif
