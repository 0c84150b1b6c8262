/* Compares the glass with a golden picture. */
#ifndef VP_GOLDEN_H
#define VP_GOLDEN_H

#include "frontend/session/check/compare.h"
#include "frontend/session/check/outcome.h"

/* Adds an error to the session if they differ, and saves the actual and the difference picture.
 * The message points at `asked_at` if given, else at what wrote the first wrong pixel. */
void vp_golden_compare(vp_session *session, const char *path, const vp_masks *masks,
                       const vp_place *asked_at);

/* Rewrites the golden, unless the run has failed or it is the same already. */
void vp_golden_update(vp_outcome *outcome, const char *path, const vp_picture *actual,
                      const vp_masks *masks);

/* Adds a note if the glass shows unwritten memory outside the masks. */
void vp_golden_note_unwritten(vp_session *session, const char *path, const vp_masks *masks);

#endif
