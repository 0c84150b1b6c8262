#include "frontend/detect/module/sniffer.h"

#include "emu/base/text.h"
#include "emu/bus/losses.h"
#include "frontend/base/source/feed.h"

enum {
    /* Guesses fall on fixed byte counts, so that they do not depend on how a pipe was read. */
    FIRST_GUESS_BYTES = 4,
    EVERY_BYTE_UP_TO = 64,
    BYTES_THAT_SHOW_THE_BUS = 512,
    MOST_BYTES_BEFORE_A_RESET = 64,
    /* Only a scan calls it. */
    UNUSED_I2C_ADDRESS = VP_I2C_ADDRESS - 1
};

static bool is_listening(const struct vp_sniffer_bus *bus)
{
    const vp_sniffer *sniffer = bus->sniffer;
    bool may_be_it = bus == &sniffer->words
                         ? sniffer->is_three_wire || !vp_sniffer_knows_the_bus(sniffer)
                         : !sniffer->is_three_wire;
    return may_be_it && !bus->recogniser->unframed && bus->recogniser->count < VP_RECOGNISER_BYTES;
}

static void choose_three_wires(vp_sniffer *sniffer)
{
    vp_recogniser *recogniser = &sniffer->recogniser;
    if (sniffer->words.recogniser != recogniser)
        *recogniser = sniffer->words_recogniser;
    sniffer->words.recogniser = recogniser;
    sniffer->is_three_wire = true;
}

static void guess_on(struct vp_sniffer_bus *bus, bool is_final)
{
    vp_sniffer *sniffer = bus->sniffer;
    vp_guess guess = vp_recogniser_guess(bus->recogniser);
    if (is_final && !guess.module && guess.plausible && vp_sniffer_may_start_late(sniffer)) {
        /* Of the chips that are drawn page by page, only the OLEDs take words of 9 bits. */
        guess.module = guess.plausible->chip->family == vp_module_find("sed1565")->chip->family
                           ? vp_module_find("ssd1306")
                           : guess.plausible;
    }
    if (!(is_final ? guess.module != NULL : guess.sure))
        return;
    if (bus == &sniffer->bytes && !vp_losses_are_nine_bit_words(&bus->serial)) {
        sniffer->guessed = guess.module;
    } else if (bus == &sniffer->words && guess.module->chip->has_three_wire && !guess.mistake) {
        sniffer->guessed = guess.module;
        choose_three_wires(sniffer);
    }
}

bool vp_sniffer_start_is_open(const vp_sniffer *sniffer)
{
    return sniffer->hardware->basis[VP_FACT_START] == VP_BY_DEFAULT && !sniffer->has_reset;
}

bool vp_sniffer_may_start_late(const vp_sniffer *sniffer)
{
    return sniffer->hardware->starts_ready || vp_sniffer_start_is_open(sniffer);
}

/* A capture of a running device may begin early in a long frame, and only its end tells. */
static void skip_opening_pixels(vp_sniffer *sniffer)
{
    const vp_hardware *hardware = sniffer->hardware;
    if (vp_sniffer_may_start_late(sniffer) && hardware->basis[VP_FACT_RS] && !sniffer->guessed &&
        !hardware->module && !sniffer->bytes.serial.losses.rs_is_used) {
        sniffer->skips_pixels = true;
        sniffer->recogniser.count = VP_RECOGNISER_BYTES / 2;
    }
}

static void on_byte(void *self, vp_word *byte, vp_time span_ps)
{
    (void)span_ps;
    struct vp_sniffer_bus *bus = self;
    if (!is_listening(bus))
        return;
    vp_recogniser_add(bus->recogniser, byte);

    /* A frame of pixels opens like any run of commands, so an early guess waits for the run's end.
     */
    size_t count = bus->recogniser->count;
    const vp_wire_byte *last = &bus->recogniser->bytes[count - 1];
    bool run_ended = count >= FIRST_GUESS_BYTES && (last->opens_frame || last->rs != last[-1].rs);
    bool due = count <= EVERY_BYTE_UP_TO ? run_ended : (count & (count - 1)) == 0;
    vp_sniffer *sniffer = bus->sniffer;
    if (due && !sniffer->guessed && !sniffer->hardware->module && !sniffer->skips_pixels)
        guess_on(bus, false);
    if (count == VP_RECOGNISER_BYTES && bus == &sniffer->bytes)
        skip_opening_pixels(sniffer);
}

