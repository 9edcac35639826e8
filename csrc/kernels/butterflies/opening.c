/* The first phase of a row, for each radix. */
#include "kernels/butterflies/phases.h"

#include "butterflies.h"

#define DEFINE_OPENING(radix)                                                                      \
    static void open_##radix(const struct opening *opening, const char *input, char *work,         \
                             const struct rows *rows) {                                            \
        open_row(butterfly_##radix, radix, opening, input, work, rows);                            \
    }
FOR_EACH_FIRST_RADIX(DEFINE_OPENING)

#define LIST_OPENING(radix) [radix] = {OPERATIONS_##radix, open_##radix},
const struct first_radix OWN(first_radices)[MAX_FIRST_RADIX + 1] = {
    [0] = {0, OWN(open_direct)}, FOR_EACH_FIRST_RADIX(LIST_OPENING)};
