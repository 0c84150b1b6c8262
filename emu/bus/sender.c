#include "emu/bus/sender.h"

/* Around each CS edge: the longest setup, hold or pulse width that any module asks for. */
#define GUARD_PS VP_NS(100)

uint32_t vp_levels_with(uint32_t levels, unsigned pin, bool high)
{
    if (pin & VP_PIN_BACKLIGHT)
        levels |= VP_BACKLIGHT_DRIVEN;
    return high ? levels | pin : levels & ~pin;
}

void vp_sender_pin(vp_sender *sender, unsigned pin, bool high)
{
    uint32_t levels = vp_levels_with(sender->pins.levels, pin, high);
    if (levels == sender->pins.levels)
        return;
    sender->pins.levels = levels;
    sender->edge(sender->self, &sender->pins);
}

void vp_sender_wait(vp_sender *sender, vp_time duration_ps)
{
    sender->pins.time_ps = vp_min(sender->pins.time_ps + duration_ps, VP_TIME_MAX);
}

static void clock_bytes(vp_sender *sender, const uint8_t *bytes, size_t count)
{
    while (count) {
        size_t part = count < VP_MAX_RUN_BYTES ? count : VP_MAX_RUN_BYTES;
        vp_clock_start(&sender->clock, sender->pins.time_ps, sender->hz);
        sender->bytes(sender->self, &sender->clock, bytes, part);
        vp_clock_pass(&sender->clock, part);
        sender->pins.time_ps = sender->clock.now_ps;
        sender->pins.levels = vp_levels_with(sender->pins.levels, VP_PIN_MOSI, bytes[part - 1] & 1);
        bytes += part;
        count -= part;
    }
}

static void clock_bit(vp_sender *sender, bool bit)
{
    bool idles_high = sender->pins.levels & VP_PIN_SCK;
    vp_clock_start(&sender->clock, sender->pins.time_ps, sender->hz);
    vp_sender_pin(sender, VP_PIN_SCK, false);
    vp_sender_pin(sender, VP_PIN_MOSI, bit);
    vp_sender_wait(sender, sender->clock.half_ps + 1);
    vp_sender_pin(sender, VP_PIN_SCK, true);
    vp_sender_wait(sender, sender->clock.half_ps + 1);
    vp_sender_pin(sender, VP_PIN_SCK, idles_high);
}

/* Waits for a share of a period of SCL. At 400 kHz, SCL must be low for 52 % of one. */
static void wait_percent(vp_sender *sender, unsigned percent)
{
    vp_time hz = sender->hz ? sender->hz : VP_I2C_HZ;
    vp_sender_wait(sender, (VP_SECONDS(1) / 100 * percent + hz - 1) / hz);
}

/* From SCL low to SCL high, with SDA at this level. */
static void raise_scl(vp_sender *sender, bool sda)
{
    wait_percent(sender, 26);
    vp_sender_pin(sender, VP_PIN_SDA, sda);
    wait_percent(sender, 26);
    vp_sender_pin(sender, VP_PIN_SCL, true);
    wait_percent(sender, 48);
}

static void clock_i2c_byte(vp_sender *sender, uint8_t byte)
{
    unsigned word = (unsigned)byte << 1 | !sender->is_answered;
    for (unsigned bit = 9; bit-- > 0;) {
        raise_scl(sender, word >> bit & 1);
        vp_sender_pin(sender, VP_PIN_SCL, false);
    }
}

static uint8_t slave_address(const vp_sender *sender)
{
    return sender->i2c_address ? sender->i2c_address : VP_I2C_ADDRESS;
}

void vp_sender_call(vp_sender *sender, uint8_t address_byte, bool is_answered)
{
    const uint32_t both = VP_PIN_SCL | VP_PIN_SDA;
    if ((sender->pins.levels & both) != both) {
        vp_sender_pin(sender, VP_PIN_SCL, false);
        raise_scl(sender, true);
    }
    wait_percent(sender, 52);
    vp_sender_pin(sender, VP_PIN_SDA, false);
    wait_percent(sender, 48);
    vp_sender_pin(sender, VP_PIN_SCL, false);
    sender->started = true;
    sender->is_answered = is_answered;
    clock_i2c_byte(sender, address_byte);
}

void vp_sender_start(vp_sender *sender, uint8_t address_byte)
{
    vp_sender_call(sender, address_byte, address_byte >> 1 == slave_address(sender));
}

void vp_sender_bytes(vp_sender *sender, const uint8_t *bytes, size_t count)
{
    if (sender->started) {
        for (size_t i = 0; i < count; i++)
            clock_i2c_byte(sender, bytes[i]);
        return;
    }
    if (!sender->sends_ninth_bit)
        clock_bytes(sender, bytes, count);
    for (size_t i = 0; i < count && sender->sends_ninth_bit; i++) {
        clock_bit(sender, sender->ninth_bit);
        clock_bytes(sender, bytes + i, 1);
    }
}

void vp_sender_open(vp_sender *sender, const vp_framing *framing, vp_transfer_kind kind)
{
    if (framing->kind == VP_FRAMING_I2C) {
        vp_sender_start(sender, (uint8_t)(slave_address(sender) << 1));
        clock_i2c_byte(sender, kind == VP_TRANSFER_DATA ? VP_CONTROL_DATA : 0);
        return;
    }
    vp_sender_pin(sender, VP_PIN_CS, true);
    vp_sender_wait(sender, GUARD_PS);
    if (vp_framing_has_rs_pin(framing))
        vp_sender_pin(sender, VP_PIN_RS, vp_framing_rs(framing, kind));
    vp_sender_pin(sender, VP_PIN_CS, false);
    vp_sender_wait(sender, GUARD_PS);
    sender->sends_ninth_bit = framing->kind == VP_FRAMING_NINTH_BIT;
    sender->ninth_bit = vp_framing_rs(framing, kind);
    if (framing->kind == VP_FRAMING_START_BYTE)
        vp_sender_bytes(sender, &(uint8_t){vp_framing_start_byte(framing, kind)}, 1);
}

void vp_sender_close(vp_sender *sender)
{
    if (sender->started) {
        sender->started = false;
        raise_scl(sender, false);
        vp_sender_pin(sender, VP_PIN_SDA, true);
        return;
    }
    sender->sends_ninth_bit = false;
    vp_sender_wait(sender, GUARD_PS);
    vp_sender_pin(sender, VP_PIN_CS, true);
}
