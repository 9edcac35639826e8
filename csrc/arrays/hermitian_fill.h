/* The node that completes the spectrum of real input in several dimensions. Of a half spectrum it
 * only clears the imaginary parts that should be zero. With one dimension,
 * transforms/hermitian_row.c does that. */
#ifndef SANGI_ARRAYS_HERMITIAN_FILL_H
#define SANGI_ARRAYS_HERMITIAN_FILL_H

#include "arrays/node.h"
#include "arrays/request.h"

/* The steps give the bins up to the middle of axis `halved`. False when out of memory. */
bool prepend_hermitian_fill(const struct node **list, const struct request *request, int halved,
                            struct arena *arena);

#endif
