/* The intrinsics of AVX2 and AVX-512F. Reading all of <immintrin.h> takes longer than compiling
 * most kernels. So where the build has found that it can, only the parts that are used are read.
 * They insist on the guard of that header, which GCC and Clang spell differently. */
#ifdef SANGI_FEW_INTRINSICS
#define _IMMINTRIN_H_INCLUDED // NOLINT(bugprone-reserved-identifier)
#define __IMMINTRIN_H         // NOLINT(bugprone-reserved-identifier)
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
