/* What one build of this folder's kernels gives to table.c. */
#ifndef SANGI_KERNELS_BUTTERFLIES_EXPORTS_H
#define SANGI_KERNELS_BUTTERFLIES_EXPORTS_H

#include "kernels/build.h"
#include "kernels/butterflies/interface.h"

extern const struct radix_kernels OWN(radices)[MAX_GENERATED_RADIX + 1];
extern const struct first_radix OWN(first_radices)[MAX_FIRST_RADIX + 1];
extern real_pass_kernel *const OWN(real_passes)[MAX_GENERATED_RADIX + 1];
extern const struct short_row OWN(short_rows)[];
extern const struct real_row OWN(real_rows)[MAX_GENERATED_RADIX + 1];
extern const struct matrix_kernels OWN(matrices);
opening_kernel OWN(open_direct);
closing_kernel OWN(close_direct);
pass_kernel OWN(split_direct), OWN(merge_direct);

#endif