static void note_reset(vp_sniffer *sniffer, uint32_t changed)
{
    sniffer->has_reset |=
        (changed & VP_PIN_RESET) && sniffer->recogniser.count <= MOST_BYTES_BEFORE_A_RESET;
}

static void on_side_pins(void *self, const vp_edge *at, uint32_t changed)
{
    (void)at;
    note_reset(((struct vp_sniffer_bus *)self)->sniffer, changed);
}

static void on_i2c_side_pins(void *self, const vp_edge *at, uint32_t changed)
{
    (void)at;
    note_reset(self, changed);
}

static void on_bits_dropped(void *self, const vp_edge *at, unsigned bits)
{
    (void)bits;
    struct vp_sniffer_bus *bus = self;
    if (is_listening(bus) && bus == &bus->sniffer->bytes)
        vp_recogniser_add_part(bus->recogniser, &bus->serial, at->levels);
}

/* On I2C the address is half the evidence: traffic need only not speak against an OLED. */
static const vp_module *guess_on_i2c(const vp_sniffer *sniffer, int least_score)
{
    const vp_module *usual = vp_module_find("ssd1306");
    const vp_recogniser *recogniser = &sniffer->recogniser;
    vp_guess guess = vp_recogniser_guess(recogniser);
    bool is_for_another = guess.sure && !guess.module->chip->has_i2c;
    return !is_for_another && vp_recogniser_weigh(recogniser, usual).score >= least_score ? usual
                                                                                          : NULL;
}

static void on_i2c_byte(void *self, vp_word *byte, vp_time span_ps)
{
    (void)span_ps;
    vp_sniffer *sniffer = self;
    vp_recogniser *recogniser = &sniffer->recogniser;
    uint8_t address = (uint8_t)(byte->value >> 1);
    if (byte->opens_frame) {
        sniffer->calls[address] += sniffer->calls[address] < UINT32_MAX;
        sniffer->is_answered[address] |= !byte->rs;
        bool is_better = !recogniser->count || (vp_is_oled_address(address) &&
                                                (sniffer->i2c_address & ~1U) != VP_I2C_ADDRESS);
        if (vp_i2c_may_mean_a_display(address) && is_better) {
            sniffer->i2c_address = address;
            recogniser->count = 0;
        }
    }
    if (!sniffer->i2c_address ||
        vp_deframe_i2c(&sniffer->deframer, sniffer->i2c_address, byte) != VP_BYTE_PAYLOAD)
        return;
    vp_recogniser_add_unframed(recogniser, byte->is_data ? VP_TRANSFER_DATA : VP_TRANSFER_COMMAND,
                               (uint8_t)byte->value, true);
    size_t count = recogniser->count;
    if (!sniffer->guessed && count % FIRST_GUESS_BYTES == 0 && count <= EVERY_BYTE_UP_TO)
        sniffer->guessed = guess_on_i2c(sniffer, VP_SCORE_SURE);
}

static void start_bus(struct vp_sniffer_bus *bus, vp_sniffer *sniffer, vp_recogniser *recogniser,
                      unsigned word_bits)
{
    static const vp_serial_listener listener = {
        .byte = on_byte, .bits_dropped = on_bits_dropped, .side_pins = on_side_pins};
    *bus = (struct vp_sniffer_bus){sniffer, .recogniser = recogniser};
    vp_serial_init(&bus->serial, &listener, bus);
    vp_serial_take_mode_quirks(&bus->serial);
    bus->serial.word_bits = word_bits;
}

void vp_sniffer_start(vp_sniffer *sniffer, const vp_hardware *hardware, bool is_three_wire)
{
    *sniffer = (vp_sniffer){hardware};
    start_bus(&sniffer->bytes, sniffer, &sniffer->recogniser, 8);
    start_bus(&sniffer->words, sniffer, &sniffer->words_recogniser, 9);
    static const vp_serial_listener i2c_listener = {.byte = on_i2c_byte,
                                                    .side_pins = on_i2c_side_pins};
    vp_serial_init(&sniffer->i2c, &i2c_listener, sniffer);
    vp_serial_use_i2c(&sniffer->i2c);
    if (is_three_wire)
        choose_three_wires(sniffer);
}

