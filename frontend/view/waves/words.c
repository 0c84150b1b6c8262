/* The bytes in view. They come from the panel's own decoder, run again from the start of a block,
 * so they are exactly what the chip received. */
#include "emu/panel/inspect.h"
#include "frontend/base/source/feed.h"
#include "frontend/view/waves/waveform.h"

enum {
    MOST_PACKED_BYTES = VP_BLOCK_BYTES, /* in view; this bounds the work */
    CHUNKS_PAST_THE_END = 2             /* in which the last byte may be finished */
};

typedef struct decoder {
    vp_waveform *waveform;
    const vp_panel *panel;
    vp_serial serial;
    vp_deframer deframer;
} decoder;

static void on_byte(void *self, vp_word *byte, vp_time span_ps)
{
    decoder *state = self;
    vp_waveform *waveform = state->waveform;
    vp_time half_ps = span_ps / VP_PERIODS_PER_SPAN / 2;
    vp_wave_word word = {state->serial.first_rise_ps - half_ps, byte->latch_ps + half_ps,
                         (uint8_t)byte->value, .is_address = waveform->is_i2c && byte->opens_frame,
                         .is_acknowledged = waveform->is_i2c && !byte->rs};
    word.role = vp_deframe_any(vp_panel_module(state->panel)->framing,
                               vp_panel_details(state->panel).i2c_address, &state->deframer, byte);
    word.is_data = byte->is_data;
    if (word.end_ps < waveform->base.start_ps || word.start_ps > vp_time_base_end(&waveform->base))
        return;
    if (waveform->word_count == VP_MAX_WORDS) {
        waveform->has_too_many_words = true;
        return;
    }
    if (waveform->word_count) {
        vp_wave_word *before = &waveform->words[waveform->word_count - 1];
        before->end_ps = vp_min(before->end_ps, word.start_ps);
    }
    waveform->words[waveform->word_count++] = word;
}

/* Skips a run of bytes that is over before the view begins. Its first has been through on_byte().
 */
static size_t on_run(void *self, const vp_clock *clock, const uint8_t *bytes, size_t count)
{
    (void)bytes;
    const decoder *state = self;
    vp_time before_ps = state->waveform->base.start_ps - 2 * clock->half_ps - 1;
    return state->serial.opens_frame ? 0 : vp_clock_bytes_by(clock, count, before_ps);
}

static void decode_chunk(decoder *state, const vp_block *block, const vp_chunk *chunk)
{
    vp_unpacked room;
    for (size_t done = 0; done < chunk->size;) {
        vp_event event;
        done += vp_journal_unpack(block->bytes + chunk->offset + done, &event, &room);
        vp_feed_serial(&state->serial, &event);
    }
}

static void decode_from(decoder *state, const vp_block *block)
{
    vp_waveform *waveform = state->waveform;
    size_t in_view = 0;
    unsigned past_the_end = 0;
    for (; block; block = block->next) {
        for (const vp_chunk *chunk = block->chunks; chunk < block->chunks + block->chunk_count;
             chunk++) {
            in_view += chunk->end_ps >= waveform->base.start_ps ? chunk->size : 0;
            past_the_end += chunk->start_ps > vp_time_base_end(&waveform->base);
            waveform->has_too_many_words |= in_view > MOST_PACKED_BYTES;
            if (waveform->has_too_many_words || past_the_end > CHUNKS_PAST_THE_END)
                return;
            decode_chunk(state, block, chunk);
        }
    }
}

void vp_waveform_decode_words(vp_waveform *waveform, const vp_history *history)
{
    static const vp_serial_listener listener = {.byte = on_byte, .run = on_run};
    const vp_block *block = vp_block_before(history, waveform->base.start_ps);
    decoder state = {waveform, history->ahead->panel, block->serial, block->deframer};
    state.serial.listener = &listener;
    state.serial.self = &state;
    state.serial.resolution_ps = waveform->resolution_ps;
    state.serial.reading = false;
    for (size_t i = 0; i < VP_TIMING_COUNT; i++)
        state.serial.min_ps[i] = 0;

    waveform->word_count = 0;
    waveform->has_too_many_words = false;
    decode_from(&state, block);
    if (waveform->has_too_many_words)
        waveform->word_count = 0;
}
