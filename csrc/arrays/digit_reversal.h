/* Which steps run untiled: in the rows of their destination, and not in a tile. */
#ifndef SANGI_ARRAYS_DIGIT_REVERSAL_H
#define SANGI_ARRAYS_DIGIT_REVERSAL_H

#include "arrays/step.h"

/* Changes the sweeps of a call between two arrays, whose first axis reads the input, so that they
 * run untiled where they can and it pays. False when out of memory. */
bool choose_untiled(struct axis *axes, int count, struct arena *arena);

#endif
