#include "passes/pointwise.h"

#include <string.h>

#include "planner/thresholds.h"
#include "system/threads.h"

/* These kernels have too many loops, and too short, to look ahead in each. So a row goes through
 * them in pieces of that many elements, which each count as the work of a pair of doubles. */
enum { PIECE = 256, ELEMENT_WORK = 16 };

const struct scalar sqrt_two = {(float)SQRT_TWO, (double)SQRT_TWO, SQRT_TWO};
const struct scalar sqrt_half = {(float)SQRT_TWO / 2, (double)SQRT_TWO / 2, SQRT_TWO / 2};

struct shared_range {
    pointwise_kernel *kernel;
    const struct pointwise *arguments;
    int64_t first, last;
};

static void run_shares(const void *context, int64_t first, int64_t last, int worker) {
    const struct shared_range *range = context;
    (void)worker;
    range->kernel(range->arguments, range->first + first * SHARE,
                  smaller(range->first + last * SHARE, range->last));
}

void run_pointwise(pointwise_kernel *kernel, struct pointwise *arguments, int64_t first,
                   int64_t last, const struct job *job) {
    arguments->more_tiles = job->rows.more;
    arguments->pitch = job->rows.output_pitch;
    if (job->workers > 1 && last - first > SHARE) {
        const struct shared_range range = {kernel, arguments, first, last};
        threads_run(job->workers, divide_up(last - first, SHARE), run_shares, &range);
        return;
    }
    struct lookahead *lookahead = arguments->layout == ALONG ? job->rows.lookahead : NULL;
    for (int64_t end; first < last; first = end) {
        end = lookahead && last - first >= 2 * PIECE ? first + PIECE : last;
        struct pace pace = take_pace(lookahead, 1, (end - first) * ELEMENT_WORK);
        look_ahead(&pace);
        kernel(arguments, first, end);
    }
}

struct shared_permutation {
    gather_kernel *kernel;
    const struct permutation *permutation;
};

static void gather_range(const void *context, int64_t first, int64_t last, int worker) {
    const struct shared_permutation *own = context;
    (void)worker;
    own->kernel(own->permutation, first, last);
}

void gather(const struct transform *transform, struct permutation *permutation, int64_t count,
            const struct job *job) {
    gather_kernel *kernel = transform->kernels->gather[transform->layout];
    permutation->more_tiles = job->rows.more;
    permutation->pitch = job->rows.output_pitch;
    threads_run(job->workers, count, gather_range,
                &(struct shared_permutation){kernel, permutation});
}

struct shared_copy {
    const struct kernels *kernels;
    const struct view *source, *destination;
    int64_t sequences;
    bool conjugate;
};

static void copy_shares(const void *context, int64_t first, int64_t last, int worker) {
    const struct shared_copy *own = context;
    struct view from = *own->source, to = *own->destination;
    (void)worker;
    from.data += first * SHARE * from.stride;
    to.data += first * SHARE * to.stride;
    from.count = smaller(last * SHARE, from.count) - first * SHARE;
    own->kernels->copy(&from, &to, own->sequences, own->conjugate);
}

void copy(const struct kernels *kernels, const struct view *source, const struct view *destination,
          int64_t sequences, bool conjugate, const struct job *job) {
    struct view from = *source;
    if (kernels != kernels->finer && from.parts == 2 && from.format == NATIVE_REAL && !conjugate) {
        kernels = kernels->finer; /* two floats are moved as one double */
        from.parts = 1;
        source = &from;
    }
    if (job->workers > 1 && source->count > SHARE) {
        threads_run(job->workers, divide_up(source->count, SHARE), copy_shares,
                    &(struct shared_copy){kernels, source, destination, sequences, conjugate});
    } else {
        kernels->copy(source, destination, sequences, conjugate);
    }
}

enum { CLEARED_BYTES = 256 << 10 }; /* by a worker at a time */

static void clear_range(const void *start, int64_t first, int64_t last, int worker) {
    (void)worker;
    memset((char *)start + first * CLEARED_BYTES, 0, (size_t)(last - first) * CLEARED_BYTES);
}

void clear(int workers, char *start, int64_t bytes) {
    if (bytes >= CLEARED_BYTES) {
        threads_run(workers, bytes / CLEARED_BYTES, clear_range, start);
    }
    memset(start + bytes - bytes % CLEARED_BYTES, 0, (size_t)(bytes % CLEARED_BYTES));
}

/* The bins are read backwards, since a copy writes only forwards. */
void fill_hermitian(const struct kernels *kernels, const struct view *lower,
                    const struct view *whole, int64_t sequences, const struct job *job) {
    struct view from = *lower, to = *whole;
    from.count = (to.count - 1) / 2;
    from.data += from.count * from.stride;
    from.stride = -from.stride;
    to.data += (to.count - from.count) * to.stride;
    copy(kernels, &from, &to, sequences, true, job);
}

void fold(const struct transform *transform, const char *input, char *folded, float sign,
          const struct job *job) {
    const int64_t n = transform->length;
    struct pointwise operation =
        move(transform, interleaved(input, 0, UP), parts(folded, 0, UP, n - 1, DOWN));
    operation.gain[1] = sign;
    map(transform, &operation, 0, n / 2, job);
    if (n % 2) {
        operation = move(transform, reals(input, n - 1, UP), reals(folded, n / 2, UP));
        map(transform, &operation, 0, 1, job);
    }
}

void unfold(const struct transform *transform, const char *folded, char *output, float sign,
            const struct job *job) {
    const int64_t n = transform->length;
    struct pointwise operation =
        move(transform, parts(folded, 0, UP, n - 1, DOWN), interleaved(output, 0, UP));
    operation.scale = job->rows.scale;
    operation.gain[1] = sign;
    map(transform, &operation, 0, n / 2, job);
    if (n % 2) {
        operation.source = reals(folded, n / 2, UP);
        operation.destination = reals(output, n - 1, UP);
        map(transform, &operation, 0, 1, job);
    }
}

void take_difference(const struct transform *transform, const char *spectrum, char *output,
                     bool conjugate, const struct job *job) {
    const int64_t n = transform->length;
    struct pointwise operation = move(transform, reals(spectrum, 0, UP), reals(output, 0, UP));
    operation.scale = job->rows.scale;
    map(transform, &operation, 0, 1, job);
    operation.source = interleaved(spectrum, 0, UP);
    operation.destination = parts(output, 0, UP, n, DOWN);
    operation.conjugate = conjugate;
    operation.hartley = true;
    map(transform, &operation, 1, n / 2 + 1, job);
}

void rescale(const struct transform *transform, char *data, int64_t index,
             const struct scalar *scale, const struct job *job) {
    struct pointwise operation = move(transform, reals(data, index, UP), reals(data, index, UP));
    operation.scale = scale;
    map(transform, &operation, 0, 1, job);
}
