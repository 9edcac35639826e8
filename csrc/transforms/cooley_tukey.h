#ifndef SANGI_TRANSFORMS_COOLEY_TUKEY_H
#define SANGI_TRANSFORMS_COOLEY_TUKEY_H

#include "transforms/passes.h"

/* Shown so that a sweep can run the first and last passes as it loads and stores. */
struct cooley_tukey {
    struct transform base;
    struct passes passes;
};

/* Runs the levels [first, last) over a whole tile, and then the part, if there is one. */
void cooley_tukey_run(const struct cooley_tukey *self, int first, int last, char *tile,
                      const struct job *job);

#endif
