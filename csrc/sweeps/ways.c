#include "sweeps/ways.h"

/* The more specialised come first. */
#define FOR_EACH_WAY(X)                                                                            \
    X(direct_rows)                                                                                 \
    X(buffered_rows)                                                                               \
    X(stacked_tiles)                                                                               \
    X(in_place_columns)                                                                            \
    X(fused_tiles)                                                                                 \
    X(plain_tiles)

#define DECLARE_WAY(name) extern const struct way name;
FOR_EACH_WAY(DECLARE_WAY)

const struct way *choose_way(const struct sweep *sweep) {
#define LIST_WAY(name) &(name),
    static const struct way *const ways[] = {FOR_EACH_WAY(LIST_WAY)};
    const struct way *const *way = ways;
    while (!(*way)->applies(sweep)) {
        way++;
    }
    return *way;
}
