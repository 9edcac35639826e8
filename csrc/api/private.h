/* What the layers above ask of this one, beyond sangi.h. */
#ifndef SANGI_API_PRIVATE_H
#define SANGI_API_PRIVATE_H

#include "arrays/request.h"

/* No sum or product of sizes can overflow while these hold. The second is in bytes, and also bounds
 * the elements that an empty batch would have with one member. */
#define MAX_ELEMENTS 0x1p48
#define MAX_EXTENT 0x1p61

/* What to plan for. */
sangi_status find_target(sangi_precision precision, const struct machine **machine,
                         const struct kernels **kernels);

/* As many of those workers as the limit and the CPUs allow. */
int usable_threads(const struct machine *machine, int workers);

/* Calls `run` with scratch that is aligned to a cache line. False when out of memory. */
bool with_scratch(int64_t bytes, void (*run)(void *context, char *scratch), void *context);

/* As sangi_plan_create_strided. */
sangi_status plan_create(sangi_plan **plan, sangi_kind kind, sangi_precision precision,
                         unsigned options, int rank, int batch_rank,
                         const sangi_dimension *dimensions, struct storage storage);

/* If not, it runs on one thread whatever the number of workers. */
bool plan_is_worth_sharing(const sangi_plan *plan);

/* The memory of the plan itself, without its tables. */
int64_t plan_bytes(const sangi_plan *plan);

/* The name of the outermost algorithm that could have been asked for. The plan is not empty. */
const char *plan_algorithm(const sangi_plan *plan);

/* Whether it runs in less than about a microsecond. */
bool plan_is_brief(const sangi_plan *plan);

/* From now on no call has more threads than this. */
void limit_threads(int count);

/* Counts a call. What is kept goes back to the system when enough calls have not used it. */
void cache_tick(void);

#endif
