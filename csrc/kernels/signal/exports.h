/* What one build of this folder's kernels gives to table.c. */
#ifndef SANGI_KERNELS_SIGNAL_EXPORTS_H
#define SANGI_KERNELS_SIGNAL_EXPORTS_H

#include "kernels/build.h"
#include "kernels/signal/interface.h"

weighting_kernel OWN(load_weighted), OWN(store_weighted);
terms_kernel OWN(sum_in_order), OWN(sum_folded), OWN(sum_pairwise);
channels_kernel OWN(filter_channels);
spectra_kernel OWN(multiply_spectra);

#endif
