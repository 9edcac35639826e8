/* A filter with no delay, whose taps are cut into partitions of growing size (Gardner, 1995).
 *
 * A tier cuts the stream into periods, and its taps into partitions, of one size. With X[t] the
 * spectrum of the periods t - 1 and t, and H[p] that of partition p, the results of period t are
 * the second half of the inverse transform of
 *
 *     sum over p of H[p] X[t - p]
 *
 * The terms from p = 1 on are known when the period begins. Partition 0 is left to the tier below,
 * and the lowest tier leaves it to a direct sum, the head. So 96000 taps might be a head of 256, 3
 * partitions of 256, 3 of 1024, and 23 of 4096.
 *
 * When the caller gives a whole period at once, its tier takes partition 0 too, and the tiers below
 * it are skipped. They catch up from the samples when they are next needed.
 *
 * Samples and results are split complex. A filter with only a head may have very many channels, so
 * each keeps just its last few samples, and they take turns in one larger buffer.
 */
#include "signal/filter.h"

#include <string.h>

#include "api/private.h"
#include "signal/buffers.h"
#include "signal/terms.h"
#include "signal/workspace.h"
#include "system/float_mode.h"
#include "transforms/algorithms.h"
#include "transforms/cyclic.h"

enum {
    MAX_TIERS = 8,
    LEAST_SIZE = 128, /* below it, the calls of a tier cost more than the terms that they save */
    GROWTH = 4,       /* a tier's transforms cost about as much as this many of its products */
    MOST_PARTITIONS = 32, /* of the last tier. A larger tier would make its rare calls too slow */
    LONGEST_HEAD_PIECE = 1024 /* with no tiers: samples at a time, which stay in L1 */
};

/* The first `count` partitions of `size` taps. Together they span one of the next tier's. */
struct tier {
    struct scalar scale;
    const struct cyclic *cyclic;
    int64_t size, count;
    int64_t bytes;              /* of a spectrum */
    int64_t taps_at;            /* the offset of H[p] in a channel's taps */
    int64_t spectra_at;         /* in a channel's state: of X[t], in place t modulo the count */
    int64_t sum_at, results_at; /* likewise: of the sum over p, and of its inverse transform */
};

/* How far the stream has come, which is the same for all channels. It starts as zeros. */
struct progress {
    int64_t time;
    int64_t moved_at; /* the time when the kept samples were moved to the start of their buffer */
    struct tier_progress {
        int64_t transformed, finished; /* the first period that lacks its X[t]; its results */
        int64_t period, added;         /* the sum is for that period, and has that many terms */
    } tiers[MAX_TIERS];
};

struct sangi_filter {
    struct arena arena; /* holds this structure too */
    const struct kernels *kernels;
    int parts, tier_count;
    struct tier tiers[MAX_TIERS + 1]; /* those that are not used are all zeros */
    struct terms head;                /* its planes and its buffer of results serve the tiers too */
    int64_t length, channels;
    int64_t longest;        /* piece of the stream that is taken at a time */
    int64_t kept, capacity; /* samples that a channel must have behind it, and has room for */
    int64_t state_plane;    /* from a channel's real samples to its imaginary ones */
    char *scratch;          /* for a transform; or with no tiers, for the samples of a channel */
    char *taps, *states;    /* of the first channel. A state starts with the samples */
    int64_t taps_pitch, state_pitch;
    struct progress progress;
};

/* One channel, while it runs. */
struct channel {
    const sangi_filter *filter;
    char *taps, *state, *samples;
    struct progress progress;
};

static char *sample_at(const struct channel *channel, int64_t time) {
    const sangi_filter *filter = channel->filter;
    return channel->samples +
           (time - channel->progress.moved_at + filter->kept) * filter->kernels->real_bytes;
}

/* Transforms between a spectrum and the places [first, last) of its two periods, at `data`. */
static void transform(const sangi_filter *filter, const struct tier *tier, sangi_kind kind,
                      char *spectrum, char *data, int64_t first, int64_t last) {
    const struct transform *cyclic = &tier->cyclic->base;
    const int64_t vectors = tier->cyclic->convolution.vectors;
    const int64_t half = filter->parts == 1 ? tier->size : 0;
    const int64_t plane = kind == SANGI_FFT ? filter->head.sample_plane : filter->head.result_plane;
    const struct weighting row = {
        {{data, first, last}, {half ? data : data + plane, first - half, last - half}},
        tier->cyclic->weights,
        &tier->scale,
        false};
    if (kind == SANGI_FFT) {
        filter->kernels->load_weighted(&row, filter->scratch, 0, vectors);
    }
    cyclic->run(cyclic, spectrum, spectrum,
                &(struct job){.kind = kind, .workers = 1, .scratch = filter->scratch});
    if (kind == SANGI_IFFT) {
        filter->kernels->store_weighted(&row, filter->scratch, 0, vectors);
    }
}

