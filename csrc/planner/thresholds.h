/* The sizes at which the planner changes its way. Those that follow from the caches are functions
 * of the machine, and give bytes. The fractions were found by measurement, on Zen 3 and Zen 5. */
#ifndef SANGI_PLANNER_THRESHOLDS_H
#define SANGI_PLANNER_THRESHOLDS_H

#include "system/machine.h"

/* Tiles, or the block of a pass. The twiddles and the stack need the rest of L1. */
static inline int64_t level1_room(const struct machine *m) { return m->level1.bytes * 3 / 4; }
/* A row that stays in L1 together with its input and its output. */
static inline int64_t resident_bytes(const struct machine *m) { return m->level1.bytes / 3; }
/* Rows that are buffered together, and are read again after the transform's own work.
 */
static inline int64_t row_block_bytes(const struct machine *m) { return m->level1.bytes / 4; }
/* Rows that wait between two kernels. Larger blocks spare no more calls that count. */
static inline int64_t waiting_bytes(const struct machine *m) { return m->level1.bytes / 16; }
/* Tiles that are to stay in L2, beside the lines that pass through it. */
static inline int64_t level2_room(const struct machine *m) { return m->level2.bytes / 2; }
/* What is loaded or prefetched ahead of its use. More would evict the data that is in use. */
static inline int64_t early_bytes(const struct machine *m) { return m->level2.bytes / 4; }
/* From here on, most of the data is beyond L2, and is worth fetching in long runs. */
static inline int64_t beyond_level2_bytes(const struct machine *m) { return 2 * m->level2.bytes; }
/* Data up to this size is not fetched from main memory. Many cores, or other tenants, may share L3,
 * so one core counts on at most 24 times its L2. */
static inline int64_t usable_level3_bytes(const struct machine *m) {
    const int64_t share = 24 * m->level2.bytes, whole = m->level3.bytes * 3 / 4;
    return whole > m->level2.bytes && whole < share ? whole : share;
}

/* Up to this size, data stays in L3 even while others use that. Beyond it, even rows that are read
 * in order are worth prefetching. */
static inline int64_t safe_level3_bytes(const struct machine *m) {
    return usable_level3_bytes(m) / 4;
}

/* How far ahead a lookahead may reach, in a sweep over that many bytes. From far ahead it evicts
 * what is in use, which pays only if the data may be in main memory. */
static inline int64_t lookahead_reach(const struct machine *m, int64_t footprint) {
    return early_bytes(m) + (footprint > safe_level3_bytes(m) ? beyond_level2_bytes(m) : 0);
}

enum {
    /* Of memory. Shorter rows are slow to fetch in any order but their own. */
    LONG_ROW_BYTES = 2000,
    /* That a processor can fetch from at once, as fast as from one. */
    MAX_STREAMS = 20,
    /* Of a butterfly whose inputs are long rows. */
    MAX_RADIX_OF_ROWS = 12,
    /* To move from each row of some columns, even if the tiles or buffers then overflow L1. */
    LEAST_RUN_BYTES = 256,
    /* A tile holds whole sequences, so this bounds the scratch that a batch of long ones takes.
     * In-place columns may be longer. */
    MAX_TILE_BYTES = 16 << 20,
    /* Beyond it, two sweeps are about as fast as three phases, with far smaller tables. */
    MAX_ROW_BYTES = 64 << 20,
    /* In a row so short that only the width of its kernel is in question. */
    FEW_VECTORS = 16,
    /* Of a row that takes Bluestein's algorithm only because that is the quickest. */
    MAX_CHIRP_BYTES = 8 << 20,
    /* Of a transform that has tables of positions, whose entries have 32 bits. */
    MAX_INDEXED_LENGTH = INT32_MAX,
    /* Beyond this many taps, a fixed spectrum in double would raise the peak of memory too far. */
    MAX_FINER_TAPS = 1 << 21,
    /* Bytes along each row, for a kernel that reads too many rows at once to look further. */
    INPUT_AHEAD = 256,
    /* Elements that a worker takes at a time from one row. Fewer would not repay the claim. It is a
     * multiple of any vector's lanes. */
    SHARE = 4096,
    POSTPROCESSING_SHARE = 512, /* likewise, in vectors */
};

#endif
