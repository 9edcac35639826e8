/* The one name by which a build of the kernels is known outside. */
#include "kernels/build.h"

extern const struct kernels JOIN(kernels, NARROWER);

const struct kernels OWN(kernels) = {
    .lanes = LANES,
    .real_bytes = REAL_BYTES,
    .value_bytes = VALUE_BYTES,
    .registers = REGISTERS,
    .name = ISA_NAME,
    .narrower = &JOIN(kernels, NARROWER),
    .radices = OWN(radices),
    .load = OWN(load),
    .store = OWN(store),
    .store_twiddled = OWN(store_twiddled),
    .copy = OWN(copy),
    .weave = OWN(weave),
    .gather = OWN(gather),
    .untangle = OWN(untangle),
    .tangle = OWN(tangle),
    .separate = OWN(separate),
    .multiply = {[ACROSS] = OWN(multiply_across), [ALONG] = OWN(multiply_along)},
    .record = OWN(record),
    .roots = OWN(roots),
};
