#include "passes/transform.h"

const struct scalar one = {1, 1, 1};
const struct fusion no_fusion = {NULL, NULL, &one};

const uint32_t *run_batch(const struct transform *transform, const char *input, char *output,
                          const struct job *job) {
    if (!job->rows.more || transform->needs.takes_many) {
        return transform->run(transform, input, output, job);
    }
    struct job single = inner_job(job, job->kind);
    single.rows.scale = job->rows.scale;
    single.rows.more = 0;
    single.orthogonalize = job->orthogonalize;
    const uint32_t *position = NULL;
    for (int64_t i = 0; i <= job->rows.more; i++) {
        position = transform->run(transform, input + i * job->rows.input_pitch,
                                  output + i * job->rows.output_pitch, &single);
    }
    return position;
}

uint32_t *allocate_positions(struct transform *transform, struct arena *arena) {
    const int64_t entries = transform->length + 1;
    uint32_t *position = arena_allocate(arena, 2 * entries * (int64_t)sizeof *position);
    if (position) {
        transform->position[0] = position;
        transform->position[1] = position + entries;
    }
    return position;
}

void finish_positions(const struct transform *transform, uint32_t *position) {
    const int64_t n = transform->length;
    uint32_t *inverse = position + n + 1;
    inverse[0] = position[0];
    for (int64_t k = 1; k < n; k++) {
        inverse[k] = position[n - k];
    }
    position[n] = inverse[n] = (uint32_t)n;
}

bool set_natural_positions(struct transform *transform, struct arena *arena) {
    if (transform->layout == ALONG) {
        return true;
    }
    uint32_t *position = allocate_positions(transform, arena);
    if (!position) {
        return false;
    }
    for (int64_t k = 0; k < transform->length; k++) {
        position[k] = (uint32_t)k;
    }
    finish_positions(transform, position);
    return true;
}
