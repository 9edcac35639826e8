/* The intrinsics of AVX2 and AVX-512F. GCC takes longer to read all of <immintrin.h> than to
 * compile most kernels. So where the build has found that it can, it reads only the parts that are
 * used. */
#ifdef SANGI_FEW_INTRINSICS
#define _IMMINTRIN_H_INCLUDED // NOLINT(bugprone-reserved-identifier): the parts insist on it
#include <smmintrin.h>

#include <avxintrin.h>

#include <avx2intrin.h>
#include <fmaintrin.h>
#ifdef __AVX512F__
#include <avx512fintrin.h>
#endif
#else
#include <immintrin.h>
#endif
