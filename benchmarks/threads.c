/* For scaling.py: a pool that only pretends to have threads. The shares of a parallel region are
 * claimed as in the real pool, each by the worker that would be free first. They run in turn, and
 * the region would have taken as long as its busiest worker. */
#define threads_run real_threads_run
#include "system/threads.c" // NOLINT(bugprone-suspicious-include)
#undef threads_run

#include "sangi.h"

enum {
    MOST_WORKERS = 256,
    REGION_NANOSECONDS = 10000 /* to start the workers and wait for them */
};

/* How much sooner all the regions so far would have ended. */
SANGI_API int64_t saved_nanoseconds;

void threads_run(int workers, int64_t count, range_function *function, const void *context);

void threads_run(int workers, int64_t count, range_function *function, const void *context) {
    if (workers <= 1 || count <= 1) {
        function(context, 0, count, 0);
        return;
    }
    struct batch batch = {.function = function,
                          .context = context,
                          .count = count,
                          .workers = (int)smaller(workers, count)};
    int64_t clocks[MOST_WORKERS] = {0}, total = 0, longest = 0;
    for (bool has_run = true; has_run;) {
        int worker = 0;
        for (int i = 1; i < batch.workers; i++) {
            worker = clocks[i] < clocks[worker] ? i : worker;
        }
        const int64_t start = os_nanoseconds() - saved_nanoseconds;
        has_run = run_share(&batch, worker);
        const int64_t taken = os_nanoseconds() - saved_nanoseconds - start;
        total += taken;
        clocks[worker] += taken;
        longest = larger(longest, clocks[worker]);
    }
    saved_nanoseconds += total - longest - REGION_NANOSECONDS;
}
