/* Chooses among the ways to wire a device the one that is most like a display. */
#include <string.h>

#include "frontend/detect/wiring/display_search.h"

enum {
    CLEAR_LEAD_IN_SCORE = 4
};

static bool differ_in(const vp_device *one, const vp_device *other, vp_role role)
{
    return one->map.lane[role] != other->map.lane[role];
}

static bool share_bus(const vp_device *one, const vp_device *other)
{
    return !differ_in(one, other, VP_ROLE_SCK) && !differ_in(one, other, VP_ROLE_MOSI);
}

/* Whether `one` has traffic that `other` has no part in, like a second display. */
static bool are_apart(const vp_device *one, const vp_device *other)
{
    uint32_t cs = vp_map_mask(&one->map, VP_ROLE_CS);
    return !share_bus(one, other) || (cs && !(other->frames.ever_low & cs));
}

/* Each of these says whether `one` rules `other` out. */

static bool by_evidence(const vp_device *one, const vp_device *other)
{
    return one->evidence > other->evidence;
}

/* Among so many wirings, some will look a little like a module by chance. */
static bool by_certainty(const vp_device *one, const vp_device *other)
{
    return one->guess.sure && !one->guess.mistake && one->has_clean_rs >= other->has_clean_rs &&
           !other->guess.sure;
}

static bool by_clean_rs(const vp_device *one, const vp_device *other)
{
    return one->has_clean_rs && !other->has_clean_rs && vp_map_has(&other->map, VP_ROLE_RS);
}

/* A CS and an RS both frame whole bytes, but only the CS lines account for all traffic. */
static bool by_explained_bus(const vp_device *one, const vp_device *other)
{
    return share_bus(one, other) && one->explains_bus && !other->explains_bus &&
           (differ_in(one, other, VP_ROLE_RS) || one->evidence == VP_LIKE_A_DEVICE ||
            other->frames.clocks >= one->frames.clocks);
}

/* Of two that select the same traffic in part, the narrower is right if it loses nothing. */
static bool by_cs(const vp_device *one, const vp_device *other)
{
    if (are_apart(one, other) || differ_in(one, other, VP_ROLE_RS))
        return false;
    if (one->frames.clocks == other->frames.clocks) {
        return one->frames.prompt_starts + one->frames.prompt_ends >
               other->frames.prompt_starts + other->frames.prompt_ends;
    }
    bool is_narrower = one->frames.clocks < other->frames.clocks;
    const vp_device *narrow = is_narrower ? one : other;
    const vp_device *wide = is_narrower ? other : one;
    size_t kept = wide->rs.turns ? narrow->rs.turns : narrow->frames.count;
    size_t all = wide->rs.turns ? wide->rs.turns : wide->frames.count;
    bool loses_nothing = narrow->explains_bus ? kept * 4 >= all * 3
                                              : kept >= all && narrow->evidence > VP_LIKE_A_DEVICE;
    return loses_nothing == is_narrower;
}

/* RS moves for every command, and an LED at most for every drawing. */
static bool by_rs_turns(const vp_device *one, const vp_device *other)
{
    bool are_two_displays = one->evidence >= VP_LIKE_A_DISPLAY && are_apart(one, other) &&
                            (one->evidence == VP_LIKE_A_MODULE || !share_bus(one, other));
    return !are_two_displays && other->rs.turns && one->rs.turns >= other->rs.turns * 2;
}

static bool by_mistake(const vp_device *one, const vp_device *other)
{
    return one->guess.module && !one->guess.mistake && other->guess.mistake;
}

static bool by_score(const vp_device *one, const vp_device *other)
{
    return one->evidence == VP_LIKE_A_MODULE && !are_apart(one, other) &&
           one->guess.score >= other->guess.score + CLEAR_LEAD_IN_SCORE;
}

/* Lanes that agree at every clock give the same bytes, so the choice among them is free. */
static bool by_order_if_alike(const vp_device *one, const vp_device *other)
{
    return one < other && share_bus(one, other) && one->frames.clocks == other->frames.clocks &&
           one->frames.start_ps == other->frames.start_ps && one->rs.turns == other->rs.turns &&
           !memcmp(one->rs.longest, other->rs.longest, sizeof one->rs.longest);
}

size_t vp_keep_best_devices(vp_device *devices, size_t count)
{
    static bool (*const rounds[])(const vp_device *, const vp_device *) = {
        by_evidence, by_certainty, by_clean_rs, by_explained_bus, by_cs,
        by_rs_turns, by_mistake,   by_score,    by_order_if_alike};
    bool *is_out = vp_alloc(count + 1, sizeof *is_out);
    for (size_t round = 0; round < VP_COUNT(rounds); round++) {
        for (size_t i = 0; i < count; i++) {
            is_out[i] = false;
            for (size_t rival = 0; rival < count && !is_out[i]; rival++)
                is_out[i] = rival != i && rounds[round](&devices[rival], &devices[i]);
        }
        size_t kept = 0;
        for (size_t i = 0; i < count; i++) {
            if (!is_out[i])
                devices[kept++] = devices[i];
        }
        count = kept ? kept : count; /* where each loses to another, the round decides nothing */
    }
    free(is_out);
    return count;
}
