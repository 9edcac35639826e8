/* A filter with no delay, whose taps are cut into partitions of growing size (Gardner, 1995).
 *
 * A tier cuts the stream into periods, and its taps into partitions, of one size. With X[t] the
 * spectrum of the periods t - 1 and t, and H[p] that of partition p, the results of period t are
 * the second half of the inverse transform of
 *
 *     sum over p of H[p] X[t - p]
 *
 * The terms from p = 1 on are known when the period begins. Partition 0 is left to the tier below,
 * and the lowest leaves it to a direct sum, the head. So 96000 taps might be a head of 256, 3
 * partitions of 256, 3 of 1024, and 23 of 4096.
 *
 * Where the caller gives a whole period at once, its tier takes partition 0 too, and those below it
 * rest. They catch up from the samples when they are next needed.
 *
 * With a head alone, a channel keeps only its last few samples, and all take turns in one buffer.
 */
#include "signal/filter.h"

#include <string.h>

#include "api/private.h"
#include "signal/direct_sum.h"
#include "signal/direct_sum_plan.h"
#include "signal/partitions.h"
#include "system/float_mode.h"
#include "transforms/algorithms.h"
#include "transforms/cyclic.h"

/* Of one channel. */
struct tier {
    char *taps, *spectra; /* H[p]; and X[t], in place t modulo the count */
    char *sum;            /* of the partitions from `summed` on, for the period `due` */
    char *results;        /* of the period `ready` */
    int64_t known;        /* X[t] has been found for the periods before this */
    int64_t due, summed, ready;
};

struct channel {
    char *head; /* its taps, the last first, as for `sum_terms` */
    char *samples;
    int64_t start; /* the time of the first of those, which is negative at first */
    struct tier *tiers;
};

struct sangi_filter {
    struct arena arena; /* holds this structure too */
    const struct kernels *kernels;
    struct partitions plan;
    const struct cyclic *cyclics[MAX_TIERS];
    struct scalar scales[MAX_TIERS];
    int parts;
    int64_t length, time;
    int64_t kept, capacity; /* samples that a channel must have behind it, and has room for */
    int64_t sample_plane, result_plane; /* from the real parts to the imaginary ones */
    int64_t own_plane;                  /* the same, for the samples that a channel has to itself */
    char *tile, *results;
    char *shared_samples; /* NULL unless there are no tiers */
    int64_t channel_count;
    struct channel *channels;
};

static int64_t spectrum_bytes(const sangi_filter *filter, int level) {
    return 2 * filter->plan.tiers[level].size * filter->parts * filter->kernels->real_bytes;
}

static char *sample_at(const sangi_filter *filter, const struct channel *channel, int64_t time) {
    return channel->samples + (time - channel->start) * filter->kernels->real_bytes;
}

/* Between a spectrum and the places [first, last) of its two periods, which lie from `data` on. */
static void transform(const sangi_filter *filter, int level, enum stage stage, char *spectrum,
                      char *data, int64_t plane, int64_t first, int64_t last) {
    const struct cyclic *cyclic = filter->cyclics[level];
    const int64_t half = filter->parts == 1 ? cyclic->base.length : 0,
                  values = cyclic->convolution.values;
    const struct twisting row = {
        {reals_from(filter->kernels, data, first, last),
         reals_from(filter->kernels, half ? data : data + plane, first - half, last - half)},
        cyclic->weights,
        &filter->scales[level],
        false};
    if (stage == TO_SPECTRUM) {
        filter->kernels->twist(&row, filter->tile, 0, values);
    }
    convolution_run(&cyclic->convolution, &(struct edges){.spectrum = spectrum, .stage = stage},
                    &(struct job){.workers = 1, .scratch = filter->tile});
    if (stage == FROM_SPECTRUM) {
        filter->kernels->untwist(&row, filter->tile, 0, values);
    }
}

/* Brings the sum for a period down to partition `lowest`. The oldest samples come first, so that
 * the order of the terms does not depend on when they are added. */
