/* Which of the ledger's slips has harmed the picture, and what its numbers mean. */
#ifndef VP_SLIPS_H
#define VP_SLIPS_H

#include "emu/base/cause.h"

/* `unwritten` pixels are on the glass. False if no write is to blame. */
bool vp_blame_a_write(const vp_panel *panel, unsigned unwritten, vp_cause *found);
/* A slip that may be meant, but stands out from the driver's other writes. */
bool vp_find_odd_write(const vp_panel *panel, vp_cause *found);
/* False unless data has run as commands. */
bool vp_blame_stray_data(const vp_panel *panel, vp_cause *found);

#endif
