#include "pages.h"

#include <stdlib.h>

static void require(bool holds) {
    if (!holds) {
        abort();
    }
}

#ifdef _WIN32
#include <windows.h>

size_t page_bytes(void) {
    SYSTEM_INFO system;
    GetSystemInfo(&system);
    return system.dwPageSize;
}

char *pages_reserve(size_t bytes) {
    char *pages = VirtualAlloc(NULL, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_NOACCESS);
    require(pages);
    return pages;
}

void pages_open(char *pages, size_t bytes, bool is_writable) {
    DWORD before;
    require(VirtualProtect(pages, bytes, is_writable ? PAGE_READWRITE : PAGE_READONLY, &before));
}

void pages_release(char *pages, size_t bytes) {
    (void)bytes;
    require(VirtualFree(pages, 0, MEM_RELEASE));
}
#else
#include <sys/mman.h>
#include <unistd.h>

size_t page_bytes(void) { return (size_t)sysconf(_SC_PAGESIZE); }

char *pages_reserve(size_t bytes) {
    char *pages = mmap(NULL, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    require(pages != MAP_FAILED);
    return pages;
}

void pages_open(char *pages, size_t bytes, bool is_writable) {
    require(mprotect(pages, bytes, PROT_READ | (is_writable ? PROT_WRITE : 0)) == 0);
}

void pages_release(char *pages, size_t bytes) { require(munmap(pages, bytes) == 0); }
#endif
