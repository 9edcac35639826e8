/* The planner alone, on processors that do not exist. No kernel is linked, and nothing of the
 * system. */
#include "transforms/algorithms.h"

#include <math.h>
#include <string.h>

#include "api/fast_lengths.h"
#include "trial.h"

static char pool[1 << 16];

void *arena_allocate(struct arena *arena, int64_t bytes) {
    arena->bytes += round_up(bytes, CACHE_LINE);
    REQUIRE(arena->bytes <= (int64_t)sizeof pool);
    return pool + arena->bytes - round_up(bytes, CACHE_LINE);
}

void *arena_allocate_zeros(struct arena *arena, int64_t bytes) {
    return memset(arena_allocate(arena, bytes), 0, (size_t)bytes);
}

static const struct recipe *plan(const struct problem *problem) {
    return recipe_create(problem, &(struct arena){0});
}

static int64_t child_length(const struct recipe *recipe, int child) {
    return recipe->children[child] ? recipe->children[child]->problem.length : 1;
}

/* The factors of a recipe make up its length, and a convolution has room for its result. */
static void check(const struct recipe *recipe) {
    const struct problem *problem = &recipe->problem;
    int64_t product = larger(recipe->first_radix, 1);
    for (int i = 0; i < recipe->radices.count; i++) {
        REQUIRE(recipe->radices.radix[i] >= 2 && recipe->radices.radix[i] <= MAX_DIRECT_RADIX);
        product *= recipe->radices.radix[i];
    }
    REQUIRE(isfinite(recipe->cost) && recipe->cost >= 0);
    if (recipe->padded) {
        const int64_t n = problem->length, bins = problem->family == COMPLEX ? n : n / 2 + 1;
        REQUIRE(recipe->padded >= (recipe->algorithm == RADER ? n - 1 : n + bins - 1));
        REQUIRE(product * (problem->layout == ALONG ? problem->kernels->lanes : 1) ==
                recipe->padded);
    } else if (recipe->algorithm == RADER && problem->family == ODD_REAL) {
        REQUIRE(child_length(recipe, 0) == problem->length - 1);
    } else if (recipe->algorithm == RADER) {
        const int64_t cycle = problem->length - 1;
        REQUIRE(child_length(recipe, 0) == cycle || child_length(recipe, 0) >= 2 * cycle - 1);
    } else if (recipe->algorithm == REAL_BUTTERFLIES) {
        const int64_t span = child_length(recipe, 0);
        REQUIRE(product * span == problem->length && child_length(recipe, 1) == span);
        REQUIRE(problem->layout == ACROSS || span >= recipe->kernels->lanes);
    } else if (problem->family == COMPLEX) {
        REQUIRE(!recipe->first_radix || recipe->first_radix >= recipe->kernels->lanes);
        REQUIRE(product * child_length(recipe, 0) * child_length(recipe, 1) == problem->length);
    }
    for (int i = 0; i < 2 && recipe->children[i]; i++) {
        check(recipe->children[i]);
    }
}

static void test_machine(const struct kernels *kernels, const struct machine *machine) {
    uint64_t state = (uint64_t)kernels->lanes;
    for (int64_t i = 2; i < 600; i++) {
        const int64_t n = i < 400 ? i : 2 + next_random(&state) % (1 << (10 + i % 20));
        for (enum family family = COMPLEX; family <= STEREO; family++) {
            const struct problem problem = {machine,
                                            kernels,
                                            family == ODD_REAL ? n | 1 : n,
                                            family,
                                            i % 3 || n > 9999 ? ALONG : ACROSS,
                                            0,

                                            i % 2};
            const struct recipe *recipe = plan(&problem);
            check(recipe);
            REQUIRE(recipe->cost == recipe_cost(&problem));
        }
    }
    struct problem problem = {machine, kernels, 257, COMPLEX, ACROSS, 0, false};
    REQUIRE(plan(&problem)->algorithm == RADER);
    problem.demand = SANGI_COOLEY_TUKEY;
    REQUIRE(isinf(recipe_cost(&problem)));

    problem = (struct problem){machine, kernels, 44101, COMPLEX, ALONG, 0, false};
    problem.length = fast_length(&problem, 1);
    REQUIRE(problem.length > 44101 && fast_length(&problem, 1) == problem.length);
}

/* At a power of two, the rows of the first pass all start in the same few sets. */
static void test_rows_in_one_set(const struct kernels *kernels) {
    static const struct machine twelve_ways = {
        .level1 = {48 << 10, 12}, .level2 = {1 << 20, 16}, .thread_cycles = 60000};
    for (int64_t n = 1 << 16; n <= 1 << 21; n *= 2) {
        const struct problem problem = {&twelve_ways, kernels, n, COMPLEX, ALONG, 0, false};
        const struct recipe *recipe = plan(&problem);
        REQUIRE(recipe->algorithm == THREE_PHASES && recipe->first_radix > kernels->lanes);
    }
}

static double long_row_cost(const struct machine *machine, const struct kernels *kernels) {
    return recipe_cost(&(struct problem){machine, kernels, 1 << 22, COMPLEX, ALONG, 0, false});
}

static void never_run(const struct first_pass *first_pass, const char *input, char *work,
                      const struct rows *rows) {
    REQUIRE(!first_pass && !input && !work && !rows);
}

int main(void) {
    static const struct machine small = {
        .level1 = {4 << 10, 8}, .level2 = {64 << 10, 8}, .thread_cycles = 50};
    static const struct machine large = {
        .level1 = {128 << 10, 8}, .level2 = {16 << 20, 16}, .thread_cycles = 60000};
    struct radix_kernels radices[MAX_GENERATED_RADIX + 1] = {{0}};
    for (int radix = 2; radix <= MAX_GENERATED_RADIX; radix++) {
        radices[radix].operations = (int)(3 * radix * log2(radix));
    }
    static struct first_radix first_radices[5][MAX_FIRST_RADIX + 1];
    struct codelet codelets[5][2] = {{{0}}};
    struct kernels sets[5];
    for (int i = 0; i < 5; i++) {
        for (int radix = i ? 1 << i : 2; radix <= MAX_GENERATED_RADIX; radix++) {
            first_radices[i][radix] = (struct first_radix){radices[radix].operations, never_run};
        }
        codelets[i][0] = (struct codelet){16, 1 << i, 100 + 20 * i, NULL};
        sets[i] = (struct kernels){.lanes = 1 << i,
                                   .real_bytes = 4,
                                   .split_bytes = 8 << i,
                                   .registers = 16 << i % 3,
                                   .narrower = &sets[i ? i - 1 : 0],
                                   .radices = radices,
                                   .first_radices = {first_radices[i], first_radices[i]},
                                   .codelets = codelets[i]};
        test_machine(&sets[i], &small);
        test_machine(&sets[i], &large);
        REQUIRE(long_row_cost(&large, &sets[i]) < long_row_cost(&small, &sets[i]));
        REQUIRE(i < 2 || long_row_cost(&large, &sets[i]) < long_row_cost(&large, sets));
    }
    test_rows_in_one_set(&sets[2]);
    test_rows_in_one_set(&sets[3]);
    puts("the planner's tests passed");
    return 0;
}
