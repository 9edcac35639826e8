/* The memory of freed results, which the cache keeps for later ones. Hold the lock for each call.
 */
#ifndef SANGI_DRIVER_SPARES_H
#define SANGI_DRIVER_SPARES_H

#include "driver/private.h"

void spares_add(struct spare spare);

/* The newest that has at least `bytes`, and not many more. Its memory is NULL if there is none. */
struct spare spares_take(int64_t bytes);

/* Frees the oldest, until the rest fit. */
void spares_trim(uint64_t room);

uint64_t spares_bytes(void);

#endif
