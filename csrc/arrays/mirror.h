/* The symmetry of the spectrum of real input in several dimensions: bin -k, in every transformed
 * one, is the conjugate of bin k. With one dimension, transforms/mirroring.c sees to that. */
#ifndef SANGI_ARRAYS_MIRROR_H
#define SANGI_ARRAYS_MIRROR_H

#include "arrays/plan.h"

/* Makes the symmetry exact among the bins that the output has room for. Of a half spectrum it only
 * makes real the bins that are their own images. */
void mirror_run(const struct mirror *mirror, char *output, int workers);

#endif
