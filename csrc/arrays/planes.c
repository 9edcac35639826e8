/* A plane is all that the first two axes span, and whatever lies between their elements. A cube of
 * 256 planes takes two trips to memory this way, and not three. A stack of images takes one. The
 * recipes stay as they are, and so do the bits.
 *
 * A plane too large for the cache is cut into the bands of sweeps/in_place_columns.c. The first
 * step writes a band, and the second runs its first passes there at once. So one large image takes
 * two trips, and not three. */
#include "arrays/planes.h"

#include "planner/thresholds.h"
#include "sweeps/in_place_columns.h"
#include "system/threads.h"

#define LANES_LOSS 1.1 /* the most that a plane's fewer sequences may cost more to lay out */

struct planes {
    struct node node;
    const struct node *each;      /* the two steps, on one plane or band */
    const struct node *after;     /* the second trip of in-place columns, if they go by bands */
    const struct node *otherwise; /* both steps whole, if so few planes would leave workers idle */
    enum array to;
    int64_t count, bands; /* in all, and in one plane */
    struct loop loops[];  /* over the planes, from the input to that array */
};

static int64_t scratch_of_each(const struct planes *planes) {
    return round_up(nodes_scratch(planes->each, 1), CACHE_LINE);
}

static int64_t scratch(const struct node *node, int workers) {
    const struct planes *planes = (const struct planes *)node;
    return leaves_idle(workers, planes->count)
               ? nodes_scratch(planes->otherwise, workers)
               : larger(workers * scratch_of_each(planes), nodes_scratch(planes->after, workers));
}

struct call {
    const struct planes *planes;
    const struct execution *whole;
};

static void run_planes(const void *context, int64_t first, int64_t last, int worker) {
    const struct call *call = context;
    const struct planes *planes = call->planes;
    for (int64_t plane = first; plane < last; plane++) {
        struct execution own = *call->whole;
        own.arrays[INPUT] += loop_offset(planes->loops, plane, SOURCE);
        own.arrays[planes->to] += loop_offset(planes->loops, plane, DESTINATION);
        own.scratch += worker * scratch_of_each(planes);
        own.workers = 1;
        own.band = plane % planes->bands;
        run_nodes(planes->each, &own);
    }
}

static void run(const struct node *node, const struct execution *execution) {
    const struct planes *planes = (const struct planes *)node;
    if (leaves_idle(execution->workers, planes->count)) {
        run_nodes(planes->otherwise, execution);
        return;
    }
    threads_run(execution->workers, planes->count, run_planes, &(struct call){planes, execution});
    run_nodes(planes->after, execution);
}

static void print(const struct node *node, struct text *text) {
    const struct planes *planes = (const struct planes *)node;
    start_line(text, planes->bands > 1 ? "planes: band by band" : "planes: plane by plane");
    say_count(text, "repeats", planes->count);
    text->depth++;
    print_nodes(planes->each, text);
    text->depth--;
    print_nodes(planes->after, text);
}

/* Copies the loops of the batch that stay within that many bytes of the destination, or else those
 * that do not. Returns how many they are. */
static int select_loops(struct loop *loops, const struct step *step, int64_t extent, bool within) {
    int rank = 0;
    for (const struct loop *loop = step->batch; loop < step->batch + step->batch_rank; loop++) {
        if ((magnitude(loop->strides[DESTINATION]) < extent) == within) {
            loops[rank++] = *loop;
        }
    }
    return rank;
}

static bool keeps_its_lanes(const struct step *plane, const struct step *whole) {
    const struct sweep *own = &plane->sweep, *sweep = &whole->sweep;
    if (sweep->strategy == &in_place_columns) {
        return own->sequences == sweep->sequences && can_run_in_place(own);
    }
    return sweep->recipe->problem.layout == ALONG ||
           plane->lanes_cost <= LANES_LOSS * whole->lanes_cost;
}

