#include "system/memory.h"

#include <string.h>

enum { CHUNK_BYTES = 1024 };

/* Large blocks are mapped: they get huge pages, and freeing them returns them to the system. */
static int is_mapped(int64_t bytes) { return bytes >= HUGE_PAGE / 2; }

int64_t memory_footprint(int64_t bytes) {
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