static void add_partitions(const sangi_filter *filter, struct channel *channel, int level,
                           int64_t period, int64_t lowest) {
    struct tier *tier = &channel->tiers[level];
    const int64_t size = filter->plan.tiers[level].size, count = filter->plan.tiers[level].count;
    const int64_t bytes = spectrum_bytes(filter, level);
    tier->summed = tier->due == period ? tier->summed : count;
    tier->due = period;
    while (tier->summed > lowest) {
        const int64_t partition = --tier->summed, t = period - partition;
        char *spectrum = tier->spectra + (t + count) % count * bytes;
        if (t >= tier->known) {
            transform(filter, level, TO_SPECTRUM, spectrum,
                      sample_at(filter, channel, (t - 1) * size), filter->sample_plane, 0,
                      2 * size);
            tier->known = t + 1;
        }
        filter->kernels->multiply_spectra(tier->sum, tier->taps + partition * bytes, spectrum,
                                          bytes / filter->kernels->value_bytes,
                                          partition < count - 1);
    }
}

/* Adds the tier's share of that many results, which lie within one period. `lowest` is 0 if all of
 * that period's samples are there, and otherwise 1. */
static void add_tier(const sangi_filter *filter, struct channel *channel, int level, int64_t time,
                     int64_t count, int64_t lowest) {
    const struct kernels *kernels = filter->kernels;
    struct tier *tier = &channel->tiers[level];
    const int64_t size = filter->plan.tiers[level].size, period = time / size, done = time % size;
    if (tier->ready != period) {
        add_partitions(filter, channel, level, period, lowest);
        transform(filter, level, FROM_SPECTRUM, tier->sum, tier->results, filter->result_plane,
                  size, 2 * size);
        tier->ready = period;
    }
    for (int part = 0; part < filter->parts; part++) { /* a sum with a single tap of 1 */
        const int64_t plane = part * filter->result_plane;
        kernels->sum_in_order(
            &(struct terms){.taps = scalar_bytes(&one, kernels),
                            .samples = tier->results + plane + done * kernels->real_bytes,
                            .results = filter->results + plane,
                            .height = 1,
                            .width = 1,
                            .rows = 1,
                            .count = count,
                            .adds = lowest,
                            .parts = 1});
    }
    /* The last tier has the most products, so they are spread over the period before their own. */
    if (lowest && level == filter->plan.tier_count - 1) {
        const int64_t partitions = filter->plan.tiers[level].count;
        add_partitions(filter, channel, level, period + 1,
                       partitions - (partitions - 2) * (done + count) / size);
    }
}

/* Moves the samples that a channel must keep, from those of `time` back, to the start of a buffer.
 */
static void move_kept(const sangi_filter *filter, struct channel *channel, int64_t time,
                      int64_t from_plane, char *to, int64_t to_plane) {
    for (int part = 0; part < filter->parts; part++) {
        memmove(to + part * to_plane,
                sample_at(filter, channel, time - filter->kept) + part * from_plane,
                (size_t)(filter->kept * filter->kernels->real_bytes));
    }
    channel->samples = to;
    channel->start = time - filter->kept;
}

static void take_samples(const sangi_filter *filter, struct channel *channel, int64_t time,
                         struct view input) {
    const int64_t plane = filter->sample_plane;
    if (time + input.count - channel->start > filter->capacity) {
        move_kept(filter, channel, time, plane, channel->samples, plane);
    }
    split_parts(filter->kernels, input, sample_at(filter, channel, time), plane);
}

/* Takes a whole period of the largest tier that it can, or else what is left of the smallest one's.
 * Returns how many samples that was. */
static int64_t run_piece(const sangi_filter *filter, struct channel *channel, int64_t time,
                         struct view input, struct view output) {
    const struct partitions *plan = &filter->plan;
    int whole = plan->tier_count - 1;
    while (whole >= 0 &&
           (time % plan->tiers[whole].size || input.count < plan->tiers[whole].size)) {
        whole--;
    }
    const int64_t size = plan->tier_count ? plan->tiers[larger(whole, 0)].size : plan->longest;
    input.count = output.count = smaller(input.count, size - time % size);
    take_samples(filter, channel, time, input);
    if (whole < 0) {
        const struct terms terms = {.taps = channel->head,
                                    .samples = sample_at(filter, channel, time - plan->head + 1),
                                    .results = filter->results,
                                    .height = 1,
                                    .width = plan->head,
                                    .column_step = filter->kernels->real_bytes,
                                    .rows = 1,
                                    .count = input.count,
                                    .parts = filter->parts,
                                    .tap_plane = plan->head * filter->kernels->real_bytes,
                                    .sample_plane = filter->sample_plane,
                                    .levels = plan->head_levels,
                                    .last = input.count + plan->head};
        sum_terms(filter->kernels, &terms, filter->result_plane);
    }
    for (int level = (int)larger(whole, 0); level < plan->tier_count; level++) {
        add_tier(filter, channel, level, time, input.count, level != whole);
    }
    join_parts(filter->kernels, filter->results, filter->result_plane, output);
    return input.count;
}

