/* What one build of this folder's kernels gives to table.c. */
#ifndef SANGI_KERNELS_POINTWISE_EXPORTS_H
#define SANGI_KERNELS_POINTWISE_EXPORTS_H

#include "kernels/build.h"
#include "kernels/pointwise/interface.h"

pointwise_kernel OWN(map), OWN(separate), OWN(cosines);
postprocessing_kernel OWN(postprocess_across), OWN(postprocess_along);
column_postprocessing_kernel OWN(postprocess_columns);
product_kernel OWN(multiply_across), OWN(multiply_along), OWN(multiply_bins);

#endif
