#include "signal/workspace.h"

#include "api/private.h"
#include "passes/pointwise.h"

enum { SHARED_CLEARING_BYTES = 64 << 10 }; /* from here on, workers clear their own scratch */

static void clear_workspaces(const void *context, int64_t first, int64_t last, int worker) {
    const struct shared_call *call = context;
    (void)worker;
    for (int64_t i = first; i < last; i++) {
        struct workspace *workspace = workspace_of(call, i);
        *workspace = (struct workspace){.scratch = (char *)workspace + WORKSPACE_HEADER_BYTES,
                                        .lookahead.is_near = call->machine->prefetches_near};
        clear(call->workspaces == 1 ? call->team.inner : 1, workspace->scratch, call->zeroed_bytes);
    }
}

static void run_in(void *context, char *memory) {
    struct shared_call *call = context;
    call->memory = memory;
    threads_run(call->zeroed_bytes < SHARED_CLEARING_BYTES ? 1 : call->workspaces, call->workspaces,
                clear_workspaces, call);
    threads_run(call->team.outer, call->units, call->run, call);
}

bool run_shared_call(struct shared_call *call) {
    return with_scratch(call->workspaces * (WORKSPACE_HEADER_BYTES + call->scratch_bytes), run_in,
                        call);
}
