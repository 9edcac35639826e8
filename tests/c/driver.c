/* The C tests: `driver TRIALS` runs all, `driver TRIALS threads` only those with concurrent
 * callers, and `driver list` names the instruction sets that can run. If EXPECTED_ISA is set, it
 * must be the instruction set that the library picks, and EXPECTED_CPUS the CPUs that it finds. */
#include <fenv.h>
#include <string.h>

#include "convolutions.h"
#include "faults.h"
#include "kernels/selection.h"
#include "system/float_mode.h"
#include "transforms/algorithms.h"

enum { CALLERS = 4 };

/* The tests plan for these, so they take the same paths on any processor. The toy sends small
 * arrays down those of large ones. */
static const struct machine zen3 = {0,     0,    2, {32 << 10, 8}, {512 << 10, 8}, {32 << 20, 16},
                                    60000, true, 0};
static const struct machine toy = {0,  0,     8, {2 << 10, 2}, {8 << 10, 4}, {64 << 10, 8},
                                   50, false, 0};

static void random_trials(uint64_t seed, long count, int64_t elements) {
    for (long i = 0; i < count; i++) {
        uint8_t bytes[128];
        for (size_t b = 0; b < sizeof bytes; b++) {
            bytes[b] = (uint8_t)next_random(&seed);
        }
        const struct trial trial = trial_from_bytes(bytes, sizeof bytes, elements);
        const sangi_status status = trial_run(&trial);
        REQUIRE(status == SANGI_OK ||
                (status == SANGI_BAD_ALGORITHM && trial.options >= SANGI_COOLEY_TUKEY));
    }
}

static void test_refusals(void) {
    sangi_plan *plan = NULL;
    double data[16] = {0};
    REQUIRE(sangi_plan_create(NULL, SANGI_FFT, SANGI_DOUBLE, 0, 4, 1) == SANGI_NULL_POINTER);
    REQUIRE(sangi_plan_create(&plan, SANGI_FFT, SANGI_DOUBLE, 0, 0, 1) == SANGI_BAD_LENGTH);
    REQUIRE(sangi_plan_create(&plan, SANGI_DCT1, SANGI_DOUBLE, 0, 1, 1) == SANGI_BAD_LENGTH);
    REQUIRE(sangi_plan_create(&plan, SANGI_FFT, SANGI_DOUBLE, 0, 4, -1) == SANGI_BAD_LENGTH);
    REQUIRE(sangi_plan_create(&plan, SANGI_FFT, SANGI_DOUBLE, 0, INT64_MAX, 1) == SANGI_TOO_LARGE);
    REQUIRE(sangi_plan_create(&plan, SANGI_FFT, SANGI_DOUBLE, 0, 4, INT64_MAX) == SANGI_TOO_LARGE);
    REQUIRE(sangi_plan_create(&plan, SANGI_FFT, SANGI_DOUBLE, 3, 4, 1) == SANGI_BAD_OPTION);
    REQUIRE(sangi_plan_create(&plan, SANGI_FFT, SANGI_DOUBLE, SANGI_RADER, 4, 1) ==
            SANGI_BAD_ALGORITHM);
    REQUIRE(sangi_plan_create_strided(&plan, SANGI_FFT, SANGI_DOUBLE, 0, 1, SANGI_MAX_RANK,
                                      &(sangi_dimension){0}) == SANGI_BAD_RANK);
    const sangi_dimension vast[] = {{SANGI_MAX_LENGTH, 1, 0, 0}, {SANGI_MAX_LENGTH, 1, 0, 0}, {0}};
    REQUIRE(sangi_plan_create_strided(&plan, SANGI_IRFFT, SANGI_DOUBLE, 0, 2, 1, vast) ==
            SANGI_TOO_LARGE);
    REQUIRE(!plan && sangi_execute(plan, data, data, 1) == SANGI_NULL_POINTER);
    REQUIRE(sangi_plan_create(&plan, SANGI_RFFT, SANGI_DOUBLE, 0, 4, 1) == SANGI_OK);
    REQUIRE(sangi_execute(plan, data, data, 1) == SANGI_OVERLAP);
    REQUIRE(sangi_execute(plan, data, data + 8, 0) == SANGI_BAD_OPTION);
    REQUIRE(strcmp(sangi_status_message(SANGI_OVERLAP), sangi_status_message(SANGI_OK)) != 0);
    sangi_plan_destroy(plan);
}

