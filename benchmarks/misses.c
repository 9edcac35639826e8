/* Runs one transform twice, as planned for another processor's caches, for models.py to simulate:
 *
 *     misses VECTOR L1 WAYS L2 WAYS L3 WAYS KIND PRECISION LENGTH ROWS
 *
 * With several rows, it transforms both axes. */
#include <stdlib.h>
#include <string.h>

#include "api/private.h"
#include "arrays/request.h"

enum { NUMBERS = 11 };

int main(int count, char **arguments) {
    int64_t given[NUMBERS] = {0};
    for (int i = 0; i < NUMBERS && i + 1 < count; i++) {
        given[i] = strtol(arguments[i + 1], NULL, 10);
    }
    struct machine machine = *this_machine();
    machine.vector_bytes = (int)given[0];
    machine.level1 = (struct cache){given[1], given[2]};
    machine.level2 = (struct cache){given[3], given[4]};
    machine.level3 = (struct cache){given[5], given[6]};
    const sangi_kind kind = (sangi_kind)given[7];
    const int64_t real_bytes = given[8] == SANGI_FLOAT ? 4 : 8, n = given[9], rows = given[10];
    const int64_t from = traits[kind].input_parts * real_bytes;
    const int64_t to = traits[kind].output_parts * real_bytes, bytes = 2 * real_bytes * n * rows;
    const sangi_dimension dimensions[] = {
        {rows, rows, from * input_count(kind, n), to * output_count(kind, n)},
        {n, input_count(kind, n), from, to}};
    const int rank = rows > 1 ? 2 : 1;
    sangi_plan *plan = NULL;
    pretend_machine(&machine);
    char *input = memory_allocate(bytes), *output = memory_allocate(bytes);
    if (!input || !output ||
        sangi_plan_create_strided(&plan, kind, (sangi_precision)given[8], 0, rank, 0,
                                  dimensions + 2 - rank)) {
        return 1;
    }
    memset(input, 0, (size_t)bytes);
    return sangi_execute(plan, input, output, 1) || sangi_execute(plan, input, output, 1);
}
