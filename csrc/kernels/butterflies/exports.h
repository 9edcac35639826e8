/* What one build of this folder's kernels gives to table.c, and what they share.
 *
 * A generated butterfly knows only its arithmetic. The file that includes it first defines `struct
 * access`, `fetch` for its inputs and `deliver` for its outputs, and says what its variants mean.
 * A variant is a constant wherever a butterfly is inlined, so each use is straight code. */
#ifndef SANGI_KERNELS_BUTTERFLIES_EXPORTS_H
#define SANGI_KERNELS_BUTTERFLIES_EXPORTS_H

#include "kernels/build.h"
#include "kernels/butterflies/interface.h"

extern const struct radix_kernels OWN(radices)[MAX_GENERATED_RADIX + 1];
extern const struct first_radix OWN(first_radices)[2][MAX_FIRST_RADIX + 1];
extern real_pass_kernel *const OWN(real_passes)[MAX_GENERATED_RADIX + 1];
extern const struct codelet OWN(codelets)[];
extern const struct fused_kernels OWN(fused)[MAX_GENERATED_RADIX + 1];
extern last_pass_kernel *const OWN(last_passes)[MAX_GENERATED_RADIX + 1];

enum { DIRECT_BATCH = REGISTERS < 16 ? 1 : MAX_DIRECT_BATCH };

struct access;
typedef void butterfly_function(const struct access *access, int variant);

/* Times the twiddle of input or output k. The first has none. */
INLINE split_complex twiddled(split_complex z, const real *twiddles, int64_t k) {
    return k > 0 ? split_multiply(z, split_broadcast_root(twiddles + 2 * (k - 1))) : z;
}

/* Without a plain copy, a kernel multiplies by its gains even if they are 1. */
enum { PLAIN = 0, GAINS = 1 };

INLINE bool has_unit_gains(const struct rows *rows) {
    return !rows->conjugate && real_of(rows->scale) == 1;
}

#endif
