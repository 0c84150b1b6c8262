/* Moves through a history: playing, pausing, stepping and seeking. It draws nothing and reads no
 * clock, so all of it is tested without a window. */
#ifndef VP_PLAYER_H
#define VP_PLAYER_H

#include "frontend/view/player/history.h"
#include "frontend/view/player/pace.h"

typedef struct vp_player {
    vp_history *history;
    vp_savestate *state; /* at the playhead; NULL until the module is known */
    vp_time playhead_ps;
    vp_pace pace;
    bool starved;            /* it has caught up with an input that has not ended */
    bool is_interactive;     /* it takes keys, so firmware must stay just ahead of the playhead */
    bool go_live_is_pending; /* a key was pressed before there was anything to show */
    int64_t tick_ns;
    vp_time lead_ps;
    size_t finding; /* the message last stepped to, counting from 1; else 0 */

    /* The place in the journal */
    const vp_block *block;
    size_t offset, known_size;
    vp_event event; /* what is left of the one being played */
    bool has_event, finished;
    vp_unpacked room;
    vp_time first_ps, last_ps; /* as the history last had them */
    bool ended;
} vp_player;

vp_player *vp_player_open(const char *path, const vp_history_job *job);
void vp_player_close(vp_player *player);

/* Moves the playhead to where it belongs at this wall-clock time. */
void vp_player_tick(vp_player *player, int64_t wall_ns);

bool vp_player_is_at_end(const vp_player *player);

/* As far as the history goes, either way. The state is exactly that of playing up to there. */
void vp_player_seek(vp_player *player, vp_time time_ps);

/* Call it when a key is pressed. A key acts at the time that the firmware has reached, so this
 * moves the playhead there and plays on. */
void vp_player_go_live(vp_player *player);

/* Each pauses. `direction` is 1 or -1. */
void vp_player_step_command(vp_player *player, int direction);
void vp_player_step_frame(vp_player *player, int direction);
void vp_player_step_finding(vp_player *player, int direction);

#endif
