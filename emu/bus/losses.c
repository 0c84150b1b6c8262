#include "emu/bus/losses.h"

#include "emu/base/text.h"
#include "emu/base/units.h"

/* With CS low throughout, stray clocks show as bits that stay behind whenever the bus pauses. */
static bool has_slipped(const vp_serial *serial)
{
    vp_time period_ps = vp_max(serial->rise_ps - serial->fall_before_ps, 0);
    bool has_paused =
        serial->now_ps - serial->rise_ps > vp_max(vp_min(period_ps, VP_MS(1)) * 8, VP_US(100));
    return serial->bits && serial->latch_ps != VP_LONG_AGO &&
           (has_paused || serial->losses.bits_at_rs_change == serial->bits);
}

/* Stray pulses can make nine clocks of eight as well, but a 9-bit bus has no use for RS. */
bool vp_losses_are_nine_bit_words(const vp_serial *serial)
{
    const vp_losses *losses = &serial->losses;
    bool open_frame_fits = has_slipped(serial) && vp_serial_clocks_in_frame(serial) % 9 == 0;
    uint64_t frames = losses->nine_bit_frames + open_frame_fits;
    return serial->word_bits == 8 && !losses->rs_is_used &&
           4 * frames >= 3 * losses->broken_frames && 2 * frames > losses->whole_frames;
}

static const char *explain_broken_frames(const vp_serial *serial, char *cause, size_t size)
{
    const vp_losses *losses = &serial->losses;
    char which[80] = "";
    vp_append(which, sizeof which, "%" PRIu64 " transfer%s, first at %s", losses->broken_frames,
              vp_plural(losses->broken_frames), vp_format_instant(losses->first_ps).text);
    if (vp_losses_are_nine_bit_words(serial)) {
        vp_append(cause, size, "the words have 9 bits instead of 8 in %s", which);
        return "That is 3-wire SPI, with D/C as the first bit, or a stray clock pulse in each "
               "byte.";
    }
    if (losses->first_was_with_clock) {
        vp_append(cause, size,
                  "CS rose in the same sample as the last clock edge, which loses a byte, in %s",
                  which);
        return "Sample faster, to see which comes first. If CS really is that early, raise it only "
               "after the transfer has ended.";
    }
    if (losses->first_bits > VP_MOST_STRAY_CLOCKS) {
        vp_append(cause, size, "CS rose after only %u of a byte's 8 clock pulses in %s",
                  losses->first_bits, which);
        return "Raise CS only after the SPI has finished shifting. In a capture, check that the "
               "sample rate catches every clock pulse.";
    }
    vp_append(cause, size,
              "%u stray clock pulse%s shifted the bits, or CS rose inside a byte, in %s",
              losses->first_bits, vp_plural(losses->first_bits), which);
    return "Check SCK for ringing and for a change of SPI mode while CS is low, and raise CS only "
           "after the transfer has ended.";
}

bool vp_losses_explain(const vp_serial *serial, vp_diagnosis *diagnosis)
{
    vp_diagnosis found = {.blank = true};
    const char *advice = "Only CS or RESET realigns the bytes. Keep SCK still until the SPI is set "
                         "up, and check it for ringing.";
    if (serial->losses.broken_frames)
        advice = explain_broken_frames(serial, found.cause, sizeof found.cause);
    else if (has_slipped(serial))
        vp_append(found.cause, sizeof found.cause,
                  "stray clock pulses have shifted the bits: the bytes are %u bit%s out of step",
                  serial->bits, vp_plural(serial->bits));
    else
        return false;
    vp_append(found.advice, sizeof found.advice, "%s", advice);
    *diagnosis = found;
    return true;
}
