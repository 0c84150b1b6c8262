#include "frontend/host/os/huge_pages.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#if defined __GLIBC__ && defined MADV_HUGEPAGE
#include <malloc.h>

enum {
    HUGE_PAGE = 2 << 20,
    HEAP_BYTES = 6 * HUGE_PAGE /* of addresses; only the pages that are used take memory */
};

void vp_use_huge_pages(void)
{
    mallopt(M_MMAP_THRESHOLD, HEAP_BYTES / 2);
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_TRIM_THRESHOLD, 2 * HEAP_BYTES);
    mallopt(M_TOP_PAD, HEAP_BYTES);
    static char *volatile small_pages; /* what lies before the first huge page is never used */
    small_pages = malloc(1);
    size_t skipped = HUGE_PAGE - (uintptr_t)small_pages % HUGE_PAGE;
    char *start = small_pages + skipped;
    if (start + HEAP_BYTES - HUGE_PAGE <= (char *)sbrk(0) &&
        start > (char *)sbrk(0) - 2L * HEAP_BYTES) {
        madvise(start, HEAP_BYTES - HUGE_PAGE, MADV_HUGEPAGE);
        small_pages = realloc(small_pages, skipped);
    }
    mallopt(M_TOP_PAD, HUGE_PAGE);
}
#else
void vp_use_huge_pages(void)
{
}
#endif
