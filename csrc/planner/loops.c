#include "planner/loops.h"

#include "system/memory.h"

int64_t count_iterations(const struct loop *loops, int rank) {
    int64_t count = 1;
    for (int i = 0; i < rank; i++) {
        count *= loops[i].count;
    }
    return count;
}

int sort_loops(const struct loop *given, int rank, struct loop *sorted) {
    int kept = 0;
    for (int i = 0; i < rank; i++) {
        const struct loop loop = given[i];
        if (loop.count != 1) {
            int place = kept++;
            for (; place && magnitude(sorted[place - 1].strides[DESTINATION]) >
                                magnitude(loop.strides[DESTINATION]);
                 place--) {
                sorted[place] = sorted[place - 1];
            }
            sorted[place] = loop;
        }
    }
    if (!kept) {
        sorted[kept++] = (struct loop){1, {0}};
    }
    return kept;
}

int simplify_loops(const struct loop *given, int rank, struct loop *simple) {
    struct loop *inner = simple;
    rank = sort_loops(given, rank, simple);
    for (const struct loop *loop = simple + 1; loop < simple + rank; loop++) {
        if (loop->strides[SOURCE] == inner->count * inner->strides[SOURCE] &&
            loop->strides[DESTINATION] == inner->count * inner->strides[DESTINATION]) {
            inner->count *= loop->count;
        } else {
            *++inner = *loop;
        }
    }
    return (int)(inner - simple) + 1;
}
