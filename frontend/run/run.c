#include "frontend/run/run.h"

#include <string.h>

#include "emu/text.h"
#include "frontend/base/alloc.h"
#include "frontend/formats/names.h"
#include "frontend/run/feed.h"

enum {
    MAX_HELD_BYTES = 12 << 20,
    /* Guesses fall on fixed byte counts, so that they do not depend on how a pipe was read. */
    FIRST_GUESS_BYTES = 4,
    EVERY_BYTE_UP_TO = 64
};

typedef struct held_event {
    vp_event event;
    void *payload;
} held_event;

typedef struct identifier {
    vp_source *source;
    vp_sink sink;
    vp_serial serial;
    const vp_module *module;
    const vp_module *guessed;
    bool lacks_rs;
    VP_ARRAY(held_event) held;
    size_t held_bytes;
} identifier;

static void on_byte(void *self, const vp_word *byte, vp_time span_ps)
{
    (void)span_ps;
    identifier *id = self;
    vp_recogniser *recogniser = &id->source->recogniser;
    if (recogniser->unframed || recogniser->count == VP_RECOGNISER_BYTES)
        return;
    vp_recogniser_hear(recogniser, byte);

    /* A frame of pixels opens like any run of commands, so an early guess waits for the run's end.
     */
    size_t count = recogniser->count;
    const vp_heard *last = &recogniser->bytes[count - 1];
    bool run_ended = count >= FIRST_GUESS_BYTES && (last->opens_frame || last->rs != last[-1].rs);
    bool due = count <= EVERY_BYTE_UP_TO ? run_ended : count % (2 * (size_t)EVERY_BYTE_UP_TO) == 0;
    if (!id->module && !id->guessed && due) {
        vp_guess guess = vp_recogniser_guess(recogniser);
        id->guessed = guess.sure ? guess.module : NULL;
    }
}

static bool check_rs(const identifier *id)
{
    if (!id->lacks_rs || (id->module && id->module->framing.has_start_byte))
        return true;
    return vp_source_fail(
        id->source, 0,
        "the input has no RS (also called DC or A0), which tells commands from data.\n"
        "Name it with --pins rs=NAME. A decoded SPI export has none: export the raw channels.");
}

static bool settle(identifier *id, const vp_module *module)
{
    id->module = id->source->module = module;
    bool going = check_rs(id) && id->sink.take(id->sink.self, &(vp_event){.kind = VP_EVENT_MODULE,
                                                                          .module = module});
    for (size_t i = 0; i < id->held.count && going; i++)
        going = id->sink.take(id->sink.self, &id->held.items[i].event);
    return going;
}

static void drop_held(identifier *id)
{
    for (size_t i = 0; i < id->held.count; i++)
        free(id->held.items[i].payload);
    free(id->held.items);
    id->held.items = NULL;
    id->held.count = id->held.capacity = 0;
}

static bool settle_for_best_guess(identifier *id)
{
    const vp_recogniser *recogniser = &id->source->recogniser;
    const vp_module *module = id->guessed ? id->guessed : vp_recogniser_guess(recogniser).module;
    if (module)
        return settle(id, module);
    if (recogniser->count == 0 && id->held_bytes <= MAX_HELD_BYTES) {
        /* That nothing was sent is a finding on any module, and the same one. */
        id->lacks_rs = false;
        id->source->module_is_stand_in = true;
        return settle(id, vp_module_at(0));
    }
    id->source->stopped = false; /* --until may have ended the input, but this is no echo of that */
    return check_rs(id) &&
           vp_source_fail(id->source, 0,
                          "cannot tell which module this is for. Say --panel NAME: %s",
                          vp_list_module_names().text);
}

static void hold(identifier *id, const vp_event *event)
{
    held_event *last = id->held.count ? &id->held.items[id->held.count - 1] : NULL;
    if (last && last->event.kind == VP_EVENT_TIME && event->kind == VP_EVENT_TIME) {
        last->event.time_ps = vp_max(last->event.time_ps, event->time_ps);
        return;
    }
    size_t size = vp_event_payload_size(event);
    held_event copy = {*event, size ? memcpy(vp_alloc(size, 1), event->bytes, size) : NULL};
    copy.event.bytes = copy.payload;
    VP_PUSH(id->held) = copy;
    id->held_bytes += size + 2 * sizeof copy;
}

static bool take_before_module(identifier *id, const vp_event *event)
{
    if (event->kind == VP_EVENT_MODULE)
        return settle(id, event->module);
    if (event->kind == VP_EVENT_REMARK || event->kind == VP_EVENT_CONSOLE)
        return id->sink.take(id->sink.self, event);
    if (event->kind == VP_EVENT_IDLE) {
        vp_guess guess =
            id->source->options.live ? vp_recogniser_guess(&id->source->recogniser) : (vp_guess){0};
        return (!guess.sure || settle(id, guess.module)) && id->sink.take(id->sink.self, event);
    }

    hold(id, event);
    if (id->guessed || id->source->recogniser.count == VP_RECOGNISER_BYTES ||
        id->held_bytes > MAX_HELD_BYTES)
        return settle_for_best_guess(id);
    /* Firmware that runs for ever and sends nothing must still be stoppable, and be seen not to. */
    bool silent_for_long =
        id->source->options.endless && id->source->runs_for_ever && event->time_ps > VP_SECONDS(5);
    return silent_for_long ? settle_for_best_guess(id)
                           : id->sink.take(id->sink.self, &(vp_event){.kind = VP_EVENT_TIME});
}

static bool take(void *self, const vp_event *event)
{
    identifier *id = self;
    const vp_recogniser *recogniser = &id->source->recogniser;
    if (recogniser->count < VP_RECOGNISER_BYTES && !recogniser->unframed)
        vp_feed_serial(&id->serial, event);
    if (event->kind == VP_EVENT_FIDELITY) {
        id->lacks_rs = event->fidelity.lacks_rs;
        if (id->module && !check_rs(id))
            return false;
    }
    if (id->module)
        return event->kind == VP_EVENT_MODULE || id->sink.take(id->sink.self, event);

    bool going = take_before_module(id, event);
    if (id->module)
        drop_held(id);
    return going;
}

bool vp_run(vp_source *source, vp_sink sink)
{
    static const vp_serial_listener listener = {.byte = on_byte};
    identifier id = {.source = source, .sink = sink};
    vp_serial_init(&id.serial, &listener, &id);
    if (source->options.module)
        settle(&id, source->options.module);
    bool whole = vp_source_read(source, vp_formats, (vp_sink){take, &id});
    if (whole && !id.module && (!source->stopped || source->reached_until))
        settle_for_best_guess(&id);
    drop_held(&id);
    return !vp_failed(&source->error);
}

bool vp_run_suspects_driver(const vp_source *source, const vp_module *module, char *text,
                            size_t size)
{
    vp_guess guess = vp_recogniser_guess(&source->recogniser);
    if (!guess.sure || (guess.module == module && !guess.twist))
        return false;
    text[0] = '\0';
    vp_append(text, size, "the traffic looks like a driver for the %s", guess.module->info.name);
    if (guess.twist)
        vp_append(text, size, ", %s", guess.twist);
    if (guess.module != module)
        vp_append(text, size, "; this module is the %s (try --panel %s)", module->info.name,
                  guess.module->info.name);
    return true;
}
