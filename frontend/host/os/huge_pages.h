#ifndef VP_HUGE_PAGES_H
#define VP_HUGE_PAGES_H

/* Asks for a heap of huge pages. In a virtual machine, the first touch of each small page can cost
 * more than all the work on a short input. To be called first thing. */
void vp_use_huge_pages(void);

#endif
