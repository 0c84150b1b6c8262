/* Gathers words into the commands that `decode`, `diff` and the inspector show. */
#ifndef VP_LOG_H
#define VP_LOG_H

#include "emu/bus/serial.h"

enum {
    VP_LOG_SHOWN_WORDS = 10
};

/* The entry being gathered. */
typedef struct vp_log {
    vp_command entry; /* empty while its byte_count is 0 */
    uint32_t words[VP_LOG_SHOWN_WORDS];
    unsigned word_count, word_size;
    uint64_t pixel_count;
    vp_point first_pixel;
    const char *ignored_because;

    uint64_t entries, commands;
    const char *last_name; /* of the last command */
    vp_time reset_ps;      /* when RESET last moved, or VP_LONG_AGO */
    vp_time last_latch_ps; /* of the last word logged, or VP_LONG_AGO */
} vp_log;

void vp_log_init(vp_log *log);

/* Adds a word to the command under way. */
void vp_log_word(vp_panel *panel, const vp_word *word);

/* Ends that command. Its meaning is a pattern for vp_append_fields(). */
void vp_log_command(vp_panel *panel, const char *name, const char *meaning, uint64_t value);

/* Neighbours of these kinds fold into one entry. */
void vp_log_pixels(vp_panel *panel, const vp_word *word, unsigned pixels, vp_point at);
void vp_log_ignored(vp_panel *panel, const vp_word *word, const char *because);

void vp_log_reset(vp_panel *panel, bool released);

/* Ends whatever entry is open. */
void vp_log_flush(vp_panel *panel);

static inline bool vp_log_is_open(const vp_log *log, vp_command_kind kind)
{
    return log->entry.byte_count && log->entry.kind == kind;
}

/* Adds the last `size` bytes of `value` to the entry's digest, which is 64-bit FNV-1a. */
static inline void vp_log_digest(vp_log *log, uint32_t value, unsigned size)
{
    uint64_t digest = log->entry.digest;
    while (size-- > 0)
        digest = (digest ^ (uint8_t)(value >> 8 * size)) * UINT64_C(0x100000001B3);
    log->entry.digest = digest;
}

#endif