/* Extends the sum for a period down to partition `lowest`. The oldest samples come first, so that
 * the order of the terms does not depend on when they are added. */
static void add_partitions(struct channel *channel, int level, int64_t period, int64_t lowest) {
    const sangi_filter *filter = channel->filter;
    const struct tier *tier = &filter->tiers[level];
    struct tier_progress *progress = &channel->progress.tiers[level];
    progress->added *= progress->period == period;
    progress->period = period;
    for (; progress->added < tier->count - lowest; progress->added++) {
        const int64_t partition = tier->count - 1 - progress->added, t = period - partition;
        char *spectrum =
            channel->state + tier->spectra_at + (t + tier->count) % tier->count * tier->bytes;
        if (t >= progress->transformed) {
            transform(filter, tier, SANGI_FFT, spectrum, sample_at(channel, (t - 1) * tier->size),
                      0, 2 * tier->size);
            progress->transformed = t + 1;
        }
        filter->kernels->multiply_spectra(
            channel->state + tier->sum_at, channel->taps + tier->taps_at + partition * tier->bytes,
            spectrum, tier->cyclic->convolution.vectors, progress->added > 0);
    }
}

/* Adds a tier's share to the next `count` results, which lie within one of its periods. `lowest` is
 * 1, unless they are that whole period: then it is 0, and this share is the first. */
static void add_tier(struct channel *channel, int level, int64_t count, int64_t lowest) {
    const sangi_filter *filter = channel->filter;
    const struct kernels *kernels = filter->kernels;
    const struct tier *tier = &filter->tiers[level];
    const int64_t size = tier->size, time = channel->progress.time, period = time / size;
    char *results = channel->state + tier->results_at;
    if (channel->progress.tiers[level].finished <= period) {
        add_partitions(channel, level, period, lowest);
        transform(filter, tier, SANGI_IFFT, channel->state + tier->sum_at, results, size, 2 * size);
        channel->progress.tiers[level].finished = period + 1;
    }
    struct terms sum = {.height = 1, .width = 1, .rows = 1, .count = count, .parts = 1};
    sum.taps = scalar_bytes(&one, kernels); /* a direct sum with one tap of 1 does the addition */
    sum.adds = lowest;
    for (int part = 0; part < filter->parts; part++) {
        const int64_t plane = part * filter->head.result_plane;
        sum.samples = results + plane + time % size * kernels->real_bytes;
        sum.results = filter->head.results + plane;
        kernels->sum_in_order(&sum);
    }
    /* The last tier has the most products, so they are spread over the period before their own. */
    if (lowest && level == filter->tier_count - 1) {
        add_partitions(channel, level, period + 1,
                       tier->count - (tier->count - 2) * (time % size + count) / size);
    }
}

/* Moves the samples that a channel must keep to the start of a buffer, which may be the same. */
static void move_kept(struct channel *channel, int64_t from_plane, char *to, int64_t to_plane) {
    const sangi_filter *filter = channel->filter;
    const char *from = sample_at(channel, channel->progress.time - filter->kept);
    for (int part = 0; part < filter->parts; part++) {
        memmove(to + part * to_plane, from + part * from_plane,
                (size_t)(filter->kept * filter->kernels->real_bytes));
    }
    channel->samples = to;
    channel->progress.moved_at = channel->progress.time;
}

/* Filters a whole period of the largest tier that it can, or else what is left of the smallest
 * tier's period. Returns how many samples that was. */
static int64_t run_piece(struct channel *channel, struct view input, char *output) {
    const sangi_filter *filter = channel->filter;
    const struct tier *tiers = filter->tiers;
    const int64_t time = channel->progress.time, plane = filter->head.sample_plane;
    int whole = filter->tier_count - 1;
    while (whole >= 0 && (time % tiers[whole].size || input.count < tiers[whole].size)) {
        whole--;
    }
    const int first = whole < 0 ? 0 : whole;
    const int64_t size = filter->tier_count ? tiers[first].size : filter->longest;
    const int64_t count = input.count = smaller(input.count, size - time % size);
    if (filter->kept + time + count - channel->progress.moved_at > filter->capacity) {
        move_kept(channel, plane, channel->samples, plane);
    }
    move_planar(filter->kernels, MOVE_IN, input, sample_at(channel, time), plane);
    if (whole < 0) {
        struct terms head = filter->head;
        head.taps = channel->taps + (filter->parts - 1) * head.tap_plane;
        head.samples = sample_at(channel, time - head.width + 1);
        head.count = count;
        head.last = count + head.width;
        sum_terms(filter->kernels, &head);
    }
    for (int level = first; level < filter->tier_count; level++) {
        add_tier(channel, level, count, level != whole);
    }
    move_planar(filter->kernels, MOVE_OUT, slice_of(input, output, 0, count), filter->head.results,
                filter->head.result_plane);
    channel->progress.time += count;
    return count;
}

