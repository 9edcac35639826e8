/* The part of a caller's array that one block stands for, and moving its rows. */
#ifndef SANGI_SIGNAL_BOXES_H
#define SANGI_SIGNAL_BOXES_H

#include "signal/linear_plan.h"

/* Along one axis, the places [first, last) of the block are in the array. */
struct span {
    int64_t first, last, stride;
    int64_t length; /* of the block */
    int64_t origin; /* the index in the array of place 0, which may be negative */
};

struct box {
    const struct kernels *kernels;
    char *data; /* the element at the first place of every span */
    enum format format;
    bool conjugate;
    int parts, rank;
    int64_t channels, channel_stride;
    struct span spans[SANGI_MAX_RANK];
};

struct boxes {
    struct box signal, taps, output;
};

/* Those of that block, in arrays that start where the plan's operands do. */
void find_boxes(struct boxes *boxes, const struct linear_plan *plan, int64_t block,
                const char *signal, const char *taps, char *output);

static inline const struct span *row_span(const struct box *box) {
    return &box->spans[box->rank - 1];
}

/* The reals [first, last) of a row, of which the first lies at `data`. */
static inline struct reals reals_from(const struct kernels *kernels, const char *data,
                                      int64_t first, int64_t last) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): real 0 may lie outside the array
    return (struct reals){(char *)((uintptr_t)data - (uintptr_t)(first * kernels->real_bytes)),
                          first, last};
}

/* The first element in the array of a row of the block, or NULL if it has none. */
char *find_row(const struct box *box, int64_t row);

/* Whether a kernel can take its rows as they lie. */
static inline bool is_plain(const struct box *box) {
    return box->format == NATIVE_REAL && !box->conjugate &&
           row_span(box)->stride == box->parts * box->kernels->real_bytes;
}

/* Whether a row runs forwards, with nothing between its elements but the other channels. */
static inline bool lies_close(const struct box *box) {
    const int64_t stride = row_span(box)->stride;
    return stride > 0 && stride <= box->channels * box->parts * box->kernels->real_bytes;
}

/* For the results of the next block and its samples. Either is left out if it runs backwards, or if
 * it is mostly gaps. */
void aim_at_boxes(struct lookahead *lookahead, const struct linear_plan *plan,
                  const struct boxes *next);

/* Of the places [first, last) of such a row, those that are in the array, for every channel. Its
 * count may be 0. */
struct view row_view(const struct box *box, char *row, int64_t first, int64_t last);

#endif
