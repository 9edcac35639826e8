/* sangi: linear convolution and correlation of whole arrays, and a filter for streams.
 *
 * As in sangi.h, nothing aborts, a complex number is two reals, arrays need no alignment, and
 * strides are in bytes and may be negative. An input's may also be zero.
 */
#ifndef SANGI_SIGNAL_H
#define SANGI_SIGNAL_H

#include "sangi.h"

#ifdef __cplusplus
extern "C" {
#endif

/* cffi: begin */

/* Options, joined with |. */
enum {
    SANGI_COMPLEX = 0x1000,   /* all three arrays are complex; otherwise all are real */
    SANGI_CORRELATE = 0x2000, /* the taps are reversed and conjugated first */
    /* Sum term by term, whatever that costs. Then whole numbers stay exact, and a NaN in the larger
     * array spoils only the results that it is a term of. */
    SANGI_DIRECT = 0x4000
};

/* Along a convolved dimension, result k is the sum over j of signal[first + k - j] taps[j]. There
 * are signal_length + taps_length - 1 such sums in all, and `count` of them are wanted. A batch
 * dimension has `count` members, and its other three lengths are ignored. */
typedef struct {
    int64_t signal_length, taps_length;
    int64_t first, count;
    int64_t signal_stride, taps_stride, output_stride;
} sangi_convolution_dimension;

/* Convolves over the first `rank` dimensions, for each member of the next `batch_rank`, on at most
 * `workers` threads. The bits of the result do not depend on `workers`. The output must overlap
 * neither input. On failure it has not been written to. */
SANGI_API sangi_status sangi_convolve(sangi_precision precision, unsigned options, int rank,
                                      int batch_rank, const sangi_convolution_dimension *dimensions,
                                      const void *signal, const void *taps, void *output,
                                      int workers);

/* A convolution of endless channels with fixed taps, which answers each sample at once. Once made,
 * it neither allocates nor locks. Only one thread at a time may use it. */
typedef struct sangi_filter sangi_filter;

/* Each channel has `length` contiguous taps, `taps_pitch` after those of the one before. A pitch of
 * 0 gives all the same. They are copied. The only option is SANGI_COMPLEX. On failure, *filter is
 * NULL. */
SANGI_API sangi_status sangi_filter_create(sangi_filter **filter, sangi_precision precision,
                                           unsigned options, int64_t channels, const void *taps,
                                           int64_t length, int64_t taps_pitch);

/* Takes the next `count` samples of each channel, and gives as many. Both arrays have their samples
 * `stride` apart and their channels `pitch` apart. They may be the same array. */
SANGI_API sangi_status sangi_filter_run(sangi_filter *filter, const void *input, void *output,
                                        int64_t count, int64_t stride, int64_t pitch);

/* Forgets every sample. NULL is allowed, here and below. */
SANGI_API void sangi_filter_reset(sangi_filter *filter);
SANGI_API void sangi_filter_destroy(sangi_filter *filter);

/* cffi: end */

#ifdef __cplusplus
}
#endif

#endif
