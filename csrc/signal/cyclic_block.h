/* The cyclic convolution of one block over all its axes, for overlap-save. */
#ifndef SANGI_SIGNAL_CYCLIC_BLOCK_H
#define SANGI_SIGNAL_CYCLIC_BLOCK_H

#include "signal/linear_plan.h"

/* A worker's scratch has the rows of each channel, and then the spectra of their taps. */
struct block_layout {
    struct scalar scale; /* of the results */
    int64_t rows, pitch; /* of one channel */
    int64_t channel_pitch;
    int64_t rows_together;  /* that are so short that they fill the product's lanes together */
    int64_t spectra_at;     /* in scratch */
    int64_t spectrum_pitch; /* from one such set of rows to the next, within a spectrum */
    int64_t spectrum_step;  /* from one channel's spectrum to the next; 0 if they share one */
};

/* If `source` is IN_TAPS, it finds the spectra of that many channels' taps. If it is IN_SIGNAL, it
 * convolves the samples with those, and stores the results in the output. */
void convolve_block(const struct block *block, const struct block_layout *layout, int source,
                    int64_t channels);

#endif