sangi_status sangi_filter_run(sangi_filter *filter, const void *input, void *output, int64_t count,
                              int64_t stride, int64_t pitch) {
    if (!filter || (count > 0 && filter->channel_count && (!input || !output))) {
        return SANGI_NULL_POINTER;
    }
    if (count < 0 || count > SANGI_MAX_LENGTH) {
        return count < 0 ? SANGI_BAD_LENGTH : SANGI_TOO_LARGE;
    }
    for (int64_t i = 0; i < filter->channel_count; i++) {
        struct channel *channel = &filter->channels[i];
        char *own = channel->samples;
        if (filter->shared_samples) {
            move_kept(filter, channel, filter->time, filter->own_plane, filter->shared_samples,
                      filter->sample_plane);
        }
        for (int64_t done = 0; done < count;) {
            const int64_t offset = i * pitch + done * stride;
            done +=
                run_piece(filter, channel, filter->time + done,
                          view_of((char *)input + offset, count - done, stride, 0, filter->parts),
                          view_of((char *)output + offset, count - done, stride, 0, filter->parts));
        }
        if (filter->shared_samples) {
            move_kept(filter, channel, filter->time + count, filter->sample_plane, own,
                      filter->own_plane);
        }
    }
    filter->time += count;
    return SANGI_OK;
}

void filter_pending(const sangi_filter *filter, void *samples) {
    const int64_t count = filter->length - 1, bytes = filter->parts * filter->kernels->real_bytes;
    for (int64_t i = 0; count && i < filter->channel_count; i++) {
        join_parts(filter->kernels, sample_at(filter, &filter->channels[i], filter->time - count),
                   filter->own_plane,
                   view_of((char *)samples + i * count * bytes, count, bytes, 0, filter->parts));
    }
}

void sangi_filter_reset(sangi_filter *filter) {
    for (int64_t i = 0; filter && i < filter->channel_count; i++) {
        struct channel *channel = &filter->channels[i];
        memset(channel->samples, 0, (size_t)(filter->parts * filter->own_plane));
        channel->start = -filter->kept;
        for (int level = 0; level < filter->plan.tier_count; level++) {
            struct tier *tier = &channel->tiers[level];
            memset(tier->spectra, 0,
                   (size_t)(filter->plan.tiers[level].count * spectrum_bytes(filter, level)));
            tier->known = 0;
            tier->due = tier->ready = -1;
        }
        filter->time = 0;
    }
}

/* The channel's samples are not in use yet, so they serve to hold the planes of its taps. */
static bool prepare_taps(sangi_filter *filter, struct channel *channel, const char *taps) {
    const struct kernels *kernels = filter->kernels;
    const int64_t bytes = filter->parts * kernels->real_bytes, head = filter->plan.head,
                  plane = head * kernels->real_bytes;
    char *planes = arena_allocate(&filter->arena, (2 * filter->parts - 1) * plane);
    if (!planes) {
        return false;
    }
    channel->head = planes + (filter->parts - 1) * plane;
    split_parts(kernels, view_of((char *)taps + (head - 1) * bytes, head, -bytes, 0, filter->parts),
                channel->head, plane);
    if (filter->parts == 2) {
        lay_taps(kernels, channel->head, plane, head, false);
    }
    split_parts(kernels, view_of((char *)taps, filter->length, bytes, 0, filter->parts),
                channel->samples, filter->own_plane);
    for (int level = 0; level < filter->plan.tier_count; level++) {
        const int64_t size = filter->plan.tiers[level].size,
                      count = filter->plan.tiers[level].count;
        char *spectra = channel->tiers[level].taps =
            arena_allocate(&filter->arena, count * spectrum_bytes(filter, level));
        if (!spectra) {
            return false;
        }
        for (int64_t p = 0; p < count; p++) {
            transform(filter, level, TO_SPECTRUM, spectra + p * spectrum_bytes(filter, level),
                      channel->samples + p * size * kernels->real_bytes, filter->sample_plane, 0,
                      smaller(size, filter->length - p * size));
        }
    }
    return true;
}

