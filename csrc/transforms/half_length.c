/* A real transform of even length, as a complex one of half the length.
 *
 * Consecutive samples are read as complex numbers. Conjugate symmetry separates the spectra of the
 * even and odd samples, and one radix-2 step joins them (Sorensen and others, 1987). Two rows are
 * never packed together instead, because a NaN or a loud row would spoil its partner.
 */
#include "sweeps/pointwise.h"
#include "system/cpu.h"
#include "system/threads.h"
#include "transforms/algorithms.h"

enum { SHARE = 512 }; /* vectors that a worker takes at a time */

struct half_length {
    struct transform base;
    struct untangling untangling;
    int64_t pitch, block_rows; /* ALONG: of the buffer between the two steps */
    bool is_short;             /* so that the buffer is in the first cache, whatever the output */
};

struct call {
    untangling_kernel *kernel;
    struct untangling untangling;
    struct rows rows;
    const char *input;
    char *output;
};

/* The last share takes the remainder, so that the overlapping vector has its neighbour with it. */
static void untangle_shares(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    struct untangling part = call->untangling;
    (void)worker;
    part.first = first * SHARE;
    part.last = last < part.last / SHARE ? last * SHARE : part.last;
    call->kernel(&part, call->input, call->output, &call->rows);
}

static void untangle(const struct call *call, int workers) {
    if (workers > 1 && call->untangling.last >= 2 * SHARE) {
        threads_run(workers, call->untangling.last / SHARE, untangle_shares, call);
    } else {
        call->kernel(&call->untangling, call->input, call->output, &call->rows);
    }
}

static void run_along(const struct half_length *self, struct call *call, const char *input,
                      char *output, const struct job *job) {
    const struct transform *part = self->base.parts[0];
    const bool forward = !call->untangling.backwards;
    const bool in_output = forward && !self->is_short;
    struct job inner = inner_job(job, forward ? SANGI_FFT : SANGI_IFFT);
    inner.scratch += self->block_rows * self->pitch;
    if (job->kind == SANGI_RFFT) {
        inner.scale = job->scale;
        call->rows.scale = &one;
    }
    if (forward) {
        inner.input_ahead = job->input_ahead;
        inner.input_pitch = job->input_pitch;
        inner.output_pitch = call->rows.input_pitch = self->pitch;
        *(in_output ? &inner.output_ahead : &call->untangling.ahead) = job->output_ahead;
    } else {
        inner.output_ahead = job->output_ahead;
        inner.output_pitch = job->output_pitch;
        inner.input_pitch = call->rows.output_pitch = self->pitch;
        call->untangling.ahead = job->input_ahead;
    }
    for (int64_t row = 0; row <= job->more_rows; row += self->block_rows) {
        const char *from = input + row * job->input_pitch;
        char *to = output + row * job->output_pitch, *between = in_output ? to : job->scratch;
        inner.more_rows = call->rows.more = smaller(self->block_rows - 1, job->more_rows - row);
        call->input = forward ? between : from;
        call->output = forward ? to : between;
        if (forward) {
            part->run(part, from, between, &inner);
        }
        untangle(call, job->workers);
        if (!forward) {
            part->run(part, between, to, &inner);
        }
    }
}

static const uint32_t *run(const struct transform *transform, const char *input, char *output,
                           const struct job *job) {
    const struct half_length *self = (const struct half_length *)transform;
    const bool backwards = job->kind == SANGI_IRFFT || job->kind == SANGI_HFFT;
    struct call call = {transform->kernels->untangle[transform->layout], self->untangling,
                        rows_of(job), output, output};
    call.untangling.backwards = backwards;
    if (transform->layout == ALONG) {
        run_along(self, &call, input, output, job);
        return NULL;
    }
    const struct job inner = inner_job(job, backwards ? SANGI_IFFT : SANGI_FFT);
    call.rows.more = job->more_tiles;
    call.rows.output_pitch = job->pitch;
    call.untangling.position = backwards ? NULL : run_part(transform, output, output, &inner);
    untangle(&call, 1);
    return backwards ? run_part(transform, output, output, &inner) : call.untangling.position;
}

static bool build(struct transform *transform, struct arena *arena) {
    struct half_length *self = (struct half_length *)transform;
    const int64_t n = transform->length, bins = n / 4;
    const bool along = transform->layout == ALONG;
    while (along && transform->kernels->lanes > larger(bins, 1)) {
        transform->kernels = transform->kernels->narrower;
    }
    const struct kernels *kernels = transform->kernels;
    const int64_t lanes = along ? kernels->lanes : 1, vectors = divide_up(bins, lanes);
    char *roots = arena_allocate(arena, vectors * lanes * 2 * kernels->real_bytes);
    if (!roots) {
        return false;
    }
    /* -i root^k is root n + 4 k of the order 4 n. */
    struct placement place = {roots, along ? 1 : 2, 2 * kernels->lanes, lanes, along, true};
    kernels->roots(&(struct progression){4 * n, bins / lanes * lanes, n + 4, 4, 0}, &place);
    if (bins % lanes) {
        place.data = roots + bins / lanes * kernels->value_bytes;
        kernels->roots(&(struct progression){4 * n, lanes, n + 4 * (1 + bins - lanes), 4, 0},
                       &place);
    }
    self->untangling = (struct untangling){.roots = roots, .half = n / 2, .last = vectors};
    if (along) {
        const int64_t level1 = this_cpu()->caches.level1_bytes;
        self->pitch = buffer_bytes(transform, n);
        self->is_short = self->pitch <= level1 / 3;
        self->block_rows =
            transform->parts[0]->takes_many ? larger(1, level1 / 16 / self->pitch) : 1;
        transform->scratch_bytes += self->block_rows * self->pitch;
    }
    return true;
}

const struct algorithm_methods half_length = {.name = "half-length",
                                              .size = sizeof(struct half_length),
                                              .build = build,
                                              .run = run,
                                              .takes_many = MANY_TILES | MANY_ROWS};
