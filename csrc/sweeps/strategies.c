#include "sweeps/strategies.h"

/* The more specialised come first. */
#define FOR_EACH_STRATEGY(X)                                                                       \
    X(direct_rows)                                                                                 \
    X(buffered_rows)                                                                               \
    X(stacked_tiles)                                                                               \
    X(in_place_columns)                                                                            \
    X(fused_tiles)                                                                                 \
    X(plain_tiles)

#define DECLARE_STRATEGY(name) extern const struct strategy name;
FOR_EACH_STRATEGY(DECLARE_STRATEGY)

const struct strategy *choose_strategy(const struct sweep *sweep) {
#define LIST_STRATEGY(name) &(name),
    if (sweep->strategy) {
        return sweep->strategy;
    }
    static const struct strategy *const strategies[] = {FOR_EACH_STRATEGY(LIST_STRATEGY)};
    const struct strategy *const *strategy = strategies;
    while (!(*strategy)->applies(sweep)) {
        strategy++;
    }
    return *strategy;
}
