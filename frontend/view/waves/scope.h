/* Where the waveforms look: they follow the playhead, and the user zooms and moves them. */
#ifndef VP_SCOPE_H
#define VP_SCOPE_H

#include "frontend/view/player/player.h"
#include "frontend/view/waves/waveform.h"

/* Zero it to start. */
typedef struct vp_scope {
    vp_time_base base;
    bool is_zoomed; /* by the user; until then it shows a quarter of a second, or all there is */
    vp_time followed_ps; /* the playhead, when it last looked */
    size_t finding;      /* the message that is shown, counting from 1; else 0 */
    vp_waveform waveform;
} vp_scope;

/* What a finding measured, or else just its instant, with no limits. */
vp_interval vp_interval_of(const vp_message *finding);

/* Brings the playhead to the middle, if it has moved since the last call. */
void vp_scope_follow(vp_scope *scope, const vp_player *player);

/* Multiplies the span, while one time stays where it is. */
void vp_scope_zoom(vp_scope *scope, const vp_player *player, double factor, vp_time fixed_ps);

/* What a key zooms around: the finding or the playhead if in view, and else the middle. */
vp_time vp_scope_focus(const vp_scope *scope, vp_player *player);

/* Moves the view later, or earlier, but keeps some of the run in it. */
void vp_scope_pan(vp_scope *scope, const vp_player *player, vp_time by_ps);

/* Pauses and moves the playhead, while the view stays. */
void vp_scope_seek(vp_scope *scope, vp_player *player, vp_time time_ps);

/* Shows the finding that the player has just stepped to. True if it has a measured interval. */
bool vp_scope_frame_finding(vp_scope *scope, vp_player *player);

/* Each pauses. With no init, it shows the whole run. */
void vp_scope_frame_init(vp_scope *scope, vp_player *player);
void vp_scope_frame_command(vp_scope *scope, vp_player *player);

#endif
