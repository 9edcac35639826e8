/* Memory with guard pages, on any system. Each function aborts if it fails. */
#ifndef SANGI_TESTS_PAGES_H
#define SANGI_TESTS_PAGES_H

#include <stdbool.h>
#include <stddef.h>

size_t page_bytes(void);

/* They can be neither read nor written until they are opened. */
char *pages_reserve(size_t bytes);
void pages_open(char *pages, size_t bytes, bool is_writable);
void pages_release(char *pages, size_t bytes);

#endif
