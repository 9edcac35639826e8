#include "trial.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "pages.h"

enum {
    FILLER = 0xFF,       /* a NaN in every precision */
    TERMS_BUDGET = 20000 /* of direct sums; beyond it, outputs are sampled */
};

/* An array with an unreadable page on each side. Sanitizers can miss a masked vector load. */
struct array {
    char *mapping, *start, *origin;
    size_t mapped, bytes, number_bytes;
    int64_t count[TRIAL_RANK], stride[TRIAL_RANK], elements;
    int rank, parts;
    sangi_precision precision;
    enum format format;
};

static size_t real_bytes(sangi_precision precision) {
    const size_t sizes[] = {sizeof(float), sizeof(double), sizeof(long double)};
    return sizes[precision];
}

static void map_array(struct array *array, const struct arrangement *how, bool broadcast) {
    array->number_bytes =
        (size_t)format_bytes(array->format, (int64_t)real_bytes(array->precision));
    const int64_t element = array->parts * (int64_t)array->number_bytes;
    int64_t stride = element, span = element, origin = 0;
    array->elements = 1;
    for (int i = 0; i < array->rank; i++) {
        const int d = (how->innermost + i) % array->rank;
        const int64_t last = array->count[d] ? array->count[d] - 1 : 0;
        const int64_t own = broadcast && d == array->rank - 1 ? 0 : stride + how->gap[d];
        array->stride[d] = how->reversed[d] ? -own : own;
        origin += how->reversed[d] ? last * own : 0;
        span += last * own;
        stride += last * own;
        array->elements *= array->count[d];
    }
    const size_t page = page_bytes();
    array->bytes = (size_t)span;
    array->mapped = (array->bytes + page - 1) / page * page + 2 * page;
    array->mapping = pages_reserve(array->mapped);
    pages_open(array->mapping + page, array->mapped - 2 * page, true);
    array->start =
        array->mapping + (how->guard_before ? page : array->mapped - page - array->bytes);
    array->origin = array->start + origin;
    memset(array->mapping + page, FILLER, array->mapped - 2 * page);
}

static char *locate(const struct array *array, int64_t flat, int64_t *index) {
    char *address = array->origin;
    for (int d = 0; d < array->rank; flat /= array->count[d++]) {
        index[d] = flat % array->count[d];
        address += index[d] * array->stride[d];
    }
    return address;
}

union number {
    float as_float;
    double as_double;
    long double as_long_double;
    int64_t as_integer; /* little-endian, like every processor that the tests run on */
};

static void copy_number(const struct array *array, void *to, const void *from) {
    const size_t bytes = array->number_bytes;
    if (!(array->format & SWAPPED_REAL)) {
        memcpy(to, from, bytes);
        return;
    }
    for (size_t i = 0; i < bytes; i++) {
        ((char *)to)[i] = ((const char *)from)[bytes - 1 - i];
    }
}

static double get(const struct array *array, const char *element, int part) {
    union number number = {0};
    if (part >= array->parts) {
        return 0;
    }
    copy_number(array, &number, element + (size_t)part * array->number_bytes);
    return holds_integers(array->format)          ? (int8_t)number.as_integer
           : array->number_bytes == sizeof(float) ? number.as_float
           : array->precision == SANGI_DOUBLE     ? number.as_double
                                                  : (double)number.as_long_double;
}

static void fill_with_noise(const struct array *array) {
    uint64_t state = 1;
    int64_t index[TRIAL_RANK];
    union number number = {.as_long_double = 0};
    for (int64_t i = 0; i < array->elements; i++) {
        char *element = locate(array, i, index);
        for (int part = 0; part < array->parts; part++) {
            const float sample = (float)next_random(&state) * 0x1p-30F - 1;
            if (holds_integers(array->format)) {
                number.as_integer = (sample > 0.5) - (sample < -0.5 && array->format % 2);
            } else if (array->number_bytes == sizeof(float)) {
                number.as_float = sample;
            } else if (array->precision == SANGI_DOUBLE) {
                number.as_double = sample;
            } else {
                number.as_long_double = sample;
            }
            copy_number(array, element + (size_t)part * array->number_bytes, &number);
        }
    }
}