static struct channel channel_of(const sangi_filter *filter, int64_t i) {
    char *state = filter->states + i * filter->state_pitch;
    return (struct channel){filter, filter->taps + i * filter->taps_pitch, state, state,
                            filter->progress};
}

sangi_status sangi_filter_run(sangi_filter *filter, const void *input, void *output, int64_t count,
                              int64_t stride, int64_t pitch) {
    if (!filter || (count > 0 && filter->channels && (!input || !output))) {
        return SANGI_NULL_POINTER;
    }
    if (count < 0 || count > SANGI_MAX_LENGTH) {
        return count < 0 ? SANGI_BAD_LENGTH : SANGI_TOO_LARGE;
    }
    for (int64_t i = 0; i < filter->channels; i++) {
        struct channel channel = channel_of(filter, i);
        if (!filter->tier_count) {
            move_kept(&channel, filter->state_plane, filter->scratch, filter->head.sample_plane);
        }
        for (int64_t done = 0; done < count;) {
            const int64_t offset = i * pitch + done * stride;
            done += run_piece(
                &channel, view_of((char *)input + offset, count - done, stride, 0, filter->parts),
                (char *)output + offset);
        }
        if (!filter->tier_count) {
            move_kept(&channel, filter->head.sample_plane, channel.state, filter->state_plane);
        }
        if (i == filter->channels - 1) {
            filter->progress = channel.progress;
        }
    }
    return SANGI_OK;
}

void filter_pending(const sangi_filter *filter, void *samples) {
    const int64_t count = filter->length - 1, bytes = filter->parts * filter->kernels->real_bytes;
    for (int64_t i = 0; count && i < filter->channels; i++) {
        const struct channel channel = channel_of(filter, i);
        move_planar(filter->kernels, MOVE_OUT,
                    view_of((char *)samples + i * count * bytes, count, bytes, 0, filter->parts),
                    sample_at(&channel, filter->progress.time - count), filter->state_plane);
    }
}

void sangi_filter_reset(sangi_filter *filter) {
    if (filter) {
        memset(filter->states, 0, (size_t)(filter->channels * filter->state_pitch));
        filter->progress = (struct progress){0};
    }
}

/* The channel's samples are not in use yet, so their buffer holds its taps in split form. */
static void prepare_taps(const sangi_filter *filter, struct channel channel, const char *given) {
    const struct kernels *kernels = filter->kernels;
    const int64_t width = filter->head.width, plane = filter->head.tap_plane;
    const int64_t bytes = filter->parts * kernels->real_bytes;
    struct view taps = view_of((char *)given, filter->length, bytes, 0, filter->parts);
    move_planar(kernels, MOVE_IN, taps, channel.samples, filter->state_plane);
    for (const struct tier *tier = filter->tiers; tier->count; tier++) {
        for (int64_t p = 0; p < tier->count; p++) {
            transform(filter, tier, SANGI_FFT, channel.taps + tier->taps_at + p * tier->bytes,
                      channel.samples + p * tier->size * kernels->real_bytes, 0,
                      smaller(tier->size, filter->length - p * tier->size));
        }
    }
    taps = slice_of(taps, given, width - 1, width);
    taps.stride *= -1; /* the last tap meets the first sample */
    move_planar(kernels, MOVE_IN, taps, channel.taps + (filter->parts - 1) * plane, plane);
    if (filter->parts == 2) {
        negate_reals(kernels, channel.taps + 2 * plane, channel.taps, plane);
    }
}

/* Chooses the head and the tiers, and builds their tables. The smallest tier fills the lanes of its
 * transforms, and whole strips of a direct sum. False when out of memory. */
static bool choose_tiers(sangi_filter *filter, struct problem problem) {
    const struct kernels *kernels = filter->kernels;
    const int64_t taps = filter->length;
    int64_t size = larger(LEAST_SIZE, kernels->lanes * kernels->lanes);
    struct terms *head = &filter->head;
    *head = (struct terms){.height = 1, .width = smaller(taps, size), .rows = 1};
    head->parts = filter->parts;
    head->column_step = kernels->real_bytes;
    head->tap_plane = head->width * kernels->real_bytes;
    head->levels = pairwise_levels(kernels, head->width, 1);
    filter->longest = LONGEST_HEAD_PIECE;
    for (bool is_last = taps <= size; !is_last; size *= GROWTH) {
        struct tier *tier = &filter->tiers[filter->tier_count++];
        is_last = taps <= size * MOST_PARTITIONS || filter->tier_count == MAX_TIERS;
        problem.length = size * filter->parts;
        const struct recipe *recipe = recipe_create(&problem, &filter->arena);
        tier->cyclic =
            recipe ? (const struct cyclic *)transform_build(recipe, &filter->arena) : NULL;
        if (!tier->cyclic) {
            return false;
        }
        tier->scale = scalar_of(1 / (long double)problem.length);
        tier->size = filter->longest = size;
        tier->count = is_last ? divide_up(taps, size) : GROWTH;
        tier->bytes = 2 * problem.length * kernels->real_bytes;
    }
    return true;
}

