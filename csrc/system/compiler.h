/* All that C99 cannot say, in the words of GCC and Clang and in those of MSVC. `make lint` keeps
 * such words out of other files. */
#ifndef SANGI_SYSTEM_COMPILER_H
#define SANGI_SYSTEM_COMPILER_H

#include <float.h>
#include <stdint.h>

#if defined(__x86_64__) || defined(_M_X64)
#define ON_X86_64
#elif defined(__aarch64__) || defined(_M_ARM64)
#define ON_AARCH64
#endif

/* The one part of a machine's description that is fixed at compile time, since structures and
 * stacks are aligned to it. The tests set it to try Apple's line elsewhere. */
#if defined(__APPLE__) && defined(ON_AARCH64)
#define CACHE_LINE 128
#elif !defined(CACHE_LINE)
#define CACHE_LINE 64
#endif

/* With SANGI_AS_MSVC, Clang for MinGW runs the other half of this file in the tests. */
#if (defined(__GNUC__) || defined(__clang__)) && !defined(SANGI_AS_MSVC)

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NOT_INLINE __attribute__((noinline)) /* so that its caller does not pay for its frame */
#define UNROLL_LOOP _Pragma("GCC unroll 32")
#define LOOSE __attribute__((aligned(1), may_alias)) /* a type for any address */
#ifdef SANGI_NOTE_PREFETCHES                         /* for tests/c/prefetches.c */
void note_prefetch(const void *address);
#define PREFETCH(address, nearness) note_prefetch(address)
#else
/* Without the empty `asm`, GCC deletes a function that only prefetches, as having no effect. */
#define PREFETCH(address, nearness)                                                                \
    do {                                                                                           \
        __builtin_prefetch(address, 0, nearness);                                                  \
        __asm__ volatile("");                                                                      \
    } while (0)
#endif

#define LOAD_ACQUIRE(word) __atomic_load_n(word, __ATOMIC_ACQUIRE)
#define STORE_RELEASE(word, number) __atomic_store_n(word, number, __ATOMIC_RELEASE)
#define FETCH_AND_ADD(word, term) __atomic_fetch_add(word, term, __ATOMIC_ACQ_REL)
#define COMPARE_AND_SWAP(word, old, number) __sync_bool_compare_and_swap(word, old, number)

#ifndef _WIN32 /* where the compiler may not know which printf it has */
#define LIKE_PRINTF(format_place) __attribute__((format(printf, format_place, (format_place) + 1)))
#endif

/* The optimiser forgets where the variable's value came from. */
#ifndef __clang__
#define HIDE_ADDRESS(variable) __asm__ volatile("" : "+r"(variable))
#endif

#ifdef ON_X86_64
#define HIDE_VECTOR(variable) __asm__("" : "+v"(variable))
#define CPUID(leaf, index, words)                                                                  \
    __asm__("cpuid"                                                                                \
            : "=a"((words)[0]), "=b"((words)[1]), "=c"((words)[2]), "=d"((words)[3])               \
            : "a"(leaf), "c"(index))
#define READ_XCR0(word) __asm__ volatile("xgetbv" : "=a"(word) : "c"(0) : "edx")
#endif

#if defined(ON_X86_64) && LDBL_MANT_DIG == 64
#define USES_X87
#define READ_X87_CONTROL(word) __asm__ volatile("fnstcw %0" : "=m"(word))
/* Of two constant doubles, added in long double when the program runs. */
#define LATE_SUM(high, low)                                                                        \
    __extension__({                                                                                \
        static const volatile double parts[] = {high, low};                                        \
        (long double)parts[0] + parts[1];                                                          \
    })
#endif

#else

#include <intrin.h>

#ifdef SANGI_AS_MSVC
#undef __forceinline /* MinGW's macro hides Clang's keyword */
#else
#pragma fp_contract(off)
#endif

#define ALWAYS_INLINE __forceinline
#define NOT_INLINE __declspec(noinline)
#define UNROLL_LOOP
#define LOOSE /* MSVC never assumes that types do not alias */

#ifdef ON_X86_64
#define PREFETCH(address, nearness)                                                                \
    _mm_prefetch((const char *)(address), (nearness) == 3 ? _MM_HINT_T0 : _MM_HINT_T1)
#define LOAD_ACQUIRE(word) load_acquire(word)
static inline int64_t load_acquire(const volatile int64_t *word) {
    const int64_t number = *word;
    _ReadWriteBarrier();
    return number;
}
#define STORE_RELEASE(word, number) store_release(word, number)
static inline void store_release(volatile int64_t *word, int64_t number) {
    _ReadWriteBarrier();
    *word = number;
}
#define CPUID(leaf, index, words) __cpuidex((int *)(words), (int)(leaf), index)
#define READ_XCR0(word) ((word) = (uint32_t)_xgetbv(0))
#else
#define PREFETCH(address, nearness) __prefetch(address)
#define LOAD_ACQUIRE(word) _InterlockedOr64((int64_t *)(word), 0)
#define STORE_RELEASE(word, number) _InterlockedExchange64(word, number)
#endif
#define FETCH_AND_ADD(word, term) _InterlockedExchangeAdd64(word, term)
#define COMPARE_AND_SWAP(word, old, number)                                                        \
    (_InterlockedCompareExchange64(word, number, old) == (old))

#endif

#ifndef LIKE_PRINTF
#define LIKE_PRINTF(format_place)
#endif
#ifndef HIDE_ADDRESS
#define HIDE_ADDRESS(variable) (void)0
#endif
#ifndef HIDE_VECTOR
#define HIDE_VECTOR(variable) (void)0
#endif

/* An address to prefetch. It may lie outside the array, so it is formed as an integer. */
static ALWAYS_INLINE const char *beyond(const char *address, int64_t bytes) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return (const char *)((uintptr_t)address + (uintptr_t)bytes);
}

#endif
