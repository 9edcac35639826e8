/* What the Python extension asks of the driver, beyond sangi.h. */
#ifndef SANGI_DRIVER_PRIVATE_H
#define SANGI_DRIVER_PRIVATE_H

#include "kernels/strip.h"
#include "sangi.h"

/* How the arrays are stored, where sangi.h has only one way. */
struct storage {
    /* Of the input. Integers need SANGI_DOUBLE and a real input, NARROW_REAL needs SANGI_DOUBLE,
     * and SANGI_LONG_DOUBLE needs NATIVE_REAL. */
    enum format format;
    /* With SANGI_DOUBLE, for a Fourier kind: the output is of floats. As in NumPy, the axes are
     * then taken in a fixed order, and the results are rounded after each. */
    bool is_narrow;
    /* For SANGI_RFFT and SANGI_IRFFT of rank 1, the spectrum is FFTPACK's n reals: the parts of the
     * bins in order, without those that are always zero. */
    bool is_packed;
    /* Optional, for each dimension: the stride of a plain output. Recipes and their order then go
     * by these. So the bits do not depend on an output that is laid out like the input. */
    const int64_t *nominal_strides;
    /* Unless 0, a small array's recipes go by the length alone. So the bits of a row do not depend
     * on its neighbours, as in NumPy and SciPy. It is the number of sequences that one of the
     * caller's rows makes: 2 for the parts of a complex cosine transform, and otherwise 1. */
    int uniform_sequences;
};

/* As sangi_plan_create_strided. */
sangi_status plan_create(sangi_plan **plan, sangi_kind kind, sangi_precision precision,
                         unsigned options, int rank, int batch_rank,
                         const sangi_dimension *dimensions, struct storage storage);

/* If not, it runs on one thread whatever the number of workers. */
bool plan_is_worth_sharing(const sangi_plan *plan);

/* The memory of the plan itself, without its tables. */
int64_t plan_bytes(const sangi_plan *plan);

/* Whether it runs in less than about a microsecond. */
bool plan_is_brief(const sangi_plan *plan);

/* From now on no call has more threads than this. */
void limit_threads(int count);

/* The memory of a result that has been freed. */
struct spare {
    void *memory;
    int64_t bytes;
    void (*release)(void *memory, int64_t bytes); /* any thread may call it */
};

/* Spares count as scratch, and use only the room that tables and other scratch leave. False if
 * there is too little, and then the memory is still the caller's. */
bool cache_keep_spare(struct spare spare);

/* One of at least `bytes`. Its memory is NULL if none suits. */
struct spare cache_take_spare(int64_t bytes);

#endif