/* It keeps what each addition rounds away. A long double would not do: some are only doubles. */
struct sum {
    double high, low;
};

static void add(struct sum *sum, double term) {
    const double high = sum->high + term, taken = high - sum->high;
    sum->low += (sum->high - (high - taken)) + (term - taken);
    sum->high = high;
}

static void check_output(const struct trial *trial, const struct array *terms,
                         const struct array *output, int64_t flat, double (*weights)[2]) {
    int64_t k[TRIAL_RANK] = {0}, j[TRIAL_RANK] = {0}, first[TRIAL_RANK] = {0};
    const char *result = locate(output, flat, k);
    const bool stereo = trial->kind == SANGI_STEREO, right = stereo && 2 * k[0] >= output->count[0];
    k[0] -= right ? output->count[0] / 2 : 0;
    struct array one = *terms;
    one.rank = trial->rank;
    one.elements = 1;
    for (int d = 0, used = 0; d < terms->rank; d++) {
        if (d >= trial->rank) {
            one.origin += k[d] * terms->stride[d];
            continue;
        }
        one.elements *= one.count[d];
        first[d] = used;
        for (int64_t i = 0; i < one.count[d]; i++) {
            definition(trial, d, i, k[d], weights[used++]);
        }
    }
    struct sum sums[2] = {{0, 0}, {0, 0}};
    double points = 1;
    for (int64_t i = 0; i < one.elements; i++) {
        const char *element = locate(&one, i, j);
        double re = get(&one, element, right), im = stereo ? 0 : get(&one, element, 1);
        for (int d = 0; d < trial->rank; d++) {
            const double *weight = weights[first[d] + j[d]],
                         turned = re * weight[0] - im * weight[1];
            im = re * weight[1] + im * weight[0];
            re = turned;
        }
        add(&sums[0], re);
        add(&sums[1], im);
    }
    for (int d = 0; d < trial->rank; d++) {
        points *= 2 * (double)trial->length[d];
    }
    /* Noise spreads its error over the outputs. A constant may leave all of it in one, and unsigned
     * samples have a mean of a quarter, whose bin may leave 4 eps of itself in another. */
    const bool is_unsigned = holds_integers(terms->format) && terms->format % 2 == 0;
    const double leak = is_unsigned ? points / 16 : 0;
    if (terms->stride[trial->rank - 1] == 0) {
        points *= (double)trial->length[trial->rank - 1] / 16 + 1;
    }
    const double scale = definition_scale(trial);
    const double epsilon = output->number_bytes == sizeof(float) ? FLT_EPSILON : DBL_EPSILON;
    for (int part = 0; part < output->parts; part++) {
        const double sum = sums[part].high + sums[part].low;
        const double error = fabs(get(output, result, part) - sum * scale);
        if (!(error <= 16 * epsilon * scale * (sqrt(points) + leak + fabs(sum)))) {
            fprintf(stderr, "%s, kind %d, options %u, length %ld: output %ld is off by %g\n",
                    sangi_isa(), trial->kind, trial->options, (long)trial->length[0], (long)flat,
                    error);
            abort();
        }
    }
}

static void check_outputs(const struct trial *trial, const struct array *terms,
                          const struct array *output) {
    int64_t points = 1, total = 0, index[TRIAL_RANK];
    for (int d = 0; d < trial->rank; d++) {
        points *= trial->length[d];
        total += trial->length[d];
    }
    double (*weights)[2] = malloc((size_t)(total + 1) * sizeof *weights);
    REQUIRE(weights);
    const int64_t samples = TERMS_BUDGET / points + 2;
    uint64_t state = 2;
    for (int64_t i = 0; i < samples && i < output->elements; i++) {
        const int64_t flat =
            samples < output->elements ? next_random(&state) % output->elements : i;
        check_output(trial, terms, output, flat, weights);
    }
    free(weights);
    /* Every output is a number, and with them blanked, nothing but filler is left. */
    for (int64_t i = 0; i < output->elements; i++) {
        char *element = locate(output, i, index);
        REQUIRE(isfinite(get(output, element, 0) + get(output, element, 1)));
        memset(element, FILLER, (size_t)output->parts * output->number_bytes);
    }
}

