/* Which bus a text trace is for, and the statements of I2C. */
#include "emu/base/text.h"
#include "frontend/base/escape.h"
#include "frontend/formats/readers/trace.h"

typedef vp_trace_reader reader;

void vp_trace_start_i2c(reader *trace)
{
    vp_sender *sender = &trace->sender;
    vp_hardware_set_bus(trace->source->hardware, VP_BUS_I2C, VP_STATED);
    sender->hz = trace->has_clock ? sender->hz : VP_I2C_HZ;
    sender->i2c_address = trace->source->options.stated.i2c_address;
    sender->pins.levels |= VP_PIN_SCL | VP_PIN_SDA;
    vp_edge at_rest = sender->pins;
    at_rest.levels |= VP_LEVELS_FOUND;
    sender->edge(sender->self, &at_rest);
}

/* The first statement that belongs to a bus decides which it is. */
bool vp_trace_use_bus(reader *trace, vp_trace_bus wanted)
{
    if (wanted == VP_TRACE_I2C && trace->is_spi) {
        return vp_fail(
            &trace->error,
            "%s is for I2C, but the lines before it use SPI; a trace has one bus.\n"
            "For I2C, put 'bus i2c' at the top, and leave out cs, rs, sck, mosi and spi.",
            vp_quote(trace->statement.keyword).text);
    }
    if (wanted == VP_TRACE_SPI && vp_source_is_i2c(trace->source)) {
        return vp_fail(&trace->error, "%s is for SPI, but the bus is I2C; a trace has one bus",
                       vp_quote(trace->statement.keyword).text);
    }
    trace->is_spi |= wanted == VP_TRACE_SPI;
    if (wanted == VP_TRACE_I2C && !vp_source_is_i2c(trace->source))
        vp_trace_start_i2c(trace);
    return true;
}

bool vp_trace_run_bus(reader *trace)
{
    const char *name = vp_statement_rest(&trace->statement);
    if (!vp_same_name(name, "i2c") && !vp_same_name(name, "spi"))
        return vp_fail(&trace->error, "'bus' needs spi or i2c, not %s", vp_quote(name).text);
    vp_trace_bus wanted = vp_same_name(name, "i2c") ? VP_TRACE_I2C : VP_TRACE_SPI;
    if (wanted == VP_TRACE_I2C ? trace->is_spi : vp_source_is_i2c(trace->source)) {
        return vp_fail(&trace->error, "the bus is already %s; 'bus' must come before any traffic",
                       trace->is_spi ? "SPI" : "I2C");
    }
    return vp_trace_use_bus(trace, wanted);
}

bool vp_trace_run_acks(reader *trace)
{
    const char *word = vp_statement_rest(&trace->statement);
    if (!vp_same_name(word, "recorded"))
        return vp_fail(&trace->error, "'acks' needs the word recorded, not %s",
                       vp_quote(word).text);
    trace->quality.shows_acks = true;
    return vp_source_emit_quality(trace->source, trace->quality);
}

static bool parse_address(reader *trace, uint8_t *address_byte)
{
    const char *word = vp_statement_word(&trace->statement);
    if (!word)
        return vp_fail(&trace->error, "%s needs an address, such as 3C",
                       vp_quote(trace->statement.keyword).text);
    const char *digits = vp_without_0x(word);
    int address = vp_hex_byte(digits);
    if (address < 0 || digits[2] || address >= VP_I2C_ADDRESSES)
        return vp_fail(&trace->error, "%s is not a 7-bit address from 00 to 7F, such as 3C",
                       vp_quote(word).text);
    *address_byte = (uint8_t)(address << 1);
    return true;
}

bool vp_trace_run_i2c(reader *trace)
{
    uint8_t address_byte = 0;
    if (!parse_address(trace, &address_byte) || !vp_trace_parse_tokens(trace))
        return false;
    vp_sender_start(&trace->sender, address_byte);
    vp_tokens_send(&trace->tokens, &trace->sender, &trace->source->input->is_stopped);
    vp_sender_close(&trace->sender);
    return true;
}

bool vp_trace_run_start(reader *trace)
{
    uint8_t address_byte = 0;
    if (!parse_address(trace, &address_byte))
        return false;
    vp_sender_start(&trace->sender, address_byte);
    return true;
}

bool vp_trace_run_stop(reader *trace)
{
    if (trace->sender.started)
        vp_sender_close(&trace->sender);
    return true;
}
