#include "frontend/detect/module/unknown.h"

#include "emu/base/text.h"
#include "emu/bus/losses.h"
#include "frontend/base/hardware/names.h"

#define NO_SIGN "there is no sign of a display in it"

enum {
    MOST_ADDRESSES_NAMED = 8
};

static const char *describe_idle_i2c(const vp_serial *i2c)
{
    if (i2c->losses.unselected_clocks > 8)
        return "SCL runs, but there is no START";
    if (!(i2c->levels & VP_PIN_SCL))
        return "SCL is stuck low, or has no pull-up";
    return i2c->levels & VP_PIN_SDA ? "the bus is idle" : "SDA is stuck low, or has no pull-up";
}

static void describe_addresses(const vp_sniffer *sniffer, char *text, size_t size)
{
    unsigned named = 0;
    for (unsigned address = 0; address < VP_I2C_ADDRESSES; address++) {
        if (sniffer->calls[address] && named++ < MOST_ADDRESSES_NAMED)
            vp_append(text, size, "%s 0x%02X", named > 1 ? "," : "I2C to", address);
    }
    vp_append(text, size, "%s; the OLEDs are at 0x3C or 0x3D",
              named > MOST_ADDRESSES_NAMED ? " and more" : "");
}

/* Returns whether that is like some display's, even if not a known one's. */
static bool describe_traffic(const vp_sniffer *sniffer, char *text, size_t size)
{
    const vp_recogniser *recogniser = &sniffer->recogniser;
    if (sniffer->hardware->bus == VP_BUS_I2C) {
        bool is_like_one = recogniser->count && vp_is_oled_address(sniffer->i2c_address);
        if (sniffer->i2c.latch_ps == VP_LONG_AGO)
            vp_append(text, size, "I2C with no transfer: %s", describe_idle_i2c(&sniffer->i2c));
        else if (!is_like_one)
            describe_addresses(sniffer, text, size);
        if (!is_like_one)
            return false;
        vp_append(text, size, "I2C to 0x%02X, ", (unsigned)sniffer->i2c_address);
    } else if (sniffer->is_three_wire || vp_losses_are_nine_bit_words(&sniffer->bytes.serial)) {
        vp_append(text, size, "9-bit words, as in 3-wire SPI");
        return true;
    } else if (!recogniser->count) {
        vp_append(text, size, "SPI with no whole byte");
        return false;
    }
    vp_recogniser_describe(recogniser, text, size);
    return sniffer->hardware->bus == VP_BUS_I2C || sniffer->bytes.serial.losses.rs_is_used;
}

bool vp_fail_unknown_module(vp_source *source, const vp_sniffer *sniffer, uint64_t line)
{
    char traffic[200] = "";
    bool is_one_run = source->hardware->basis[VP_FACT_RS] &&
                      !sniffer->bytes.serial.losses.rs_is_used && !sniffer->recogniser.unframed &&
                      sniffer->recogniser.count && vp_sniffer_may_start_late(sniffer);
    bool has_sign = describe_traffic(sniffer, traffic, sizeof traffic) ||
                    source->hardware->basis[VP_FACT_DISPLAY];
    return vp_source_fail(
        source, line,
        "%s: it fits no module that vpanel knows.\n"
        "The traffic is %s\n%s"
        "To see what a module would make of it, say --panel NAME: %s",
        has_sign ? "cannot tell which module this is for" : NO_SIGN, traffic,
        is_one_run ? "If these are the pixels of a running device, record until a frame starts.\n"
                   : "",
        vp_source_is_i2c(source) ? "ssd1306, ssd1309, sh1106" : vp_list_module_names().text);
}

bool vp_fail_for_rs(vp_source *source, bool has_module)
{
    const vp_hardware *hardware = source->hardware;
    const char *advice = source->format->advice_without_rs;
    if (!advice && hardware->lacks_spare_channel)
        advice = "No channel is left for it, so it needs one more probe. 'vpanel decode --bytes' "
                 "works without it.";
    return vp_source_fail(
        source, 0,
        "%sthe input has no RS (also called DC or A0), which tells commands from data.\n%s",
        has_module || hardware->basis[VP_FACT_DISPLAY] ? ""
                                                       : NO_SIGN
            ", so it may be for another device.\nIf it is for a display, ",
        advice ? advice : "Name it with --pins rs=NAME.");
}
