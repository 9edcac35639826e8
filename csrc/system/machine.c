#include "system/machine.h"

#include "system/atomic.h"
#include "system/compiler.h"
#include "system/os.h"

enum { EAX, EBX, ECX };
enum { FMA = 1 << 12, XGETBV = 1 << 27, AVX = 1 << 28, AVX2 = 1 << 5, FOUNDATION = 1 << 16 };

static struct machine real_machine;
static atomic pretended;

static bool has(uint32_t word, uint32_t bits) { return (word & bits) == bits; }

unsigned features_of(uint32_t leaf1_ecx, uint32_t leaf7_ebx, uint32_t xcr0, bool enables_on_use) {
    enum { SAVES_YMM = 0x06, SAVES_ZMM = 0xE6 };
    if (!has(leaf1_ecx, FMA | XGETBV | AVX) || !has(xcr0, SAVES_YMM)) {
        return 0;
    }
    const bool saves_zmm = has(xcr0, SAVES_ZMM) || enables_on_use;
    return (has(leaf7_ebx, AVX2) ? AVX2_AND_FMA : 0) |
           (has(leaf7_ebx, FOUNDATION) && saves_zmm ? AVX512F : 0);
}

#ifdef ON_X86_64
static unsigned features(void) {
    uint32_t highest[4], basic[4], extended[4], saved;
    CPUID(0, 0, highest);
    CPUID(1, 0, basic);
    if (highest[EAX] < 7 || !has(basic[ECX], XGETBV)) {
        return 0;
    }
    CPUID(7, 0, extended);
    READ_XCR0(saved);
    return features_of(basic[ECX], extended[EBX], saved, os_enables_avx512_on_use());
}

/* Prefetching into L1 has been measured to gain on AMD's processors alone. */
static bool prefetches_near(void) {
    enum { START_OF_AUTHENTIC_AMD = 0x68747541 };
    uint32_t vendor[4];
    CPUID(0, 0, vendor);
    return vendor[EBX] == START_OF_AUTHENTIC_AMD;
}
#else
static unsigned features(void) { return 0; }
static bool prefetches_near(void) { return false; }
#endif

/* The system is asked, since CPUID answers for whichever kind of core runs the question, and plans
 * would then differ from run to run. Virtual machines may report nothing, or nonsense, and then a
 * cache is taken to be the usual one. */
static struct cache find_cache(int level, struct cache usual, int64_t least, int64_t most) {
    enum { MOST_WAYS = 64 };
    int cpus = 0, cpus_in_a_core = 0;
    struct cache cache = os_cache(level, &cpus);
    os_cache(1, &cpus_in_a_core);
    cache.bytes /=
        level == 2 && cpus_in_a_core && cpus > cpus_in_a_core ? cpus / cpus_in_a_core : 1;
    if (cache.bytes < least || cache.bytes > most) {
        return usual;
    }
    cache.ways = cache.ways > 0 && cache.ways <= MOST_WAYS ? cache.ways : usual.ways;
    return cache;
}

/* The sets of L1 are chosen by some bits of the address, so a way is a power of two. */
static struct cache find_level1(void) {
    enum { USUAL_WAY_BYTES = 4096 };
    const struct cache cache = find_cache(1, (struct cache){32 << 10, 8}, 16 << 10, 512 << 10);
    const int64_t way = way_bytes(cache), ways = cache.bytes / USUAL_WAY_BYTES;
    return way & (way - 1) ? (struct cache){ways * USUAL_WAY_BYTES, ways} : cache;
}

static void detect(void) {
    real_machine =
        (struct machine){.features = features(),
                         .level1 = find_level1(),
                         .level2 = find_cache(2, (struct cache){512 << 10, 8}, 256 << 10, 8 << 20),
                         .level3 = find_cache(3, (struct cache){0, 0}, 1 << 20, INT64_C(4) << 30),
                         .thread_cycles = 60000,
                         .prefetches_near = prefetches_near()};
}

const struct machine *this_machine(void) {
    static os_once once = OS_ONCE_INITIALIZER;
    os_call_once(&once, detect);
    const intptr_t address = (intptr_t)atomic_read(&pretended);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): an atomic holds only integers
    return address ? (const struct machine *)address : &real_machine;
}

void pretend_machine(const struct machine *machine) { atomic_write(&pretended, (intptr_t)machine); }
