/* What C99 cannot say. */
#ifndef SANGI_SYSTEM_COMPILER_H
#define SANGI_SYSTEM_COMPILER_H

/* For a function whose frame its caller should not pay for. */
#if defined(__GNUC__)
#define NOT_INLINE __attribute__((noinline))
#else
#define NOT_INLINE
#endif

#endif
