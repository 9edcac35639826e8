/* What every x86 instruction set spells alike, but for the name that its INTRINSIC gives. */
INLINE vector vector_load(const void *address) { return INTRINSIC(loadu)(address); }
INLINE void vector_store(void *address, vector a) { INTRINSIC(storeu)(address, a); }

INLINE vector low_in_blocks(vector a, vector b) { return INTRINSIC(unpacklo)(a, b); }
INLINE vector high_in_blocks(vector a, vector b) { return INTRINSIC(unpackhi)(a, b); }

INLINE vector vector_broadcast(real number) { return INTRINSIC(set1)(number); }
INLINE vector vector_add(vector a, vector b) { return INTRINSIC(add)(a, b); }
INLINE vector vector_subtract(vector a, vector b) { return INTRINSIC(sub)(a, b); }
INLINE vector vector_multiply(vector a, vector b) { return INTRINSIC(mul)(a, b); }
INLINE vector vector_divide(vector a, vector b) { return INTRINSIC(div)(a, b); }
INLINE vector vector_larger(vector a, vector b) { return INTRINSIC(max)(a, b); }
INLINE vector vector_square_root(vector a) { return INTRINSIC(sqrt)(a); }
#if HAS_FMA
INLINE vector vector_multiply_add(vector a, vector b, vector c) {
    return INTRINSIC(fmadd)(a, b, c);
}
INLINE vector vector_multiply_subtract(vector a, vector b, vector c) {
    return INTRINSIC(fmsub)(a, b, c);
}
INLINE vector vector_subtract_product(vector a, vector b, vector c) {
    return INTRINSIC(fnmadd)(a, b, c);
}
#else
INLINE vector vector_multiply_add(vector a, vector b, vector c) {
    return vector_add(vector_multiply(a, b), c);
}
INLINE vector vector_multiply_subtract(vector a, vector b, vector c) {
    return vector_subtract(vector_multiply(a, b), c);
}
INLINE vector vector_subtract_product(vector a, vector b, vector c) {
    return vector_subtract(c, vector_multiply(a, b));
}
#endif