/* Runs first, so that thread creation is among the calls that fail. */
static void test_each_failure(void) {
    static const struct trial trials[] = {
        {.kind = SANGI_FFT, .rank = 1, .length = {65537}, .precision = SANGI_DOUBLE},
        {.kind = SANGI_DCT2, .rank = 1, .length = {2 * 1019}},
        {.kind = SANGI_DST4, .rank = 1, .batch_rank = 1, .length = {67 * 17, 9}},
        {.kind = SANGI_IRFFT, .rank = 2, .length = {83, 225}, .options = SANGI_BORROW_TABLES},
        {.kind = SANGI_RFFT, .rank = 1, .length = {3375}},
        {.kind = SANGI_RFFT, .rank = 1, .length = {3 * 4001}},
        {.kind = SANGI_RFFT, .rank = 1, .length = {67 * 71}},
        {.kind = SANGI_FFT, .rank = 1, .length = {720}, .options = SANGI_PFA | SANGI_REAL_INPUT},
    };
    for (size_t i = 0; i < sizeof trials / sizeof *trials; i++) {
        struct trial trial = trials[i];
        trial.workers = 2;
        long calls = 0;
        for (bool failed = true; failed; calls++) {
            fail_after(calls);
            const sangi_status status = trial_run(&trial);
            failed = has_failed();
            fail_after(-1);
            REQUIRE(status == SANGI_OK || (failed && status == SANGI_OUT_OF_MEMORY));
            sangi_clear_cache();
            REQUIRE(held_blocks() == 0);
        }
        REQUIRE(calls > 2);
    }
}

/* Workers round as the caller does, tables as the default mode does, and the mode is left alone. */
static void test_rounding_mode(void) {
    enum { LENGTH = 1000, ROWS = 200, COUNT = 2 * LENGTH * ROWS };
    static double input[COUNT], usual[COUNT], alone[COUNT], shared[COUNT];
    uint64_t state = 6;
    for (int i = 0; i < COUNT; i++) {
        input[i] = next_random(&state);
    }
    sangi_plan *plan = NULL;
    sangi_clear_cache();
    REQUIRE(!sangi_plan_create(&plan, SANGI_FFT, SANGI_DOUBLE, 0, LENGTH, ROWS));
    REQUIRE(!sangi_execute(plan, input, usual, 1));
    sangi_plan_destroy(plan);
    sangi_clear_cache();
    REQUIRE(!fesetround(FE_UPWARD));
    REQUIRE(!sangi_plan_create(&plan, SANGI_FFT, SANGI_DOUBLE, 0, LENGTH, ROWS));
    REQUIRE(!sangi_execute(plan, input, alone, 1) && memcmp(alone, usual, sizeof usual) != 0);
    for (int i = 0; i < 5; i++) {
        REQUIRE(!sangi_execute(plan, input, shared, 2) && !memcmp(alone, shared, sizeof shared));
    }
    REQUIRE(fegetround() == FE_UPWARD && !fesetround(FE_TONEAREST));
    REQUIRE(!sangi_execute(plan, input, shared, 2) && !memcmp(usual, shared, sizeof shared));
    sangi_plan_destroy(plan);
}

/* macOS leaves AVX-512 out of XCR0 until a thread has used it. */
static void test_features(void) {
    const uint32_t all = UINT32_MAX, without_zmm = 0x07;
    REQUIRE(features_of(all, all, all, false) == (AVX2_AND_FMA | AVX512F));
    REQUIRE(features_of(all, all, without_zmm, false) == AVX2_AND_FMA);
    REQUIRE(features_of(all, all, without_zmm, true) == (AVX2_AND_FMA | AVX512F));
    REQUIRE(features_of(all, all, 0x03, true) == 0 && features_of(0, all, all, true) == 0);
}

/* Every system that the tests run on tells its CPUs and has a clock. */
static void test_system(void) {
    const struct machine *machine = this_machine();
    REQUIRE(machine->level1.ways > 0 && machine->level1.bytes <= machine->level2.bytes);
    const int64_t start = os_nanoseconds();
    const char *cpus = getenv("EXPECTED_CPUS");
    REQUIRE(cpus ? os_usable_cpus() == strtol(cpus, NULL, 10) : os_usable_cpus() >= 1);
    while (os_nanoseconds() == start) {
        os_yield();
    }
    REQUIRE(os_nanoseconds() > start);
}

struct caller {
    struct os_task task;
    const sangi_plan *plan;
    const float *input, *expected;
    size_t bytes;
    uint64_t seed;
    long trials;
    struct float_environment environment; /* a new thread on Windows rounds the x87 to doubles */
};

static struct {
    os_mutex mutex;
    os_condition changed;
    int count;
} finished = {OS_MUTEX_INITIALIZER, OS_CONDITION_INITIALIZER, 0};

