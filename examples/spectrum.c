/* make lib && cc -Icsrc examples/spectrum.c -Lbuild -lsangi -lm && LD_LIBRARY_PATH=build ./a.out */
#include <math.h>
#include <stdio.h>

#include <sangi.h>

enum { RATE = 44100, BINS = RATE / 2 + 1 };

int main(void) {
    static double samples[RATE], bins[BINS][2];
    for (int j = 0; j < RATE; j++) {
        samples[j] = sin(2 * acos(-1) * 440 * j / RATE);
    }

    sangi_plan *plan;
    sangi_status status = sangi_plan_create(&plan, SANGI_RFFT, SANGI_DOUBLE, 0, RATE, 1);
    if (status == SANGI_OK) {
        status = sangi_execute(plan, samples, bins, 1);
    }
    sangi_plan_destroy(plan);
    if (status != SANGI_OK) {
        fprintf(stderr, "sangi: %s\n", sangi_status_message(status));
        return 1;
    }

    int peak = 0;
    for (int k = 0; k < BINS; k++) {
        peak = hypot(bins[k][0], bins[k][1]) > hypot(bins[peak][0], bins[peak][1]) ? k : peak;
    }
    printf("peak at %d Hz\n", peak);
    return 0;
}
