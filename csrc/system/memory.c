#include "system/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { HUGE_PAGE = 2 << 20, CHUNK_BYTES = 1024 };

/* Large blocks are mapped: they get huge pages, and freeing them returns them to the system. */
static int is_mapped(int64_t bytes) { return bytes >= HUGE_PAGE / 2; }

int64_t memory_footprint(int64_t bytes) {
    return is_mapped(bytes) ? round_up(bytes, HUGE_PAGE) : bytes;
}

static void *map_huge_pages(size_t bytes) {
    char *mapping =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED) { // NOLINT(performance-no-int-to-ptr)
        return NULL;
    }
    const size_t lead = -(uintptr_t)mapping % HUGE_PAGE;
    if (lead) {
        munmap(mapping, lead);
    }
    munmap(mapping + lead + bytes, HUGE_PAGE - lead);
#ifdef MADV_HUGEPAGE
    madvise(mapping + lead, bytes, MADV_HUGEPAGE);
#endif
    return mapping + lead;
}

void *memory_allocate(int64_t bytes) {
    if (is_mapped(bytes)) {
        return map_huge_pages((size_t)memory_footprint(bytes));
    }
    void *memory = NULL;
    return posix_memalign(&memory, CACHE_LINE, (size_t)larger(bytes, 1)) == 0 ? memory : NULL;
}

void memory_free(void *memory, int64_t bytes) {
    if (!is_mapped(bytes)) {
        free(memory);
    } else if (memory) {
        munmap(memory, (size_t)memory_footprint(bytes));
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
