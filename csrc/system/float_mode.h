/* Whatever outlives a call is computed in the default floating-point mode, not in the caller's. */
#ifndef SANGI_SYSTEM_FLOAT_MODE_H
#define SANGI_SYSTEM_FLOAT_MODE_H

#include <fenv.h>
#include <stdbool.h>

#define FLOAT_FAULTS (FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW)

struct float_mode {
    bool is_changed;
    int faults;
    fenv_t callers;
};

/* False if it cannot tell. Saving and setting a whole environment is a tenth of a first call. */
static inline bool float_mode_is_default(void) {
#if defined(__GNUC__) && defined(__x86_64__)
    enum { SSE_FLAGS = 0x3F, SSE_DEFAULT = 0x1F80, X87_DEFAULT = 0x37F };
    unsigned sse;
    unsigned short x87;
    __asm__ volatile("stmxcsr %0\n\tfnstcw %1" : "=m"(sse), "=m"(x87));
    return (sse & ~(unsigned)SSE_FLAGS) == SSE_DEFAULT && x87 == X87_DEFAULT;
#else
    return false;
#endif
}

static inline void float_mode_reset(struct float_mode *mode) {
    mode->is_changed = !float_mode_is_default();
    mode->faults = fetestexcept(FLOAT_FAULTS);
    if (mode->is_changed) {
        fegetenv(&mode->callers);
        fesetenv(FE_DFL_ENV);
    }
}

/* Flags that were raised meanwhile are no concern of the caller's. */
static inline void float_mode_restore(const struct float_mode *mode) {
    const int raised = fetestexcept(FLOAT_FAULTS) & ~mode->faults;
    if (mode->is_changed) {
        fesetenv(&mode->callers);
    } else if (raised) {
        feclearexcept(raised);
    }
}

#endif
