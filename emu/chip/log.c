#include "emu/chip/log.h"

#include "emu/base/text.h"
#include "emu/chip/state.h"

/* 64-bit FNV-1a */
#define DIGEST_BASIS UINT64_C(0xCBF29CE484222325)

enum {
    MEANING_SIZE = 160
};

void vp_log_init(vp_log *log)
{
    *log = (vp_log){.last_name = "", .reset_ps = VP_LONG_AGO, .last_latch_ps = VP_LONG_AGO};
}

static void emit(vp_panel *panel, const char *name, const char *meaning)
{
    vp_log *log = &panel->log;
    if (panel->callbacks.on_command) {
        char code[VP_LOG_SHOWN_WORDS * 5 + 4] = "";
        for (unsigned i = 0; i < log->word_count; i++) {
            vp_append(code, sizeof code, "%s%0*X", i ? " " : "", 2 * (int)log->word_size,
                      (unsigned)log->words[i]);
        }
        if (log->entry.byte_count > (uint64_t)log->word_count * log->word_size)
            vp_append(code, sizeof code, " ...");

        vp_command command = log->entry;
        command.code = code;
        command.name = name;
        command.meaning = meaning;
        panel->callbacks.on_command(panel->callbacks.command_user, &command);
    }
    log->entry.byte_count = 0;
}

void vp_log_flush(vp_panel *panel)
{
    const vp_log *log = &panel->log;
    char meaning[MEANING_SIZE] = "";
    vp_stream_close(&panel->stream);
    if (vp_log_is_open(log, VP_COMMAND_PIXELS)) {
        if (panel->callbacks.on_command) {
            vp_append(meaning, sizeof meaning, "%" PRIu64 " pixel%s from column %d, row %d",
                      log->pixel_count, vp_plural(log->pixel_count), log->first_pixel.x,
                      log->first_pixel.y);
        }
        vp_ledger_close(panel, panel->callbacks.on_command ? meaning : NULL, sizeof meaning);
        emit(panel, "pixels", meaning);
    } else if (vp_log_is_open(log, VP_COMMAND_IGNORED)) {
        vp_append(meaning, sizeof meaning, "%" PRIu64 " byte%s: %s", log->entry.byte_count,
                  vp_plural(log->entry.byte_count), log->ignored_because);
        emit(panel, "ignored", meaning);
    } else if (vp_log_is_open(log, VP_COMMAND_CONTROL)) {
        emit(panel, "unfinished", "the rest of this command did not follow");
    }
}

static void open_entry(vp_panel *panel, vp_command_kind kind, const vp_word *first)
{
    vp_log *log = &panel->log;
    vp_log_flush(panel);
    vp_time quiet_since_ps = vp_max(first->quiet_since_ps, log->reset_ps);
    log->entry = (vp_command){
        .kind = kind,
        .number = ++log->entries,
        .start_ps = first->start_ps,
        .end_ps = first->latch_ps,
        .wait_ps = quiet_since_ps < 0 ? 0 : vp_max(first->start_ps - quiet_since_ps, 0),
        .origin = first->origin,
        .digest = DIGEST_BASIS,
    };
    log->word_count = 0;
    log->word_size = first->size;
    log->pixel_count = 0;
}

static void add_word(vp_panel *panel, const vp_word *word, unsigned shown_words)
{
    vp_log *log = &panel->log;
    if (log->entry.byte_count)
        log->entry.pause_ps = vp_max(log->entry.pause_ps, word->start_ps - word->quiet_since_ps);
    if (log->word_count < shown_words)
        log->words[log->word_count++] = word->value;
    if (panel->callbacks.on_command)
        vp_log_digest(log, word->value, word->size);
    log->entry.byte_count += word->size;
    log->entry.end_ps = log->last_latch_ps = word->latch_ps;
}

void vp_log_word(vp_panel *panel, const vp_word *word)
{
    if (!vp_log_is_open(&panel->log, VP_COMMAND_CONTROL))
        open_entry(panel, VP_COMMAND_CONTROL, word);
    add_word(panel, word, VP_LOG_SHOWN_WORDS);
}

void vp_log_command(vp_panel *panel, const char *name, const char *meaning, uint64_t value)
{
    if (!vp_log_is_open(&panel->log, VP_COMMAND_CONTROL))
        return;
    char text[MEANING_SIZE];
    text[0] = '\0';
    if (panel->callbacks.on_command)
        vp_append_fields(text, sizeof text, meaning, value);
    panel->log.commands++;
    panel->log.last_name = name;
    emit(panel, name, text);
}

void vp_log_pixels(vp_panel *panel, const vp_word *word, unsigned pixels, vp_point at)
{
    if (!vp_log_is_open(&panel->log, VP_COMMAND_PIXELS)) {
        open_entry(panel, VP_COMMAND_PIXELS, word);
        panel->log.first_pixel = at;
    }
    add_word(panel, word, 1);
    panel->log.pixel_count += pixels;
}

void vp_log_ignored(vp_panel *panel, const vp_word *word, const char *because)
{
    vp_log *log = &panel->log;
    if (!vp_log_is_open(log, VP_COMMAND_IGNORED) || log->ignored_because != because) {
        open_entry(panel, VP_COMMAND_IGNORED, word);
        log->ignored_because = because;
    }
    add_word(panel, word, VP_LOG_SHOWN_WORDS);
    panel->ledger.bytes[VP_DROPPED] += word->is_data && !panel->serial.reading ? word->size : 0;
}

void vp_log_reset(vp_panel *panel, bool released)
{
    vp_word edge = {
        .quiet_since_ps = panel->log.last_latch_ps,
        .start_ps = panel->here.time_ps,
        .latch_ps = panel->here.time_ps,
        .origin = panel->here.origin,
    };
    open_entry(panel, VP_COMMAND_RESET, &edge);
    panel->log.reset_ps = panel->here.time_ps;
    emit(panel, released ? "RESET high" : "RESET low",
         released ? "the controller starts" : "the controller is held in reset");
}
