/* Each prefetcher asks for most of the array that it serves. The build with the address sanitizer
 * reports every prefetch here, in the place of issuing it. Other builds skip these tests. */
#include <string.h>

#include "sangi_signal.h"
#include "signal/frames.h"
#include "trial.h"

#ifdef SANGI_NOTE_PREFETCHES

enum { BYTES = 4 << 20, LINES = BYTES / CACHE_LINE, INPUT = 0, OUTPUT = 1 };

static char arrays[2][BYTES];
static bool was_asked[2][LINES], is_watching;

void note_prefetch(const void *address) {
    const uintptr_t offset = (uintptr_t)address - (uintptr_t)arrays;
    if (is_watching && offset < sizeof arrays) {
        was_asked[offset / BYTES][offset % BYTES / CACHE_LINE] = true;
    }
}

static void watch(void) {
    memset(was_asked, 0, sizeof was_asked);
    is_watching = true;
}

static bool is_mostly_prefetched(int array, int64_t bytes) {
    int64_t lines = 0;
    for (int64_t line = 0; line < bytes / CACHE_LINE; line++) {
        lines += was_asked[array][line];
    }
    is_watching = false;
    return 4 * lines >= 3 * bytes / CACHE_LINE;
}

/* Of a matrix of complex doubles that fills the arrays, with the stride and pitch in elements. */
static void transform(int64_t length, int64_t stride, int64_t pitch, int64_t input_length) {
    const int64_t bytes = 2 * sizeof(double), count = BYTES / bytes / length;
    const sangi_dimension dimensions[] = {{length, input_length, stride * bytes, stride * bytes},
                                          {count, count, pitch * bytes, pitch * bytes}};
    sangi_plan *plan;
    REQUIRE(!sangi_plan_create_strided(&plan, SANGI_FFT, SANGI_DOUBLE, 0, 1, 1, dimensions));
    watch();
    REQUIRE(!sangi_execute(plan, arrays[INPUT], arrays[OUTPUT], 1));
    sangi_plan_destroy(plan);
}

/* Of doubles that fill the arrays, with square taps if there are several rows. */
static void convolve(int64_t rows, int64_t taps) {
    static const double weights[31 * 31];
    const int64_t real = sizeof(double), columns = BYTES / real / rows;
    const sangi_convolution_dimension dimensions[] = {
        {columns, taps, 0, columns, real, real, real},
        {rows, taps, 0, rows, columns * real, taps * real, columns * real}};
    watch();
    REQUIRE(!sangi_convolve(SANGI_DOUBLE, 0, rows > 1 ? 2 : 1, 0, dimensions, arrays[INPUT],
                            weights, arrays[OUTPUT], 1));
}

static bool is_never_wanted(void *context) { return context; }

/* The spectra have a row for each bin, as SciPy's do. */
static void analyse(void) {
    enum { LENGTH = 254, FRAMES = BYTES / 128 / 16 };
    static const double window[LENGTH];
    struct framer *framer = framer_create(&(struct frames_request){
        .precision = SANGI_DOUBLE,
        .parts = 1,
        .is_onesided = true,
        .length = LENGTH,
        .hop = LENGTH,
        .frames = FRAMES,
        .padded = LENGTH,
        .signal_count = 1,
        .signals = {{.length = BYTES / sizeof(double), .stride = sizeof(double)}},
        .extension = _ZEROS,
        .edge_gain = 1,
        .bin_stride = FRAMES * 16,
        .frame_stride = 16});
    char *const ends[] = {arrays[INPUT], arrays[INPUT], arrays[OUTPUT]};
    watch();
    REQUIRE(framer && !framer_run(framer, (const char *)window, ends, 0, 1,
                                  (struct interruption){is_never_wanted, NULL}));
    framer_destroy(framer);
}

static bool are_both_prefetched(void) {
    return is_mostly_prefetched(INPUT, BYTES) && is_mostly_prefetched(OUTPUT, BYTES);
}

/* With the planner's switches off, the same checks must find no prefetching. */
static void check_transforms(const struct machine *machine) {
    const bool expected = !machine->disabled;
    pretend_machine(machine);
    transform(1024, 1, 1024, 1024); /* direct rows */
    REQUIRE(are_both_prefetched() == expected);
    transform(1024, 1, 1024, 1000); /* buffered rows */
    REQUIRE(are_both_prefetched() == expected);
    if (strcmp(sangi_isa(), "portable") != 0) { /* whose kernels have only the lookahead */
        transform(17, BYTES / 16 / 17, 1, 17);  /* columns in plain tiles */
        REQUIRE(are_both_prefetched() == expected);
        transform(BYTES / 16, 1, 0, BYTES / 16); /* one long row, worked on in the output */
        REQUIRE(is_mostly_prefetched(OUTPUT, BYTES) == expected);
    }
}

void test_prefetches(void) {
    static struct machine machines[2];
    for (int i = 1; i >= 0; i--) {
        machines[i] = (struct machine){
            0, 0, 1, {32 << 10, 8}, {256 << 10, 8}, {1 << 20, 16}, 60000, false, i ? ~0U : 0};
        check_transforms(&machines[i]);
    }
    convolve(1, 5);
    REQUIRE(are_both_prefetched());
    convolve(1, 900);
    REQUIRE(are_both_prefetched());
    convolve(512, 31);
    REQUIRE(are_both_prefetched());
    analyse();
    REQUIRE(are_both_prefetched());
    pretend_machine(NULL);
}

#else
void test_prefetches(void) {}
#endif
