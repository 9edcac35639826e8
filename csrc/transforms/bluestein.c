/* Any length as a convolution with a chirp (Bluestein, 1970).
 *
 * With c[j] = exp(-pi i j^2 / n), bin k is c[k] times the sum of x[j] c[j] conj(c[k - j]). The
 * squares are reduced modulo 2 n in integers, since a rounded phase would cost digits. Real input
 * wants only half the bins, so its convolution is a quarter shorter.
 */
#include <string.h>

#include "transforms/convolution.h"
#include "transforms/pointwise.h"

/* The chirped spectrum can peak above the result, and a power of two costs nothing to undo. */
#define HEADROOM 8.0F

struct bluestein {
    struct transform base;
    struct convolution convolution;
    /* c[n - j] is c[j] times (-1)^n, so the table stops at `turn` and is then read backwards. */
    struct stream chirp;
    int64_t turn;
    int64_t bins;
    bool real;
};

struct call {
    const struct bluestein *self;
    struct pointwise load, store;
};

static void multiply_by_chirp(const struct bluestein *self, const struct pointwise *arguments,
                              int64_t first, int64_t last) {
    const int64_t n = self->base.length;
    if (first < self->turn) {
        self->base.kernels->weave(arguments, first, smaller(last, self->turn));
    }
    if (last > self->turn) {
        struct pointwise step = *arguments;
        step.table = parts(self->chirp.data, n, DOWN, self->chirp.origin[1] + n, DOWN);
        step.gain[0] *= n % 2 ? -1 : 1;
        step.gain[1] *= n % 2 ? -1 : 1;
        self->base.kernels->weave(&step, larger(first, self->turn), last);
    }
}

static void load(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    multiply_by_chirp(call->self, &call->load, first, last);
}

static void store(const void *context, int64_t first, int64_t last) {
    const struct call *call = context;
    multiply_by_chirp(call->self, &call->store, first, last);
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct bluestein *self = (const struct bluestein *)transform;
    const bool inverse = job->kind == SANGI_IFFT, along = transform->layout == ALONG;
    const struct stream work = values(job->scratch);
    struct call call = {
        self, move(transform, self->real ? reals(input, 0, UP) : pairs(input, 0, UP), work),
        move(transform, work, pairs(output, 0, UP))};
    call.load.table = call.store.table = self->chirp;
    call.load.conjugate = inverse && along;
    call.store.scale = job->scale;
    call.load.gain[0] = call.load.gain[1] = 1 / HEADROOM;
    call.store.gain[0] = HEADROOM;
    call.store.gain[1] = call.load.conjugate || job->kind == SANGI_IHFFT ? -HEADROOM : HEADROOM;
    convolution_run(&self->convolution,
                    &(struct edges){&call, load, store, transform->length, self->bins, NULL}, job);
    if (self->real) { /* the imaginary part of bin 0 is exactly zero */
        memset(output + element_bytes(transform), 0, (size_t)element_bytes(transform));
    }
    return transform->position[inverse];
}

static bool write_taps(const struct transform *transform, char *taps, int64_t length) {
    const struct bluestein *self = (const struct bluestein *)transform;
    const int64_t n = transform->length;
    struct pointwise step = move(transform, self->chirp, pairs(taps, length, DOWN));
    step.layout = ALONG;
    step.gain[1] = -1;
    transform->kernels->weave(&step, 1, self->turn);
    step.destination = pairs(taps, 0, UP);
    transform->kernels->weave(&step, 0, smaller(self->bins, self->turn));

    step.source = parts(self->chirp.data, n, DOWN, self->chirp.origin[1] + n, DOWN);
    step.gain[0] = n % 2 ? -1 : 1;
    step.gain[1] = -step.gain[0];
    transform->kernels->weave(&step, self->turn, self->bins);
    step.destination = pairs(taps, length, DOWN);
    transform->kernels->weave(&step, self->turn, n);
    return true;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct bluestein *self = (struct bluestein *)transform;
    const int64_t n = transform->length;
    self->real = transform->recipe->problem.family == ODD_REAL;
    self->bins = self->real ? n / 2 + 1 : n;
    self->turn = smaller(n, round_up(n / 2 + 1, transform->kernels->lanes));
    self->chirp =
        root_table(transform->kernels, (struct progression){2 * n, self->turn, 0, 1, 2}, arena);
    return self->chirp.data &&
           convolution_build(&self->convolution, transform, write_taps, arena) &&
           (self->real || set_natural_positions(transform, arena));
}

const struct algorithm_methods bluestein = {
    .name = "bluestein", .size = sizeof(struct bluestein), .build = build, .run = run};
