/* Memory for results and for large scratch. It is aligned to a cache line, and the cache may keep
 * it when it is freed. The functions are like the C library's, and any thread may call them. */
#ifndef SANGI_API_BLOCKS_H
#define SANGI_API_BLOCKS_H

#include <stddef.h>

void *block_allocate(size_t bytes);
void *block_resize(void *data, size_t bytes);
void block_free(void *data);

#endif
