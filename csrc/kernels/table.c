/* The one name by which a build of the kernels is known outside. */
#include "kernels/butterflies/exports.h"
#include "kernels/frames/exports.h"
#include "kernels/kernels.h"
#include "kernels/moves/exports.h"
#include "kernels/pointwise/exports.h"
#include "kernels/signal/exports.h"

roots_kernel OWN(roots);
extern const struct kernels JOIN(kernels, NARROWER), JOIN(kernels, FINER);

const struct kernels OWN(kernels) = {
    .lanes = LANES,
    .real_bytes = REAL_BYTES,
    .split_bytes = SPLIT_BYTES,
    .registers = REGISTERS,
    .has_fma = HAS_FMA,
    .name = ISA_NAME,
    .narrower = &JOIN(kernels, NARROWER),
    .finer = &JOIN(kernels, FINER),
    .radices = OWN(radices),
    .first_radices = {OWN(first_radices)[false], OWN(first_radices)[true]},
    .fused = OWN(fused),
    .last_passes = OWN(last_passes),
    .real_passes = OWN(real_passes),
    .codelets = OWN(codelets),
    .load = OWN(load),
    .store = OWN(store),
    .store_twiddled = OWN(store_twiddled),
    .copy = OWN(copy),
    .map = OWN(map),
    .gather = {[ACROSS] = OWN(gather_across), [ALONG] = OWN(gather_along)},
    .postprocess = {[ACROSS] = OWN(postprocess_across), [ALONG] = OWN(postprocess_along)},
    .postprocess_columns = OWN(postprocess_columns),
    .cosines = OWN(cosines),
    .separate = OWN(separate),
    .multiply = {[ACROSS] = OWN(multiply_across), [ALONG] = OWN(multiply_along)},
    .multiply_bins = OWN(multiply_bins),
    .load_weighted = OWN(load_weighted),
    .store_weighted = OWN(store_weighted),
    .sum_in_order = OWN(sum_in_order),
    .sum_folded = OWN(sum_folded),
    .filter_channels = OWN(filter_channels),
    .sum_pairwise = OWN(sum_pairwise),
    .multiply_spectra = OWN(multiply_spectra),
    .cut_frames = OWN(cut_frames),
    .overlap_frames = OWN(overlap_frames),
    .find_outcomes = OWN(find_outcomes),
    .sum_outcomes = OWN(sum_outcomes),
    .roots = OWN(roots),
};