void vp_sniffer_feed(vp_sniffer *sniffer, const vp_event *event)
{
    if (sniffer->hardware->bus == VP_BUS_I2C) {
        if (sniffer->recogniser.count < VP_RECOGNISER_BYTES)
            vp_feed_serial(&sniffer->i2c, event);
        return;
    }
    if (event->kind == VP_EVENT_QUALITY)
        sniffer->bytes.serial.resolution_ps = sniffer->words.serial.resolution_ps =
            event->quality.resolution_ps;
    if (is_listening(&sniffer->words))
        vp_feed_serial(&sniffer->words.serial, event);
    if (is_listening(&sniffer->bytes))
        vp_feed_serial(&sniffer->bytes.serial, event);
}

bool vp_sniffer_is_done(const vp_sniffer *sniffer)
{
    return sniffer->recogniser.count == VP_RECOGNISER_BYTES && !is_listening(&sniffer->words);
}

bool vp_sniffer_knows_the_bus(const vp_sniffer *sniffer)
{
    const vp_recogniser *recogniser = &sniffer->recogniser;
    return (sniffer->hardware->bus == VP_BUS_I2C && sniffer->i2c.latch_ps != VP_LONG_AGO) ||
           sniffer->is_three_wire || sniffer->bytes.serial.losses.rs_is_used ||
           recogniser->unframed || sniffer->words_recogniser.count >= BYTES_THAT_SHOW_THE_BUS;
}

const vp_module *vp_sniffer_likely_module(const vp_sniffer *sniffer)
{
    vp_guess guess = vp_recogniser_guess(&sniffer->recogniser);
    return vp_sniffer_may_start_late(sniffer) ? guess.plausible : guess.module;
}

/* Whether the address is called, other than by a scan, and nothing answers. */
static bool is_called_in_vain(const vp_sniffer *sniffer, unsigned address)
{
    return sniffer->calls[address] > sniffer->calls[UNUSED_I2C_ADDRESS] &&
           !sniffer->is_answered[address];
}

/* The addresses that slips make of a display's may be another chip's too, such as a compass at 1E.
 */
static bool shows_an_i2c_display(const vp_sniffer *sniffer)
{
    if (sniffer->hardware->basis[VP_FACT_DISPLAY])
        return sniffer->i2c_address || sniffer->i2c.latch_ps == VP_LONG_AGO || sniffer->calls[0];
    if (sniffer->recogniser.count)
        return vp_is_oled_address(sniffer->i2c_address) || guess_on_i2c(sniffer, VP_SCORE_LIKELY);
    bool has_others = false;
    for (unsigned address = 0; address < VP_I2C_ADDRESSES; address++) {
        if (vp_is_oled_address(address) &&
            (sniffer->is_answered[address] || is_called_in_vain(sniffer, address)))
            return true;
        has_others |= sniffer->is_answered[address];
    }
    return sniffer->i2c_address && !has_others && is_called_in_vain(sniffer, sniffer->i2c_address);
}

const vp_module *vp_sniffer_conclude(vp_sniffer *sniffer)
{
    if (sniffer->hardware->bus == VP_BUS_I2C) {
        return shows_an_i2c_display(sniffer) ? guess_on_i2c(sniffer, VP_SCORE_LOWEST + 1) : NULL;
    }
    bool has_nine_bits =
        sniffer->is_three_wire || vp_losses_are_nine_bit_words(&sniffer->bytes.serial);
    if (has_nine_bits && !sniffer->guessed)
        guess_on(&sniffer->words, true);
    if (has_nine_bits && !sniffer->is_three_wire)
        return sniffer->guessed;

    /* In a family, what follows the shared commands may yet show a chip that is not modelled. */
    bool stands = sniffer->guessed && !sniffer->guessed->chip->family;
    const vp_module *likely = stands ? sniffer->guessed : vp_sniffer_likely_module(sniffer);
    return likely && sniffer->is_three_wire && !likely->chip->has_three_wire ? sniffer->guessed
                                                                             : likely;
}