static void call(struct os_task *task) {
    const struct caller *caller = (struct caller *)task;
    float_environment_set(&caller->environment);
    float *output = malloc(caller->bytes);
    REQUIRE(output);
    for (long i = 0; i < caller->trials; i++) {
        REQUIRE(sangi_execute(caller->plan, caller->input, output, 1 + (int)i % 3) == SANGI_OK);
        REQUIRE(memcmp(output, caller->expected, caller->bytes) == 0);
        random_trials(caller->seed * 1000 + (uint64_t)i, 1, 60000);
        if (caller->seed == 0) {
            sangi_clear_cache();
        }
    }
    free(output);
    os_lock(&finished.mutex);
    finished.count++;
    os_wake_all(&finished.changed);
    os_unlock(&finished.mutex);
}

static void test_shared_plan(long trials) {
    enum { LENGTH = 100003 };
    static float input[2 * LENGTH], expected[2 * LENGTH];
    uint64_t state = 3;
    for (int i = 0; i < 2 * LENGTH; i++) {
        input[i] = (float)(next_random(&state) % 1000);
    }
    sangi_plan *plan = NULL;
    REQUIRE(sangi_plan_create(&plan, SANGI_FFT, SANGI_FLOAT, 0, LENGTH, 1) == SANGI_OK);
    REQUIRE(sangi_execute(plan, input, expected, 1) == SANGI_OK);
    struct caller callers[CALLERS];
    struct float_environment environment;
    float_environment_get(&environment);
    for (uint64_t i = 0; i < CALLERS; i++) {
        callers[i] =
            (struct caller){{call}, plan, input, expected, sizeof expected, i, trials, environment};
        REQUIRE(os_start_thread(&callers[i].task));
    }
    os_lock(&finished.mutex);
    while (finished.count < CALLERS) {
        os_wait(&finished.changed, &finished.mutex);
    }
    os_unlock(&finished.mutex);
    sangi_plan_destroy(plan);
}

/* A close choice, which goes the other way with wider vectors or a larger L2 cache. */
static void test_no_needless_chirp(void) {
    struct machine machine = zen3;
    machine.vector_bytes = 32;
    const struct problem problem = {
        &machine, kernels_for(&machine, SANGI_DOUBLE), INT64_C(17) * 3011, COMPLEX, ALONG, 0,
        false};
    struct arena arena = {0};
    const struct recipe *recipe = recipe_create(&problem, &arena);
    REQUIRE(recipe && recipe->algorithm == FOUR_STEP);
    arena_free(arena);
}

int main(int count, char **arguments) {
    const long trials = count > 1 ? strtol(arguments[1], NULL, 10) : 1000;
    const char *expected = getenv("EXPECTED_ISA");
    if (count > 1 && strcmp(arguments[1], "list") == 0) {
        for (int i = 0; sangi_available_isa(i); i++) {
            puts(sangi_available_isa(i));
        }
        return 0;
    }
    REQUIRE(sangi_isa() && (!expected || strcmp(expected, sangi_isa()) == 0));
    test_system();
    pretend_machine(&zen3);
    if (count <= 2) {
        test_each_failure();
        test_refusals();
        test_convolution_failures();
        test_convolution_refusals();
        test_filter_refusals();
        test_frames_failures();
        test_features();
        test_no_needless_chirp();
        test_rounding_mode();
        test_samples_with_a_mean();
        sangi_set_cache_limit(0); /* so that every block is fresh, dirty and of its exact size */
        random_trials(1, trials, 3000);
        random_trials(2, trials / 25, 150000);
        random_convolutions(1, trials / 2, 3000);
        random_convolutions(2, trials / 40, 60000);
        random_ordered_sums(4, trials / 2);
        random_channel_filters(5, trials / 2);
        random_frames(1, trials / 3);
        test_channels(trials / 2);
        test_real_columns(trials);
        for (int64_t n = 1; n < 70; n++) {
            test_packed(n, 1 + n % 3 * 9);
        }
        test_rows(trials / 2 < 300 ? trials / 2 : 300);
        sangi_set_cache_limit(4 << 20);
    }
    test_long_rows();
    test_in_place_columns(10 + trials / 12);
    test_in_place_real_columns(10 + trials / 12);
    test_shared_channels();
    test_shared_plan(2 + trials / 200);
    test_prepared_plans();
    test_convolution_paths();
    test_prefetches();
    pretend_machine(&toy);
    test_prepared_plans();
    test_in_place_columns(10 + trials / 12);
    test_in_place_real_columns(10 + trials / 12);
    test_real_columns(trials);
    random_trials(3, trials / 3, 6000);
    random_convolutions(3, trials / 6, 6000);
    random_ordered_sums(6, trials / 6);
    random_channel_filters(7, trials / 6);
    random_frames(2, trials / 6);
    test_many_cpus(trials / 20);
    sangi_clear_cache();
    REQUIRE(held_blocks() == 0);
    printf("%s: the C tests passed\n", sangi_isa());
    return 0;
}
