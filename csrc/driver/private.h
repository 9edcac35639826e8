/* What the Python extension asks of a plan, beyond sangi.h. */
#ifndef SANGI_DRIVER_PRIVATE_H
#define SANGI_DRIVER_PRIVATE_H

#include "kernels/strip.h"
#include "sangi.h"

/* How the arrays are stored, where sangi.h has only one way. */
struct storage {
    /* Of the input. Integers need SANGI_DOUBLE and a real input, and SANGI_LONG_DOUBLE needs
     * NATIVE_REAL. */
    enum format format;
    /* For SANGI_RFFT and SANGI_IRFFT of rank 1, the spectrum is FFTPACK's n reals: the parts of the
     * bins in order, without those that are always zero. */
    bool is_packed;
    /* Optional, for each dimension: the stride of a plain output. Recipes and their order then go
     * by these, and in a small array by the length alone. So the bits of a row depend neither on an
     * output that is laid out like the input, nor on its neighbours, as in NumPy and SciPy. */
    const int64_t *nominal_strides;
};

/* As sangi_plan_create_strided. */
sangi_status plan_create(sangi_plan **plan, sangi_kind kind, sangi_precision precision,
                         unsigned options, int rank, int batch_rank,
                         const sangi_dimension *dimensions, struct storage storage);

/* If not, it runs on one thread whatever the number of workers. */
bool plan_is_worth_sharing(const sangi_plan *plan);

/* Whether it runs in less than about a microsecond. */
bool plan_is_brief(const sangi_plan *plan);

#endif
