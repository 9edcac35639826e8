/* Reading and writing numbers that are not stored as reals. The format is a constant wherever these
 * functions are inlined. */
#ifndef SANGI_KERNELS_MOVES_FORMATS_H
#define SANGI_KERNELS_MOVES_FORMATS_H

#include "kernels/moves/exports.h"

/* Integers become doubles, as they do in SciPy. Long double is never converted. */
#if PRECISION == 64
#define EITHER_SIGN(X, bits) X(SIGNED_##bits) X(UNSIGNED_##bits)
#define EITHER_ORDER(X, bits)                                                                      \
    EITHER_SIGN(X, bits) X(SWAPPED_SIGNED_##bits) X(SWAPPED_UNSIGNED_##bits)
#define FOR_EACH_FOREIGN_FORMAT(X)                                                                 \
    X(SWAPPED_REAL)                                                                                \
    X(NARROW_REAL)                                                                                 \
    X(SWAPPED_NARROW_REAL)                                                                         \
    EITHER_SIGN(X, 8) EITHER_ORDER(X, 16) EITHER_ORDER(X, 32) EITHER_ORDER(X, 64)
#elif PRECISION == 32
#define FOR_EACH_FOREIGN_FORMAT(X) X(SWAPPED_REAL)
#else
#define FOR_EACH_FOREIGN_FORMAT(X)
#endif

union number {
    int8_t int8;
    uint8_t uint8;
    int16_t int16;
    uint16_t uint16;
    int32_t int32;
    uint32_t uint32;
    int64_t int64;
    uint64_t uint64;
    float as_float;
    real as_real;
};

/* Compilers know these for single instructions. */
INLINE uint16_t swap_2(uint16_t a) { return (uint16_t)(a << 8 | a >> 8); }
INLINE uint32_t swap_4(uint32_t a) {
    return a << 24 | (a & 0xFF00) << 8 | (a >> 8 & 0xFF00) | a >> 24;
}
INLINE uint64_t swap_8(uint64_t a) {
    return (uint64_t)swap_4((uint32_t)a) << 32 | swap_4((uint32_t)(a >> 32));
}

INLINE real take_number(enum format format, const char *address) {
    const int64_t bytes = format_bytes(format, REAL_BYTES);
    union number number;
    memcpy(&number, address, (size_t)bytes);
    if (format & SWAPPED_REAL && bytes == 2) {
        number.uint16 = swap_2(number.uint16);
    } else if (format & SWAPPED_REAL && bytes == 4) {
        number.uint32 = swap_4(number.uint32);
    } else if (format & SWAPPED_REAL) {
        number.uint64 = swap_8(number.uint64);
    }
    switch (format & ~SWAPPED_REAL) {
    case SIGNED_8:
        return (real)number.int8;
    case UNSIGNED_8:
        return (real)number.uint8;
    case SIGNED_16:
        return (real)number.int16;
    case UNSIGNED_16:
        return (real)number.uint16;
    case SIGNED_32:
        return (real)number.int32;
    case UNSIGNED_32:
        return (real)number.uint32;
    case SIGNED_64:
        return (real)number.int64;
    case UNSIGNED_64:
        return (real)number.uint64;
    case NARROW_REAL:
        return (real)number.as_float;
    default:
        return number.as_real;
    }
}

/* Reals go through the integer registers, which have more ports to store by. */
INLINE void move_number(enum format format, const char *source, char *destination) {
    if (format == NATIVE_REAL) {
        memcpy(destination, source, sizeof(real));
    } else {
        real_store(destination, take_number(format, source));
    }
}

/* Whether take_vector can read the format. */
INLINE bool fills_vectors(enum format format) {
#ifdef HAS_CONVERSIONS
    return format <= SIGNED_32 || format == NARROW_REAL;
#else
    return format == NATIVE_REAL;
#endif
}

/* LANES neighbouring numbers. */
INLINE vector take_vector(enum format format, const char *address) {
#ifdef HAS_CONVERSIONS
    if (format == NARROW_REAL) {
        return vector_load_floats(address);
    }
    if (format != NATIVE_REAL) {
        return vector_load_integers(address, (int)format_bytes(format, REAL_BYTES), format % 2);
    }
#endif
    (void)format;
    return vector_load_once(address);
}

/* LANES neighbouring complex numbers, in natural or in mixed order. */
INLINE split_complex take_interleaved(enum format format, const char *address, bool mixed) {
    const split_complex interleaved = {
        take_vector(format, address),
        take_vector(format, address + LANES * format_bytes(format, REAL_BYTES))};
    return mixed ? deinterleave_mixed(interleaved) : deinterleave(interleaved);
}

INLINE void put_number(enum format format, char *address, real number) {
    if (format == NARROW_REAL) {
        const float rounded = (float)number;
        memcpy(address, &rounded, sizeof rounded);
    } else {
        real_store(address, number);
    }
}

INLINE void put_vector(enum format format, char *address, vector a) {
#if LANES == 1
    put_number(format, address, a);
#else
#ifdef HAS_CONVERSIONS
    if (format == NARROW_REAL) {
        vector_store_floats(address, a);
        return;
    }
#endif
    (void)format;
    vector_store(address, a);
#endif
}

/* The first `count` lanes, 0 to LANES. */
INLINE void put_first(enum format format, char *address, vector a, int count) {
    if (format == NATIVE_REAL) {
        vector_store_first(address, a, count);
    } else if (count == LANES) {
        put_vector(format, address, a);
    } else {
        float rounded[LANES];
        put_vector(format, (char *)rounded, a);
        for (int i = 0; i < LANES - 1; i++) {
            if (i < count) {
                memcpy(address + i * sizeof *rounded, &rounded[i], sizeof *rounded);
            }
        }
    }
}

INLINE void put_interleaved(enum format format, char *address, split_complex z, bool mixed) {
    const split_complex interleaved = mixed ? interleave_mixed(z) : interleave(z);
    put_vector(format, address, interleaved.re);
    put_vector(format, address + LANES * format_bytes(format, REAL_BYTES), interleaved.im);
}

#endif
