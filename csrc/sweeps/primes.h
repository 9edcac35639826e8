/* The tables that Rader's algorithm has for complex and for real samples alike. */
#ifndef SANGI_SWEEPS_PRIMES_H
#define SANGI_SWEEPS_PRIMES_H

#include "sweeps/transform.h"

/* g^j for j below the prime, with g a primitive root. */
void write_powers(int64_t prime, uint32_t *power);

/* Tap j is root g^-j. When padded, the taps also wrap round the end, as negative j. False when out
 * of memory. */
bool write_rader_taps(const struct kernels *kernels, const uint32_t *power, int64_t prime,
                      char *taps, int64_t length);

#endif
