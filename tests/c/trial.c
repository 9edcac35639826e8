#include "trial.h"

#include <math.h>
#include <string.h>

#include "arrays.h"

static void check_output(const struct trial *trial, const struct array *terms,
                         const struct array *output, int64_t flat, long double (*weights)[2]) {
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
        long double re = get(&one, element, right), im = stereo ? 0 : get(&one, element, 1);
        for (int d = 0; d < trial->rank; d++) {
            const long double *weight = weights[first[d] + j[d]],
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
    const long double scale = definition_scale(trial);
    const long double epsilon = epsilon_of(output);
    for (int part = 0; part < output->parts; part++) {
        const long double sum = sums[part].high + sums[part].low;
        const long double error = fabsl(get(output, result, part) - sum * scale);
        if (!(error <= 16 * epsilon * scale * (sqrt(points) + leak + fabsl(sum)))) {
            fprintf(stderr, "%s, kind %d, options %u, length %ld: output %ld is off by %g\n",
                    sangi_isa(), trial->kind, trial->options, (long)trial->length[0], (long)flat,
                    (double)error);
            abort();
        }
    }
}

static void check_outputs(const struct trial *trial, const struct array *terms,
                          const struct array *output) {
    int64_t points = 1, total = 0;
    for (int d = 0; d < trial->rank; d++) {
        points *= trial->length[d];
        total += trial->length[d];
    }
    long double (*weights)[2] = malloc((size_t)(total + 1) * sizeof *weights);
    REQUIRE(weights);
    const int64_t samples = TERMS_BUDGET / points + 2;
    uint64_t state = 2;
    for (int64_t i = 0; i < samples && i < output->elements; i++) {
        const int64_t flat =
            samples < output->elements ? next_random(&state) % output->elements : i;
        check_output(trial, terms, output, flat, weights);
    }
    free(weights);
    blank_numbers(output);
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
    fill_with_noise(&input, 1);
    if (in_place) {
        memcpy(output.start, input.start, input.bytes);
    }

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
                         .rounds_to_float = is_narrow,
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
    unmap_array(&input);
    unmap_array(&output);
    return status;
}
