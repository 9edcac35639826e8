/* Which build of the kernels runs on this processor. */
#ifndef SANGI_KERNELS_SELECTION_H
#define SANGI_KERNELS_SELECTION_H

#include "kernels/kernels.h"
#include "sangi.h"
#include "system/machine.h"

/* NULL if SANGI_ISA names an instruction set that cannot run. */
const struct kernels *selected_kernels(sangi_precision precision);

/* Those, or narrower ones if the machine asks for them. */
const struct kernels *kernels_for(const struct machine *machine, sangi_precision precision);

/* The name of an instruction set that can run, the best first, and NULL past the last. */
const char *available_set(int index);

#endif
