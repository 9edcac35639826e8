/* What one build of this folder's kernels gives to table.c. */
#ifndef SANGI_KERNELS_POINTWISE_EXPORTS_H
#define SANGI_KERNELS_POINTWISE_EXPORTS_H

#include "kernels/build.h"
#include "kernels/pointwise/interface.h"

pointwise_kernel OWN(weave), OWN(separate), OWN(cosines);
untangling_kernel OWN(untangle_across), OWN(untangle_along);
column_untangling_kernel OWN(untangle_columns);
product_kernel OWN(multiply_across), OWN(multiply_along), OWN(multiply_bins);

#endif
