#include "emu/chip/findings.h"

#define FAST_MODE "[D] As for I2C's fast mode."
#define AT_LEAST(id, ns, what, why)              \
    {                                            \
        id, VP_NOTE, what, why, VP_COPES_ADVICE, \
        {                                        \
            VP_LIMIT_TIME, VP_NS(ns), 0          \
        }                                        \
    }

// clang-format off
const vp_rule vp_i2c_rules[VP_I2C_RULE_COUNT] = {
    [VP_TIMING_CLOCK] = {"i2c.clock", VP_NOTE, "SCL is within the datasheet's limit.",
        "[D] The OLEDs have I2C's fast mode. Some working drivers run faster.", VP_COPES_ADVICE,
        {VP_LIMIT_RATE, 0, VP_I2C_HZ}},
    [VP_TIMING_CLOCK_HIGH] = AT_LEAST("i2c.scl-high", 600, "SCL stays high long enough.", FAST_MODE),
    [VP_TIMING_CLOCK_LOW] = AT_LEAST("i2c.scl-low", 1300, "SCL stays low long enough.",
        "[D] As for I2C's fast mode. An AVR at 400 kHz gives 1.25 us, and works."),
    [VP_TIMING_DATA_SETUP] = AT_LEAST("i2c.sda-setup", 100, "SDA is set before SCL rises.", FAST_MODE),
    [VP_TIMING_DATA_HOLD] = AT_LEAST("i2c.sda-hold", 300, "SDA is held after SCL falls.",
        "[D] For the SSD1306 and SSD1309. The SH1106 needs none."),
    [VP_TIMING_START_SETUP] = AT_LEAST("i2c.start-setup", 600,
        "SCL is high before a repeated START.", FAST_MODE),
    [VP_TIMING_START_HOLD] = AT_LEAST("i2c.start-hold", 600, "SCL stays high after START.", FAST_MODE),
    [VP_TIMING_STOP_SETUP] = AT_LEAST("i2c.stop-setup", 600, "SCL is high before STOP.", FAST_MODE),
    [VP_TIMING_BUS_FREE] = AT_LEAST("i2c.bus-free", 1300,
        "The bus rests between STOP and START.", FAST_MODE),
    // clang-format on
    [VP_RULE_I2C_ADDRESS] =
        {
            .id = "i2c.address",
            .severity = VP_ERROR,
            .summary = "The driver writes to the module's address.",
            .evidence = "[D] It is 3C, or 3D with the SA0 (D/C) pin high.",
        },
    [VP_RULE_I2C_UNUSUAL] =
        {
            .id = "i2c.unusual-address",
            .severity = VP_WARNING,
            .summary = "A driver that calls 3D has a module that is strapped for it.",
            .evidence = "[M] Most modules are sold at 3C, and users report a dark glass.",
            .advice = "The picture is that of a module at 0x3D. If yours is dark, call 0x3C; if "
                      "not, say --set i2c.address=3D",
        },
    [VP_RULE_I2C_NO_ACK] =
        {
            .id = "i2c.no-ack",
            .severity = VP_WARNING,
            .summary = "In a capture, the module acknowledges each byte.",
            .evidence = "[D] It does, unless its SDA output is not wired.",
            .advice = "The picture is that of a module that listens. If yours is dark, check its "
                      "power, its RESET pin and its address.",
        },
    [VP_RULE_I2C_CONTROL] =
        {
            .id = "i2c.control",
            .severity = VP_WARNING,
            .summary = "A control byte is 00, 40, 80 or C0.",
            .evidence = "[D] Its six low bits are 0. That the chip ignores them is assumed.",
            .advice = "After the address, send 00 before commands and 40 before pixels.",
        },
    [VP_RULE_I2C_CUT_BYTE] =
        {
            .id = "i2c.cut-byte",
            .severity = VP_WARNING,
            .summary = "START and STOP come only between bytes.",
            .evidence = "[D] A change of SDA while SCL is high ends the transfer.",
            .advice = "The bits are lost. Change SDA only while SCL is low, and give each byte a "
                      "ninth clock.",
        },
    [VP_RULE_I2C_STUCK] =
        {
            .id = "i2c.stuck",
            .severity = VP_WARNING,
            .summary = "The input does not end with SCL or SDA held low.",
            .evidence = "[A] No master is taken to pause for so long inside a transfer.",
            .advice = "Check the pull-up resistors, and that the driver ends with STOP.",
            .limits = {VP_LIMIT_TIME, 0, VP_MS(35)},
        },
    [VP_RULE_I2C_READ] =
        {
            .id = "i2c.read",
            .severity = VP_NOTE,
            .summary = "Only the status, or an SH1106's memory, is read.",
            .evidence = "[D] The memory of the others cannot be read over I2C.",
            .advice = "vpanel answers FF.",
        },
};