/* The passes of the widest band that stays in the cache, or else of the narrowest. */
static int count_band_passes(const struct sweep *sweep, int64_t *rows) {
    const struct radices *radices = &sweep->recipe->radices;
    const int64_t most =
        safe_level3_bytes(machine_of(sweep)) / magnitude(sweep->destination.stride);
    int passes = 1;
    for (*rows = radices->radix[0];
         passes + 1 < radices->count && *rows * radices->radix[passes] <= most;) {
        *rows *= radices->radix[passes++];
    }
    return passes;
}

/* Digit reversal gave the first step a loop for each digit of a row's number. Unless other rows lie
 * between its own, the first loops over the planes are those of the bands, in their order. */
static bool enumerates_bands(const struct loop *loops, int rank, const struct sweep *columns) {
    const struct radices *radices = &columns->recipe->radices;
    int64_t stride = columns->destination.stride;
    for (int i = 0; i < radices->count; stride *= radices->radix[i++]) {
        const int64_t place = i - columns->band_passes;
        if (place >= rank || (place >= 0 && (loops[place].count != radices->radix[i] ||
                                             loops[place].strides[DESTINATION] != stride))) {
            return false;
        }
    }
    return true;
}

bool prepend_planes(const struct node **list, const struct step *steps, struct arena *arena) {
    struct step second = steps[1];
    const struct machine *machine = machine_of(&second.sweep);
    const struct view *first_view = &steps->sweep.destination,
                      *second_view = &second.sweep.destination;
    int64_t height = second_view->count;
    const bool has_bands = uses(machine, _BANDS) && second.sweep.strategy == &in_place_columns &&
                           height * magnitude(second_view->stride) > usable_level3_bytes(machine);
    second.sweep.band_passes = has_bands ? count_band_passes(&second.sweep, &height) : 0;
    const int64_t extent = larger(first_view->count * magnitude(first_view->stride),
                                  height * magnitude(second_view->stride));
    if (!uses(machine, _PLANES) || second.sweep.footprint <= 2 * beyond_level2_bytes(machine) ||
        extent < machine->level1.bytes ||
        extent > (has_bands ? usable_level3_bytes : safe_level3_bytes)(machine)) {
        return true;
    }

    static const struct node_methods methods = {scratch, run, print};
    const struct node *grouped = *list;
    const int64_t bytes = (steps->batch_rank + 1) * (int64_t)sizeof(struct loop);
    struct planes *planes =
        prepend_node(&grouped, &methods, (int64_t)sizeof *planes + bytes, arena);
    struct loop *inner = arena_allocate(arena, bytes);
    if (!planes || !inner) {
        return false;
    }
    const int rank =
        sort_loops(planes->loops, select_loops(planes->loops, steps, extent, false), planes->loops);
    planes->count = count_iterations(planes->loops, rank);
    planes->bands = second_view->count / height;
    planes->to = steps->to;
    struct step combs = second;
    if (has_bands) {
        second.sweep.strategy = &column_band;
        second.sweep.cost *= (double)second.sweep.band_passes / second.sweep.recipe->radices.count;
        combs.sweep.strategy = &column_combs;
        combs.sweep.cost -= second.sweep.cost;
    }
    bool gains =
        planes->count > 1 && (!has_bands || enumerates_bands(planes->loops, rank, &second.sweep));
    for (int i = 1; gains && i >= 0; i--) {
        struct step plane = i ? second : *steps;
        plane.batch_rank = select_loops(inner, &plane, extent, true);
        plane.batch = inner;
        plane.sweep.cost /= (double)planes->count;
        if (!assign_loops(&plane, arena)) {
            return false;
        }
        gains = keeps_its_lanes(&plane, &steps[i]);
        /* The first step's source is as far from the cache as the whole input. */
        plane.sweep.footprint = (i ? &plane : steps)->sweep.footprint;
        if (gains && !(prepend_step(&planes->each, &plane, arena) &&
                       prepend_step(&planes->otherwise, &steps[i], arena))) {
            return false;
        }
    }
    *list = gains ? grouped : *list;
    return !has_bands || prepend_step(&planes->after, &combs, arena);
}
