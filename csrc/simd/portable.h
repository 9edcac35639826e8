/* Plain C with one lane: the path for any processor, and for a long double wider than double. */
#include <math.h>

#define LANES 1
#define REGISTERS (PRECISION > 64 ? 8 : 16) /* the x87 has 8 */
#define HAS_FMA false                       /* whether a multiply-add is one instruction */
typedef real vector;

/* Loads and stores take any alignment. */
INLINE vector vector_load(const void *address) { return real_load(address); }
INLINE void vector_store(void *address, vector a) { real_store(address, a); }

INLINE vector vector_broadcast(real number) { return number; }
INLINE real vector_first(vector a) { return a; }
INLINE vector vector_add(vector a, vector b) { return a + b; }
INLINE vector vector_subtract(vector a, vector b) { return a - b; }
INLINE vector vector_multiply(vector a, vector b) { return a * b; }
INLINE vector vector_divide(vector a, vector b) { return a / b; }
INLINE vector vector_larger(vector a, vector b) { return a > b ? a : b; } /* either, for a NaN */
INLINE vector vector_square_root(vector a) {
    return PRECISION > 64 ? (real)sqrtl(a) : (real)sqrt((double)a);
}

/* Fused where the instruction set can. */
INLINE vector vector_multiply_add(vector a, vector b, vector c) { return a * b + c; }
INLINE vector vector_multiply_subtract(vector a, vector b, vector c) { return a * b - c; }
INLINE vector vector_subtract_product(vector a, vector b, vector c) { return c - a * b; }

INLINE vector vector_reverse(vector a) { return a; }

/* The even and odd elements of the sequence (low, high), and the way back. */
INLINE void vector_unzip(vector low, vector high, vector *even, vector *odd) {
    *even = low;
    *odd = high;
}
INLINE void vector_zip(vector even, vector odd, vector *low, vector *high) {
    *low = even;
    *high = odd;
}
