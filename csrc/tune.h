#include <stdlib.h>
__attribute__((weak, visibility("default"))) int tune_generation = 1;
#define TUNE(name, usual) (__extension__({ static long v, g; if (g != tune_generation) { g = tune_generation; const char *e = getenv("T_" #name); v = e ? atol(e) : (usual); } v; }))
