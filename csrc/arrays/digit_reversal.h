/* Lets the first step reorder the rows for later ones, which can then run in place. */
#ifndef SANGI_ARRAYS_DIGIT_REVERSAL_H
#define SANGI_ARRAYS_DIGIT_REVERSAL_H

#include "arrays/step.h"

/* For the steps of a call between two arrays, the first of which reads the input. It changes them
 * where that pays. False when out of memory. */
bool reverse_digits(struct step *steps, int count, struct arena *arena);

#endif
