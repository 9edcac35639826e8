/* What the Python extension asks of a plan, beyond sangi.h. */
#ifndef SANGI_DRIVER_PRIVATE_H
#define SANGI_DRIVER_PRIVATE_H

#include "kernels/strip.h"
#include "sangi.h"

/* sangi_plan_create_strided for an input whose numbers have that format. Integers need
 * SANGI_DOUBLE and a real input, and SANGI_LONG_DOUBLE needs NATIVE_REAL. */
sangi_status plan_create(sangi_plan **plan, sangi_kind kind, sangi_precision precision,
                         unsigned options, int rank, int batch_rank,
                         const sangi_dimension *dimensions, enum format format);

/* If not, it runs on one thread whatever the number of workers. */
bool plan_is_worth_sharing(const sangi_plan *plan);

#endif
