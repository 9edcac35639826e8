/* A plane is all that the first two axes span, and whatever lies between their elements. A cube of
 * 256 planes takes two trips to memory this way, and not three. A stack of images takes one. The
 * recipes stay as they are, and so do the bits.
 *
 * A larger plane is cut into the bands of sweeps/untiled.c. The first step writes a band, and the
 * second runs its first passes there at once. So one large image takes two trips, and not three. */
#include "arrays/planes.h"

#include "planner/thresholds.h"

#define LANES_LOSS 1.1 /* the most that a plane's fewer sequences may cost more to lay out */

/* Gives `plane` the loops of `whole` that stay within that many bytes of the destination. */
static bool keep_inner_loops(struct axis *plane, const struct axis *whole, int64_t extent,
                             struct arena *arena) {
    *plane = *whole;
    plane->loops = arena_allocate(arena, whole->loop_count * (int64_t)sizeof *plane->loops);
    plane->loop_count = 0;
    for (const struct loop *loop = whole->loops;
         plane->loops && loop < whole->loops + whole->loop_count; loop++) {
        if (magnitude(loop->strides[DESTINATION]) < extent) {
            plane->loops[plane->loop_count++] = *loop;
        } else {
            plane->sweep.cost /= (double)loop->count;
        }
    }
    return plane->loops && lay_out(plane, arena);
}

static bool keeps_its_lanes(const struct axis *plane, const struct axis *whole) {
    const struct sweep *own = &plane->sweep, *sweep = &whole->sweep;
    if (sweep->is_untiled) {
        return own->sequences == sweep->sequences && own->source.pitch == sweep->source.pitch &&
               !own->stack;
    }
    return whole->recipe->problem.layout == ALONG ||
           plane->lanes_cost <= LANES_LOSS * whole->lanes_cost;
}

/* The passes of the widest band that stays in the cache, or else of the narrowest. */
static int count_band_passes(const struct axis *axis, int64_t *rows) {
    const struct radices *radices = &axis->recipe->radices;
    const int64_t most =
        far_bytes(axis->recipe->problem.machine) / magnitude(axis->sweep.destination.stride);
    int passes = 1;
    for (*rows = radices->radix[0];
         passes + 1 < radices->count && *rows * radices->radix[passes] <= most;) {
        *rows *= radices->radix[passes++];
    }
    return passes;
}

/* The loops that reach beyond that many bytes of the destination, the shortest stride first. */
static int64_t find_outer_loops(struct loop *loops, const struct axis *axis, int64_t extent) {
    int count = 0;
    for (const struct loop *loop = axis->loops; loop < axis->loops + axis->loop_count; loop++) {
        if (magnitude(loop->strides[DESTINATION]) >= extent && loop->count > 1) {
            loops[count++] = *loop;
        }
    }
    return count_iterations(loops, sort_loops(loops, count, loops));
}

/* Digit reversal gave the first step a loop for each digit of a row's number. Unless other rows lie
 * between its own, the first loops over the planes are those of the bands, in their order. */
static bool counts_bands(const struct loop *loops, const struct radices *radices, int passes,
                         int64_t stride) {
    for (int i = 0; i < radices->count; stride *= radices->radix[i++]) {
        if (i >= passes && (loops[i - passes].count != radices->radix[i] ||
                            loops[i - passes].strides[DESTINATION] != stride)) {
            return false;
        }
    }
    return true;
}

bool choose_planes(const struct planes **planes, const struct axis *axes, struct arena *arena) {
    const struct machine *machine = axes->recipe->problem.machine;
    const struct view *first = &axes[0].sweep.destination, *second = &axes[1].sweep.destination;
    struct trips trips = axes[1].sweep.trips;
    int64_t rows = second->count;
    if (uses(machine, _BANDS) && axes[1].sweep.is_untiled &&
        rows * magnitude(second->stride) > cached_bytes(machine)) {
        trips = (struct trips){count_band_passes(&axes[1], &rows), ONE_BAND, 0};
    }
    const int64_t extent =
        larger(first->count * magnitude(first->stride), rows * magnitude(second->stride));
    if (!uses(machine, _PLANES) || axes[1].sweep.footprint <= 2 * distant_bytes(machine) ||
        extent < machine->level1.bytes ||
        extent > (trips.wanted == ONE_BAND ? cached_bytes : far_bytes)(machine)) {
        return true;
    }
    struct planes *chosen = arena_allocate_zeros(arena, sizeof *chosen);
    struct loop *loops =
        arena_allocate_zeros(arena, (axes->loop_count + 1) * (int64_t)sizeof *loops);
    if (!chosen || !loops) {
        return false;
    }
    chosen->loops = loops;
    chosen->count = find_outer_loops(loops, axes, extent);
    bool gains = chosen->count > 1;
    if (trips.wanted == ONE_BAND) {
        struct sweep combs = axes[1].sweep;
        combs.trips = (struct trips){trips.band_passes, ALL_COMBS, 0};
        chosen->combs = choose_schedule(&combs, axes[1].recipe, 1);
        chosen->bands = second->count / rows;
        gains &= counts_bands(loops, &axes[1].recipe->radices, trips.band_passes, second->stride);
    }
    for (int i = 0; gains && i < PLANE_STEPS; i++) {
        struct axis plane;
        if (!keep_inner_loops(&plane, &axes[i], extent, arena)) {
            return false;
        }
        gains = keeps_its_lanes(&plane, &axes[i]);
        if (i == 0) { /* its source is as distant as the whole */
            plane.sweep.footprint = axes->sweep.footprint;
        } else {
            plane.sweep.trips = trips;
        }
        chosen->schedules[i] = choose_schedule(&plane.sweep, plane.recipe, 1);
    }
    *planes = gains ? chosen : NULL;
    return true;
}
