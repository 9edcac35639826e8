#include "system/memory.h"

#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 1024, SMALLEST_PAGE = 4 << 10, LARGEST_PAGE = 64 << 10 };

/* Large blocks are mapped: they get huge pages, and freeing them returns them to the system. */
static int is_mapped(int64_t bytes) { return bytes >= HUGE_PAGE / 2; }

/* What an allocation of `bytes` really occupies. */
static int64_t memory_footprint(int64_t bytes) {
    return is_mapped(bytes) ? round_up(bytes, HUGE_PAGE) : bytes;
}

void *memory_allocate(int64_t bytes) {
    return is_mapped(bytes) ? os_map((size_t)memory_footprint(bytes))
                            : os_allocate((size_t)larger(bytes, 1));
}

void memory_free(void *memory, int64_t bytes) {
    if (!is_mapped(bytes)) {
        os_free(memory);
    } else if (memory) {
        os_unmap(memory, (size_t)memory_footprint(bytes));
    }
}

/* NumPy asks for huge pages from the same size on, and obeys the same environment variable. */
static bool takes_huge_pages(int64_t bytes) { return bytes >= 2 * HUGE_PAGE; }

void memory_ask_for_huge_pages(void *memory, int64_t bytes) {
    if (memory && takes_huge_pages(bytes)) {
        const char *wish = getenv("NUMPY_MADVISE_HUGEPAGE");
        if (!wish || strcmp(wish, "0") != 0) {
            /* Advice on only a part would split the mapping, and `realloc` would then copy. */
            const uintptr_t lead = (uintptr_t)memory % SMALLEST_PAGE;
            os_advise((char *)memory - lead, lead + (size_t)bytes, HUGE_PAGES);
        }
    }
}

/* Lending a part of a huge page would split it. */
void memory_lend(void *memory, int64_t bytes) {
    const uintptr_t unit = takes_huge_pages(bytes) ? HUGE_PAGE : LARGEST_PAGE,
                    lead = -(uintptr_t)memory % unit;
    if ((uintptr_t)bytes >= lead + unit) {
        os_advise((char *)memory + lead, ((uintptr_t)bytes - lead) / unit * unit, DISPOSABLE);
    }
}

struct chunk {
    struct chunk *next;
    int64_t bytes;
};

void *arena_allocate(struct arena *arena, int64_t bytes) {
    bytes = round_up(larger(bytes, 1), CACHE_LINE);
    if (bytes <= arena->spare_bytes) {
        arena->spare += bytes;
        arena->spare_bytes -= bytes;
        return arena->spare - bytes;
    }
    const int64_t total = memory_footprint(larger(CACHE_LINE + bytes, CHUNK_BYTES));
    struct chunk *chunk = memory_allocate(total);
    if (!chunk) {
        return NULL;
    }
    *chunk = (struct chunk){arena->chunks, total};
    arena->chunks = chunk;
    arena->bytes += total;
    char *memory = (char *)chunk + CACHE_LINE;
    if (total - CACHE_LINE - bytes > arena->spare_bytes) {
        arena->spare = memory + bytes;
        arena->spare_bytes = total - CACHE_LINE - bytes;
    }
    return memory;
}

void *arena_allocate_zeros(struct arena *arena, int64_t bytes) {
    void *memory = arena_allocate(arena, bytes);
    return memory ? memset(memory, 0, (size_t)bytes) : NULL;
}

void arena_free(struct arena arena) {
    while (arena.chunks) {
        struct chunk *chunk = arena.chunks;
        arena.chunks = chunk->next;
        memory_free(chunk, chunk->bytes);
    }
}
