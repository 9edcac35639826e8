#include "api/blocks.h"

#include <stdlib.h>
#include <string.h>

#include "api/cache.h"

enum {
    KEPT_BYTES = 64 << 10, /* smaller blocks are not worth the cache's lock */
    OVERHEAD = CACHE_LINE + sizeof(struct pooled_buffer),
    SPARES = 13 /* a prime, so that sizes spread over them */
};

/* The data of a few small blocks that were freed. From 1 KiB on, the heap is slower than this. */
static atomic spares[SPARES];

static struct pooled_buffer block_of(void *data) {
    return data ? ((struct pooled_buffer *)data)[-1] : (struct pooled_buffer){0};
}

static void *exchange_spare(size_t bytes, void *data) {
    atomic *slot = &spares[bytes % SPARES];
    const int64_t old = atomic_read(slot);
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    return atomic_replace(slot, old, (intptr_t)data) ? (void *)(intptr_t)old : data;
}

static char *data_in(void *memory) {
    return on_a_line((char *)memory + sizeof(struct pooled_buffer));
}

/* A header just before the data records the whole block, which may be larger than was asked for. */
static void *open_block(struct pooled_buffer block) {
    char *data = data_in(block.memory);
    ((struct pooled_buffer *)data)[-1] = block;
    return data;
}

void *block_allocate(size_t bytes) {
    bytes += OVERHEAD;
    struct pooled_buffer block = bytes < KEPT_BYTES ? block_of(exchange_spare(bytes, NULL))
                                                    : cache_take_buffer((int64_t)bytes);
    if (block.bytes < (int64_t)bytes || block.bytes / 2 > (int64_t)bytes) {
        free(block.memory);
        block = (struct pooled_buffer){malloc(bytes), (int64_t)bytes};
        memory_ask_for_huge_pages(block.memory, block.bytes);
    }
    return block.memory ? open_block(block) : NULL;
}

/* A large block grows in place or is remapped by whole pages, so its data seldom has to move. */
void *block_resize(void *data, size_t bytes) {
    if (!data) {
        return block_allocate(bytes);
    }
    const struct pooled_buffer had = block_of(data);
    const ptrdiff_t offset = (char *)data - (char *)had.memory;
    const struct pooled_buffer block = {realloc(had.memory, bytes + OVERHEAD),
                                        (int64_t)bytes + OVERHEAD};
    if (!block.memory) {
        return NULL;
    }
    if (data_in(block.memory) != (char *)block.memory + offset) {
        memmove(data_in(block.memory), (char *)block.memory + offset,
                (size_t)smaller(had.bytes, block.bytes) - OVERHEAD);
    }
    return open_block(block);
}

void block_free(void *data) {
    const struct pooled_buffer block = block_of(data);
    if (block.bytes < KEPT_BYTES) {
        free(block_of(exchange_spare((size_t)block.bytes, data)).memory);
    } else {
        cache_add_buffer(block);
    }
}
