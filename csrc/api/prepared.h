/* A plan that is ready to run: its tables are held, and the size of its scratch is known. Running
 * it cannot fail. With one worker it neither allocates nor locks, so it can be run for each frame.
 */
#ifndef SANGI_API_PREPARED_H
#define SANGI_API_PREPARED_H

#include "passes/transform.h"

struct prepared {
    const sangi_plan *plan;
    int workers;
    const struct node *nodes;
    int64_t scratch_bytes;
    int held; /* steps that have their tables */
    const struct transform *transforms[SANGI_MAX_RANK];
};

/* False when out of memory. Either way it must be released. */
bool prepare(struct prepared *prepared, const sangi_plan *plan, int workers, bool is_in_place);

/* The scratch is aligned to a cache line. `lookahead` is NULL, or one that the caller has aimed. */
void prepared_run(const struct prepared *prepared, const char *input, char *output, char *scratch,
                  struct lookahead *lookahead);

void prepared_release(struct prepared *prepared);

#endif
