#include "emu/chip/findings.h"

const vp_rule vp_common_rules[VP_COMMON_RULE_COUNT] = {
    [VP_RULE_NO_TRAFFIC] =
        {
            .id = "bus.no-traffic",
            .severity = VP_ERROR,
            .summary = "The input holds at least one byte for the module.",
            .evidence = "[M] Every module needs an init before it shows anything.",
            .advice = "Check the wiring of SCK, CS and RESET.",
        },
    [VP_RULE_PARTIAL_BYTE] =
        {
            .id = "bus.partial-byte",
            .severity = VP_WARNING,
            .summary = "CS stays low for whole bytes.",
            .evidence = "[D] CS going high clears the shift register.",
            .advice = "The bits are lost. Let the transfer finish before raising CS.",
        },
    [VP_RULE_HALF_WORD] =
        {
            .id = "bus.half-word",
            .severity = VP_WARNING,
            .summary = "Both bytes of a 16-bit word are sent as the same kind of transfer.",
            .evidence = "[A] The lone byte is taken to be dropped.",
            .advice = "Send commands and pixels as whole words, and switch only between them.",
        },
    [VP_RULE_IN_RESET] =
        {
            .id = "bus.in-reset",
            .severity = VP_WARNING,
            .summary = "Nothing is sent while RESET is low.",
            .evidence = "[D] A controller in reset ignores the bus.",
            .advice = "The module ignores it. Drive RESET high first.",
        },
    [VP_RULE_CUT_SHORT] =
        {
            .id = "bus.cut-short",
            .severity = VP_NOTE,
            .summary = "The input ends between transfers.",
            .evidence = "[A] A capture that ends inside one has probably lost its end.",
            .advice = "The picture so far is kept.",
        },
    [VP_RULE_OUTSIDE] =
        {
            .id = "memory.outside",
            .severity = VP_WARNING,
            .summary = "Pixels are written inside the display memory.",
            .evidence = "[A] Those outside are taken to be dropped.",
            .advice = "It is dropped. Check the addresses: end addresses are inclusive.",
        },
    [VP_RULE_WINDOW] =
        {
            .id = "memory.window",
            .severity = VP_WARNING,
            .summary = "A write fills its window, where the picture depends on that.",
            .evidence = "[F] Working drivers leave windows part filled, so only harm to the "
                        "picture counts.",
        },
    [VP_RULE_DROPPED] =
        {
            .id = "memory.dropped",
            .severity = VP_WARNING,
            .summary = "Pixels follow a command that takes them.",
            .evidence = "[D] Other data is ignored.",
        },
    [VP_RULE_OFF_GLASS] =
        {
            .id = "memory.off-glass",
            .severity = VP_WARNING,
            .summary = "A driver that does not scroll draws its picture on the glass.",
            .evidence = "[F] Working drivers only clear the memory beyond it, or stray a little.",
            .premises = VP_FACT(GLASS),
        },
    [VP_RULE_AS_COMMANDS] =
        {
            .id = "bus.as-commands",
            .severity = VP_WARNING,
            .summary = "Parameters and pixels are sent as data.",
            .evidence = "[D] Else each runs as a command. They are known by what they cut short.",
            .premises = VP_WHATEVER_THE_START,
        },
    [VP_RULE_BLANK] =
        {
            .id = "glass.blank",
            .severity = VP_ERROR,
            .summary = "The glass ends blank only on purpose.",
            .evidence =
                "[A] It is not meant if data ran as commands, or if no pixel was ever shown.",
        },
    [VP_RULE_NOTHING_DRAWN] =
        {
            .id = "glass.nothing-drawn",
            .severity = VP_WARNING,
            .summary = "A glass that is lit gets pixels.",
            .evidence = "[M] Memory is random at power-on.",
            .premises = VP_FACT(MEMORY),
        },
    [VP_RULE_NOISE_FLASH] =
        {
            .id = "glass.noise-flash",
            .severity = VP_NOTE,
            .summary = "The memory is cleared before the glass lights, or soon after.",
            .evidence = "[F] Many working drivers light it first. The time is assumed.",
            .advice =
                "Clear the memory before the command that switches the display on, such as DISPON.",
            .limits = {VP_LIMIT_TIME, 0, VP_MS(100)},
            .premises = VP_FACT(MEMORY),
        },
    [VP_RULE_BACKLIGHT_OFF] =
        {
            .id = "backlight.off",
            .severity = VP_WARNING,
            .summary = "At the end, a backlight that is driven is on.",
            .evidence = "[A] Firmware that draws means the picture to be seen.",
            .premises = VP_FACT(BACKLIGHT),
        },
    [VP_RULE_NOT_RELIT] =
        {
            .id = "glass.not-relit",
            .severity = VP_ERROR,
            .summary = "What is drawn after a reset or a new init comes to be shown.",
            .evidence = "[A] Firmware that draws means the picture to be seen.",
        },
    [VP_RULE_COLLISION] =
        {
            .id = "spi.collision",
            .severity = VP_ERROR,
            .summary = "Firmware does not write SPDR during a transfer, or UDR while it is full.",
            .evidence = "[D] An AVR drops the byte, and its SPI sets WCOL.",
            .advice =
                "The byte is lost. Wait for SPIF before the next write, or for UDRE on a USART.",
        },
    [VP_RULE_EARLY_CHANGE] =
        {
            .id = "spi.early-change",
            .severity = VP_WARNING,
            .summary = "Firmware leaves CS and RS alone until the byte has left.",
            .evidence = "[D] The module reads both up to a byte's eighth clock edge.",
            .advice = "Wait for SPIF before changing the pin, or for TXC on a USART. The flag must "
                      "be clear before the wait.",
        },
    [VP_RULE_FLOATING_SS] =
        {
            .id = "spi.floating-ss",
            .severity = VP_NOTE,
            .summary = "The AVR's own SS pin is an output, or pulled up.",
            .evidence = "[D] A low level there takes the SPI out of master mode.",
            .advice = "Unless the board pulls it up, the SPI may stop. Make the pin an output.",
        },
    [VP_RULE_STOPPED] =
        {
            .id = "spi.stopped",
            .severity = VP_WARNING,
            .summary = "Firmware does not use an SPI, USART or USI that PRR has stopped.",
            .evidence = "[D] It is frozen, and its registers cannot be written.",
            .advice =
                "Clear its bit in PRR before setting it up, and until the last byte has left.",
        },
    [VP_RULE_PIN_INPUT] =
        {
            .id = "firmware.pin-input",
            .severity = VP_WARNING,
            .summary = "Firmware makes the module's pins outputs before it sends.",
            .evidence = "[D] An AVR pin drives nothing until its DDR bit is set, SCK and MOSI too.",
            .advice = "Set its bit in the DDR register.",
            .varied = true,
        },
    [VP_RULE_RESTART] =
        {
            .id = "firmware.restart",
            .severity = VP_WARNING,
            .summary = "Firmware does not start over.",
            .evidence =
                "[D] A watchdog, an interrupt with no handler or a jump to 0 makes it do so.",
            .advice = "The module then gets its reset and its init again.",
            .varied = true,
        },
    [VP_RULE_CRASH] =
        {
            .id = "firmware.crash",
            .severity = VP_ERROR,
            .summary = "Firmware does not crash.",
            .evidence = "[D] The simulator met an address or instruction that the MCU lacks.",
            .advice = "The picture so far is kept.",
        },
    [VP_RULE_UNKNOWN_WAIT] =
        {
            .id = "bus.unknown-wait",
            .severity = VP_WARNING,
            .summary = "The input shows all of each wait that has a limit.",
            .evidence = "[A] A gap may hide traffic, and a logger's stall makes the wait longer.",
            .advice =
                "Record it again. A logger needs a fast counter, and a buffer for the whole init.",
            .varied = true,
        },
};

const vp_rule vp_rs_is_input = {.id = "firmware.pin-input"};
const vp_rule vp_rs_changed_early = {.id = "spi.early-change"};

bool vp_rule_applies(const vp_rule *rule, const vp_module *module)
{
    return (rule != &vp_rs_is_input && rule != &vp_rs_changed_early) ||
           vp_framing_has_rs_pin(module->framing);
}