static void check_blank(const struct array *array) {
    REQUIRE((unsigned char)array->start[0] == FILLER);
    REQUIRE(memcmp(array->start, array->start + 1, array->bytes - 1) == 0);
}

sangi_status trial_run(const struct trial *trial) {
    const sangi_kind kind = trial->kind;
    const bool from_reals = kind == SANGI_RFFT || kind == SANGI_IHFFT;
    const bool to_reals = kind == SANGI_IRFFT || kind == SANGI_HFFT;
    const bool reals = kind >= SANGI_DCT1 && kind <= SANGI_DST4;
    struct array input = {.rank = trial->rank + trial->batch_rank, .precision = trial->precision};
    struct array output = input;
    input.parts = from_reals || reals || trial->options & SANGI_REAL_INPUT ? 1 : 2;
    output.parts = to_reals || reals ? 1 : 2;
    const bool in_double = trial->precision == SANGI_DOUBLE;
    const bool converts = holds_integers(trial->format)   ? input.parts == 1 && in_double
                          : trial->format & ~SWAPPED_REAL ? in_double
                                                          : trial->precision != SANGI_LONG_DOUBLE;
    const bool is_narrow = trial->is_narrow && in_double && kind <= SANGI_IHFFT;
    output.format = is_narrow ? NARROW_REAL : NATIVE_REAL;
    input.format = converts ? trial->format : NATIVE_REAL;
    const bool in_place = trial->in_place && input.parts == output.parts && kind != SANGI_STEREO &&
                          input.format == NATIVE_REAL && !is_narrow;
    int64_t wanted[TRIAL_RANK];
    for (int d = 0; d < input.rank; d++) {
        const int64_t n = trial->length[d], half = d == trial->rank - 1 ? n / 2 + 1 : n;
        wanted[d] = to_reals ? half : n;
        input.count[d] = wanted[d] + (d < trial->rank && !in_place ? trial->surplus[d] : 0);
        input.count[d] = input.count[d] < 0 ? 0 : input.count[d];
        output.count[d] = from_reals ? half : kind == SANGI_STEREO && d == 0 ? 2 * half : n;
    }
    map_array(&input, &trial->input, trial->broadcast && !in_place);
    map_array(&output, in_place ? &trial->input : &trial->output, false);
    fill_with_noise(&input);
    if (in_place) {
        memcpy(output.start, input.start, input.bytes);
    }
    pages_open(input.mapping + page_bytes(), input.mapped - 2 * page_bytes(), false);

    sangi_dimension dimensions[TRIAL_RANK];
    for (int d = 0; d < input.rank; d++) {
        dimensions[d] =
            (sangi_dimension){trial->length[d], input.count[d], input.stride[d], output.stride[d]};
        input.count[d] = input.count[d] < wanted[d] ? input.count[d] : wanted[d];
    }
    sangi_plan *plan = NULL;
    sangi_status status = plan_create(
        &plan, kind, trial->precision, trial->options, trial->rank, trial->batch_rank, dimensions,
        (struct storage){.format = input.format,
                         .is_narrow = is_narrow,
                         .nominal_strides = trial->is_nominal ? input.stride : NULL,
                         .uniform_sequences = trial->is_nominal});
    REQUIRE((status == SANGI_OK) == (plan != NULL));
    if (status == SANGI_OK) {
        if (trial->rehearsed) {
            sangi_execute(plan, (in_place ? output : input).origin, output.origin, 1);
            memset(output.start, FILLER, output.bytes);
        }
        if (in_place) {
            memcpy(output.start, input.start, input.bytes);
        }
        char text[64];
        sangi_plan_describe(plan, text, sizeof text);
        status =
            sangi_execute(plan, (in_place ? output : input).origin, output.origin, trial->workers);
    }
    sangi_plan_destroy(plan);
    if (status == SANGI_OK) {
        check_outputs(trial, &input, &output);
    }
    if (status != SANGI_OK && in_place) {
        REQUIRE(memcmp(output.start, input.start, input.bytes) == 0);
    } else {
        check_blank(&output);
    }
    pages_release(input.mapping, input.mapped);
    pages_release(output.mapping, output.mapped);
    return status;
}
