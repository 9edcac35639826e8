/* Sharing the units of a call among workers, each of which has a workspace of its own. */
#ifndef SANGI_SIGNAL_WORKSPACE_H
#define SANGI_SIGNAL_WORKSPACE_H

#include "kernels/lookahead.h"
#include "planner/team.h"
#include "system/threads.h"

/* Adds a buffer to a layout that has `*total` bytes so far. Returns the buffer's offset. */
static inline int64_t append_buffer(int64_t *total, int64_t bytes) {
    const int64_t offset = *total;
    *total += round_up(bytes, CACHE_LINE);
    return offset;
}

struct workspace {
    char *scratch; /* aligned to a cache line */
    struct lookahead lookahead;
    const char *weights; /* the taps or the window that the scratch holds a form of, or NULL */
    int64_t channels;    /* of those weights */
};

/* Records the weights that the worker needs next. False if its scratch holds them already. */
static inline bool takes_new_weights(struct workspace *workspace, const char *weights,
                                     int64_t channels) {
    const bool are_new = weights != workspace->weights || channels != workspace->channels;
    workspace->weights = weights;
    workspace->channels = channels;
    return are_new;
}

/* A call's own structure starts with this one, so `run` can cast its context to either. */
struct shared_call {
    const struct machine *machine;
    range_function *run;
    int64_t units;
    struct team team;
    int workspaces; /* one for each outer worker, or else for each inner one if they need scratch */
    int64_t scratch_bytes, zeroed_bytes; /* of each workspace; the zeros are at its start */
    char *memory;                        /* which run_shared_call provides */
};

enum { WORKSPACE_HEADER_BYTES = 3 * CACHE_LINE }; /* for the structure, before its scratch */

static inline struct workspace *workspace_of(const struct shared_call *call, int64_t worker) {
    return (struct workspace *)(call->memory +
                                worker * (WORKSPACE_HEADER_BYTES + call->scratch_bytes));
}

/* Runs all the units. False when out of memory. */
bool run_shared_call(struct shared_call *call);

#endif
