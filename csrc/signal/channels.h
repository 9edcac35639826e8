/* Resamplers and recursive filters, which run with a channel in each lane. */
#ifndef SANGI_SIGNAL_CHANNELS_H
#define SANGI_SIGNAL_CHANNELS_H

#include "kernels/kernels.h"
#include "planner/loops.h"
#include "sangi.h"

enum { SAMPLES, RESULTS, STATE };

/* The views are of the first channel, and the loops lead to the others. The state of a recursive
 * filter is read and then written, and its channels are in the same order as the results'. Its
 * results may be its samples. A resampler's state has no elements. False when out of memory. */
bool filter_channels(const struct channel_filter *filter, sangi_precision precision,
                     const struct view arrays[3], const struct loop *loops, int rank, int workers);

#endif
