/* What the Python extension asks of a filter, beyond sangi_signal.h. */
#ifndef SANGI_SIGNAL_FILTER_H
#define SANGI_SIGNAL_FILTER_H

#include "sangi_signal.h"

/* Writes the samples that later results depend on, oldest first: one fewer than the taps, for each
 * channel in turn. A new filter that is given them goes on as this one would. */
void filter_pending(const sangi_filter *filter, void *samples);

#endif
