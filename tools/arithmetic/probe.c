/* Compiles only if arithmetic is what the library's error bounds assume. */
#include <float.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||     \
    defined(__NO_SIGNED_ZEROS__) || defined(_M_FP_FAST) || __FINITE_MATH_ONLY__
#error "the compiler may rewrite arithmetic"
#endif

#if FLT_EVAL_METHOD < 0 || FLT_EVAL_METHOD == 2
#error "doubles are rounded twice"
#endif

#if defined(__x86_64__) && !defined(__ANDROID__) && !defined(_WIN32) && LDBL_MANT_DIG != 64
#error "long double is not that of the C library and NumPy"
#endif

typedef char constants_are_double[sizeof 0.1 == sizeof(double) ? 1 : -1];
