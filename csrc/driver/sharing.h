/* What the Python extension asks of a plan, beyond sangi.h. */
#ifndef SANGI_DRIVER_SHARING_H
#define SANGI_DRIVER_SHARING_H

#include <stdbool.h>

#include "sangi.h"

/* If not, it runs on one thread whatever the number of workers. */
bool plan_is_worth_sharing(const sangi_plan *plan);

#endif
