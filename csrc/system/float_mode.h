/* Plans and tables outlive a call, so they are computed in the default floating-point mode rather
 * than in the caller's. */
#ifndef SANGI_SYSTEM_FLOAT_MODE_H
#define SANGI_SYSTEM_FLOAT_MODE_H

#include <fenv.h>
#include <stdbool.h>

#include "system/compiler.h"

#ifdef ON_X86_64
#include <xmmintrin.h>
#endif

#define FLOAT_FAULTS (FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW)

/* MinGW's fesetenv sets only the x87, so SSE's control word is saved separately. */
struct float_environment {
    fenv_t standard;
    unsigned sse;
};

static inline void float_environment_get(struct float_environment *environment) {
    fegetenv(&environment->standard);
#ifdef ON_X86_64
    environment->sse = _mm_getcsr();
#endif
}

static inline void float_environment_set(const struct float_environment *environment) {
    fesetenv(&environment->standard);
#ifdef ON_X86_64
    _mm_setcsr(environment->sse);
#endif
}

struct float_mode {
    bool is_changed;
    int faults;
    struct float_environment callers;
};

enum { SSE_FLAGS = 0x3F, SSE_DEFAULT = 0x1F80, X87_DEFAULT = 0x37F };

/* False if it cannot tell. Saving and setting a whole environment would slow a first call. */
static inline bool float_mode_is_default(void) {
#ifdef ON_X86_64
    unsigned short x87 = X87_DEFAULT;
#ifdef USES_X87
    READ_X87_CONTROL(x87);
#endif
    return (_mm_getcsr() & ~(unsigned)SSE_FLAGS) == SSE_DEFAULT && x87 == X87_DEFAULT;
#else
    return false;
#endif
}

static inline void float_mode_reset(struct float_mode *mode) {
    mode->is_changed = !float_mode_is_default();
    mode->faults = fetestexcept(FLOAT_FAULTS);
    if (mode->is_changed) {
        float_environment_get(&mode->callers);
        fesetenv(FE_DFL_ENV);
#ifdef ON_X86_64
        _mm_setcsr(SSE_DEFAULT);
#endif
    }
}

/* Flags that were raised meanwhile are no concern of the caller's. */
static inline void float_mode_restore(const struct float_mode *mode) {
    const int raised = fetestexcept(FLOAT_FAULTS) & ~mode->faults;
    if (mode->is_changed) {
        float_environment_set(&mode->callers);
    } else if (raised) {
        feclearexcept(raised);
    }
}

#endif