/* With `taps` NULL, it shares those of the first channel. */
static bool prepare_channel(sangi_filter *filter, struct channel *channel, const char *taps) {
    struct arena *arena = &filter->arena;
    *channel = *filter->channels;
    channel->samples = arena_allocate(arena, filter->parts * filter->own_plane);
    if (filter->plan.tier_count) {
        channel->tiers =
            arena_allocate(arena, filter->plan.tier_count * (int64_t)sizeof(struct tier));
        if (!channel->tiers) {
            return false;
        }
    }
    for (int level = 0; level < filter->plan.tier_count; level++) {
        struct tier *tier = &channel->tiers[level];
        const int64_t bytes = spectrum_bytes(filter, level);
        tier->taps = taps ? NULL : filter->channels->tiers[level].taps;
        tier->sum = arena_allocate(arena, (1 + filter->plan.tiers[level].count) * bytes);
        tier->results = arena_allocate_zeros(arena, filter->parts * filter->result_plane);
        if (!tier->sum || !tier->results) {
            return false;
        }
        tier->spectra = tier->sum + bytes;
    }
    return channel->samples && (!taps || prepare_taps(filter, channel, taps));
}

static bool prepare_filter(sangi_filter *filter, struct problem problem, const char *taps,
                           int64_t taps_pitch) {
    struct arena *arena = &filter->arena;
    const struct partitions *plan = &filter->plan;
    if (!choose_partitions(&filter->plan, problem, arena)) {
        return false;
    }
    for (int level = 0; level < plan->tier_count; level++) {
        const struct recipe *recipe = plan->tiers[level].recipe;
        filter->scales[level] = scalar_of(1 / (long double)recipe->problem.length);
        filter->cyclics[level] = (const struct cyclic *)transform_build(recipe, arena);
        if (!filter->cyclics[level]) {
            return false;
        }
    }
    const int64_t real_bytes = filter->kernels->real_bytes;
    const int64_t beyond_last = overshoot(filter->kernels, plan->head_levels, 1);
    filter->kept = larger(filter->length, plan->tier_count ? 3 * plan->longest : 0);
    filter->capacity = filter->kept + larger(filter->kept, plan->longest);
    filter->sample_plane = staggered((filter->capacity + beyond_last) * real_bytes);
    filter->own_plane = plan->tier_count ? filter->sample_plane : filter->kept * real_bytes;
    filter->result_plane = staggered((plan->longest + beyond_last) * real_bytes);
    filter->shared_samples =
        plan->tier_count ? NULL : arena_allocate_zeros(arena, filter->parts * filter->sample_plane);
    filter->tile = arena_allocate(arena, 2 * plan->longest * filter->parts * real_bytes);
    filter->results = arena_allocate_zeros(arena, filter->parts * filter->result_plane);
    filter->channels =
        arena_allocate_zeros(arena, filter->channel_count * (int64_t)sizeof(struct channel));
    bool is_ready = filter->tile && filter->results && filter->channels &&
                    (plan->tier_count || filter->shared_samples);
    for (int64_t i = 0; is_ready && i < filter->channel_count; i++) {
        is_ready = prepare_channel(filter, &filter->channels[i],
                                   i && !taps_pitch ? NULL : taps + i * taps_pitch);
    }
    return is_ready;
}

sangi_status sangi_filter_create(sangi_filter **filter, sangi_precision precision, unsigned options,
                                 int64_t channels, const void *taps, int64_t length,
                                 int64_t taps_pitch) {
    if (filter) {
        *filter = NULL;
    }
    struct problem problem = {
        .length = length, .family = options ? CYCLIC : TWISTED, .layout = ALONG};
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
                              .channel_count = channels};
    struct float_mode callers;
    float_mode_reset(&callers);
    const bool is_ready = prepare_filter(created, problem, taps, taps_pitch);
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