/* Lays out the buffers, the taps and the states in one block. False when out of memory. */
static bool allocate_buffers(sangi_filter *filter, int64_t sets_of_taps) {
    struct terms *head = &filter->head;
    const int64_t real_bytes = filter->kernels->real_bytes, parts = filter->parts;
    const int64_t longest = filter->longest, slack = overshoot(filter->kernels, head->levels, 1);
    filter->kept = larger(filter->length, filter->tier_count ? 3 * longest : 0);
    filter->capacity = filter->kept + larger(filter->kept, longest);
    head->sample_plane = staggered((filter->capacity + slack) * real_bytes);
    head->result_plane = staggered((longest + slack) * real_bytes);
    filter->state_plane = filter->tier_count ? head->sample_plane : filter->kept * real_bytes;

    int64_t taps_bytes = 0, bytes = 0;
    append_buffer(&taps_bytes, (2 * parts - 1) * head->tap_plane);
    append_buffer(&filter->state_pitch, parts * filter->state_plane);
    for (struct tier *tier = filter->tiers; tier->count; tier++) {
        tier->taps_at = append_buffer(&taps_bytes, tier->count * tier->bytes);
        tier->sum_at = append_buffer(&filter->state_pitch, tier->bytes);
        tier->spectra_at = append_buffer(&filter->state_pitch, tier->count * tier->bytes);
        tier->results_at = append_buffer(&filter->state_pitch, parts * head->result_plane);
    }
    append_buffer(&bytes, parts * head->result_plane);
    const int64_t scratch_at = append_buffer(
        &bytes, parts * (filter->tier_count ? 2 * longest * real_bytes : head->sample_plane));
    const int64_t taps_at = append_buffer(&bytes, sets_of_taps * taps_bytes);
    head->results = arena_allocate(&filter->arena, bytes + filter->channels * filter->state_pitch);
    if (!head->results) {
        return false;
    }
    memset(head->results, 0, (size_t)taps_at);
    filter->scratch = head->results + scratch_at;
    filter->taps = head->results + taps_at;
    filter->taps_pitch = sets_of_taps > 1 ? taps_bytes : 0;
    filter->states = head->results + bytes;
    return true;
}

sangi_status sangi_filter_create(sangi_filter **filter, sangi_precision precision, unsigned options,
                                 int64_t channels, const void *taps, int64_t length,
                                 int64_t taps_pitch) {
    if (filter) {
        *filter = NULL;
    }
    struct problem problem = {.family = options ? CYCLIC : RIGHT_ANGLE, .layout = ALONG};
    const sangi_status status =
        !filter || !taps                     ? SANGI_NULL_POINTER
        : options & ~(unsigned)SANGI_COMPLEX ? SANGI_BAD_OPTION
        : length < 1 || channels < 0         ? SANGI_BAD_LENGTH
        : length > SANGI_MAX_LENGTH || (double)length * (double)channels > MAX_ELEMENTS
            ? SANGI_TOO_LARGE
            : find_target(precision, &problem.machine, &problem.kernels);
    if (status != SANGI_OK) {
        return status;
    }
    struct arena arena = {0};
    sangi_filter *created = arena_allocate(&arena, sizeof *created);
    if (!created) {
        return SANGI_OUT_OF_MEMORY;
    }
    *created = (sangi_filter){.arena = arena,
                              .kernels = problem.kernels,
                              .parts = options ? 2 : 1,
                              .length = length,
                              .channels = channels};
    const int64_t sets_of_taps = taps_pitch ? channels : channels > 0;
    struct float_mode callers;
    float_mode_reset(&callers);
    const bool is_ready = choose_tiers(created, problem) && allocate_buffers(created, sets_of_taps);
    for (int64_t i = 0; is_ready && i < sets_of_taps; i++) {
        prepare_taps(created, channel_of(created, i), (const char *)taps + i * taps_pitch);
    }
    float_mode_restore(&callers);
    if (!is_ready) {
        sangi_filter_destroy(created);
        return SANGI_OUT_OF_MEMORY;
    }
    sangi_filter_reset(created);
    *filter = created;
    return SANGI_OK;
}

void sangi_filter_destroy(sangi_filter *filter) {
    if (filter) {
        arena_free(filter->arena);
    }
}
