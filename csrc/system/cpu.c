#include "system/cpu.h"

#include "system/compiler.h"
#include "system/os.h"

static struct cpu cpu;

#ifdef ON_X86_64
static bool has(uint32_t word, uint32_t bits) { return (word & bits) == bits; }

static unsigned features(void) {
    enum { FMA = 1 << 12, XGETBV = 1 << 27, AVX = 1 << 28, AVX2 = 1 << 5, FOUNDATION = 1 << 16 };
    enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xE6, EAX = 0, EBX, ECX };
    uint32_t highest[4], basic[4], extended[4], saved;
    CPUID(0, highest);
    CPUID(1, basic);
    if (highest[EAX] < 7 || !has(basic[ECX], FMA | XGETBV | AVX)) {
        return 0;
    }
    CPUID(7, extended);
    READ_XCR0(saved);
    const bool saves_zmm = has(saved, SAVES_ZMM) || os_enables_avx512_on_use();
    return (has(extended[EBX], AVX2) && has(saved, SAVES_YMM) ? AVX2_AND_FMA : 0) |
           (has(extended[EBX], FOUNDATION) && saves_zmm ? AVX512F : 0);
}
#else
static unsigned features(void) { return 0; }
#endif

/* Virtual machines may report nothing, or nonsense. */
static int64_t cache_bytes(int level, int64_t usual) {
    const int64_t bytes = os_cache_bytes(level);
    return bytes >= usual / 2 && bytes <= usual * 16 ? bytes : usual;
}

static void detect(void) {
    cpu = (struct cpu){features(), {cache_bytes(1, 32 << 10), cache_bytes(2, 512 << 10)}};
}

const struct cpu *this_cpu(void) {
    static os_once once = OS_ONCE_INITIALIZER;
    os_call_once(&once, detect);
    return &cpu;
}
