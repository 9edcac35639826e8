/* Whatever outlives a call is computed in the default floating-point mode, not in the caller's. */
#ifndef SANGI_SYSTEM_FLOAT_MODE_H
#define SANGI_SYSTEM_FLOAT_MODE_H

#include <fenv.h>

static inline void float_mode_reset(fenv_t *callers) {
    fegetenv(callers);
    fesetenv(FE_DFL_ENV);
}

static inline void float_mode_restore(const fenv_t *callers) { fesetenv(callers); }

#endif
