/* The functions of sangi.h that tell about the library and need no plan. */
#include "kernels/selection.h"
#include "planner/fast_lengths.h"
#include "system/float_mode.h"

const char *sangi_version(void) { return SANGI_VERSION; }

const char *sangi_isa(void) {
    const struct kernels *kernels = selected_kernels(SANGI_DOUBLE);
    return kernels ? kernels->name : NULL;
}

const char *sangi_available_isa(int index) { return available_set(index); }

static int64_t fast_length_here(int64_t target, int real, int direction) {
    const struct machine *machine = this_machine();
    const struct problem problem = {
        machine, kernels_for(machine, SANGI_DOUBLE), target, real ? REAL : COMPLEX, ALONG, 0, 0};
    if (target < 1 || target > SANGI_MAX_LENGTH || !problem.kernels) {
        return 0;
    }
    struct float_mode callers;
    float_mode_reset(&callers);
    const int64_t length = fast_length(&problem, direction);
    float_mode_restore(&callers);
    return length;
}

int64_t sangi_next_fast_length(int64_t target, int real) {
    return fast_length_here(target, real, 1);
}

int64_t sangi_previous_fast_length(int64_t target, int real) {
    return fast_length_here(target, real, -1);
}
