/* sangi: discrete Fourier, cosine and sine transforms of any length and layout.
 *
 * Create a plan, execute it any number of times, destroy it. Nothing needs setting up first,
 * nothing aborts, and every function may be called from any thread. Plans are immutable, so one
 * plan may execute in several threads at once.
 *
 * Signs and scales are those of scipy.fft with no normalisation. A complex number is two reals,
 * the real part first. Arrays need no alignment.
 */
#ifndef SANGI_H
#define SANGI_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(_WIN32) && defined(SANGI_BUILDING)
#define SANGI_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define SANGI_API __attribute__((visibility("default")))
#else
#define SANGI_API
#endif

#define SANGI_VERSION "0.2.0"

/* cffi: begin */

#define SANGI_MAX_LENGTH 1099511627776 /* 2^40 points along a transformed dimension */
#define SANGI_MAX_RANK 65              /* transformed and batch dimensions together */

typedef enum {
    SANGI_OK,
    SANGI_NULL_POINTER,
    SANGI_BAD_OPTION,
    SANGI_BAD_RANK,
    SANGI_BAD_LENGTH,
    SANGI_TOO_LARGE,
    SANGI_BAD_ALGORITHM,
    SANGI_OVERLAP,
    SANGI_BAD_ISA,
    SANGI_OUT_OF_MEMORY
} sangi_status;

typedef enum { SANGI_FLOAT, SANGI_DOUBLE, SANGI_LONG_DOUBLE } sangi_precision;

/* With n the length of the last transformed dimension, and h = n / 2 + 1: */
typedef enum {
    SANGI_FFT,   /* n complex to n complex, by exp(-2 pi i j k / n) */
    SANGI_IFFT,  /* n complex to n complex, by exp(+2 pi i j k / n) */
    SANGI_RFFT,  /* n real to h complex, with the sign of SANGI_FFT */
    SANGI_IRFFT, /* h complex to n real, with the sign of SANGI_IFFT */
    SANGI_HFFT,  /* h complex to n real, with the sign of SANGI_FFT */
    SANGI_IHFFT, /* n real to h complex, with the sign of SANGI_IFFT */
    SANGI_DCT1,  /* n real to n real, as are the next seven; SANGI_DCT1 needs n > 1 */
    SANGI_DCT2,
    SANGI_DCT3,
    SANGI_DCT4,
    SANGI_DST1,
    SANGI_DST2,
    SANGI_DST3,
    SANGI_DST4,
    SANGI_STEREO /* n (left, right) pairs to the h bins of left, then the h of right; rank 1 */
} sangi_kind;

/* Options, joined with |. */
enum {
    /* At most one scaling. N is the product, over the transformed dimensions, of n for Fourier
     * kinds, 2 (n - 1) for SANGI_DCT1, 2 (n + 1) for SANGI_DST1, and 2 n for the rest. */
    SANGI_DIVIDE_BY_N = 1,
    SANGI_DIVIDE_BY_SQRT_N = 2,
    /* Weigh the end points of a cosine or sine transform as scipy.fft's `orthogonalize` does. */
    SANGI_ORTHOGONALIZE = 4,
    /* The input of SANGI_FFT or SANGI_IFFT is real. The output still has all n bins. */
    SANGI_REAL_INPUT = 8,
    /* Hold no tables: take them from the cache at each execution, and rebuild them if evicted. */
    SANGI_BORROW_TABLES = 16,
    /* At most one algorithm, for the outermost complex transform. The default is the cheapest. */
    SANGI_COOLEY_TUKEY = 256, /* any length but a prime above 61 */
    SANGI_BLUESTEIN = 512,    /* any length */
    SANGI_RADER = 1024,       /* primes below 2^31 */
    SANGI_PFA = 2048          /* lengths below 2^31 with two different prime factors */
};

typedef struct {
    int64_t length;        /* points of the transform, or members of the batch */
    int64_t input_length;  /* elements that the input has; cropped or zero-padded as needed */
    int64_t input_stride;  /* in bytes; may be negative or zero */
    int64_t output_stride; /* in bytes; output elements must not overlap each other */
} sangi_dimension;

typedef struct sangi_plan sangi_plan;

/* Plans `count` one-dimensional transforms of `length` points, stored one after another. */
SANGI_API sangi_status sangi_plan_create(sangi_plan **plan, sangi_kind kind,
                                         sangi_precision precision, unsigned options,
                                         int64_t length, int64_t count);

/* Plans a transform over the first `rank` dimensions, repeated over the next `batch_rank`.
 * A batch dimension's input_length is ignored. On failure, *plan is NULL. */
SANGI_API sangi_status sangi_plan_create_strided(sangi_plan **plan, sangi_kind kind,
                                                 sangi_precision precision, unsigned options,
                                                 int rank, int batch_rank,
                                                 const sangi_dimension *dimensions);

/* Transforms `input` into `output` on at most `workers` threads, the caller's included. The bits
 * of the result do not depend on `workers`. The arrays must not overlap, except that they may be
 * the same array if both sides have the same type, lengths and strides. On failure neither array
 * has been written to. */
SANGI_API sangi_status sangi_execute(const sangi_plan *plan, const void *input, void *output,
                                     int workers);

/* Frees a plan that no thread is executing. NULL is allowed. */
SANGI_API void sangi_plan_destroy(sangi_plan *plan);

/* Writes the plan's recipe for people to read. As with snprintf, at most `size` bytes are written
 * and the whole text's length is returned. Bytes are reported only for tables the plan holds. */
SANGI_API size_t sangi_plan_describe(const sangi_plan *plan, char *text, size_t size);

SANGI_API const char *sangi_status_message(sangi_status status);
SANGI_API const char *sangi_version(void);

/* The instruction set in use, or NULL if the SANGI_ISA variable names one that cannot run. */
SANGI_API const char *sangi_isa(void);

/* The instruction sets that can run here, best first, and NULL past the last. */
SANGI_API const char *sangi_available_isa(int index);

/* The nearest length, at least or at most `target`, that the planner rates as fast for a complex
 * or a real transform. 0 if `target` is not from 1 to SANGI_MAX_LENGTH. */
SANGI_API int64_t sangi_next_fast_length(int64_t target, int real);
SANGI_API int64_t sangi_previous_fast_length(int64_t target, int real);

/* Tables and scratch memory are kept for reuse, up to a limit, least recently used first out. */
typedef struct {
    uint64_t limit_bytes;
    uint64_t table_bytes;
    uint64_t scratch_bytes;
    uint64_t tables; /* one-dimensional transforms whose tables are cached */
    uint64_t hits;
    uint64_t misses;
} sangi_cache_state;

SANGI_API sangi_cache_state sangi_cache_info(void);
SANGI_API void sangi_set_cache_limit(uint64_t bytes);
SANGI_API void sangi_clear_cache(void);

/* cffi: end */

#ifdef __cplusplus
}
#endif

#endif
