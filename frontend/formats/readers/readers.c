#include "frontend/formats/readers/readers.h"

#include <string.h>

#include "frontend/formats/parse/defaults.h"

enum {
    PROBED_BYTES = 64 * 1024
};

static bool looks_like_text(const vp_input *input)
{
    size_t controls = 0;
    for (const char *at = input->cursor; at < input->end; at++)
        controls += (uint8_t)*at < ' ' && !strchr("\t\n\r\f\x1A\x1B", *at ? *at : 1);
    return controls * 16 <= vp_input_available(input);
}

static const vp_format *detect_format(vp_source *source)
{
    vp_input *input = source->input;
    if (input->medium.is_folder)
        return &vp_saleae_format;
    if (source->options.prefix || input->medium.is_port)
        return &vp_trace_format;
    do {
        for (const vp_format *const *format = input->host->formats; *format; format++) {
            if ((*format)->recognises &&
                (*format)->recognises(input->cursor, vp_input_available(input)))
                return *format;
        }
    } while (vp_input_available(input) < PROBED_BYTES && vp_input_more(input));

    const char *advice = vp_unreadable_advice(input->cursor, vp_input_available(input));
    if (advice) {
        vp_source_fail(source, 0, "%s", advice);
        return NULL;
    }
    if (looks_like_text(input)) /* its reader names the line that is wrong */
        return &vp_trace_format;
    vp_source_fail(source, 0,
                   "the content is of no known format (see 'vpanel list formats').\n"
                   "For bare samples, give their rate, as in --format raw --rate 24MHz");
    return NULL;
}

/* In bare samples, a byte that looks like a blank is a sample. */
static bool has_content(vp_source *source, bool may_be_text)
{
    vp_input *input = source->input;
    if (input->medium.is_folder || input->medium.is_port ||
        (may_be_text ? !vp_input_is_blank(input) : vp_input_need(input, 1)))
        return true;
    return vp_source_fail(source, 0, "the %s is %s", input->medium.is_file ? "file" : "input",
                          input->cut_short ? "cut short before its content" : "empty");
}

static bool options_suit_format(vp_source *source)
{
    const vp_source_options *options = &source->options;
    const char *option = options->firmware.needed;
    bool is_firmware = source->format->is_firmware;
    vp_defaults_apply(&source->options, is_firmware);
    if (is_firmware)
        return true;
    if (options->firmware.keypad)
        vp_source_remark(source, VP_NOTE, 0, "this is not firmware, so no key is bound to a pin");
    if (!option)
        return true;
    if (options->compared)
        return vp_source_remark(source, VP_NOTE, 0,
                                "this is not firmware, so %s does not apply to it", option);
    return vp_source_fail(source, 0, "%s needs firmware (ELF or Intel HEX), but the format is %s",
                          option, source->format->name);
}

bool vp_read(vp_source *source)
{
    vp_input *input = source->input;
    const vp_format *format = source->options.format;
    if (input->medium.is_folder && format && format != &vp_saleae_format)
        return vp_source_fail(source, 0, "it is a folder");
    if (input->medium.is_port)
        vp_source_remark(source, VP_NOTE, 0, "listening at %u baud%s", input->medium.baud,
                         input->medium.ends_on_interrupt ? "; Ctrl-C ends it" : "");
    bool may_be_text = !format || format->recognises;
    vp_input_start(input, may_be_text);
    if (!has_content(source, may_be_text))
        return !vp_failed(input->error);
    source->format = format ? format : detect_format(source);
    if (source->format && !vp_failed(input->error) && options_suit_format(source))
        source->format->read(source);
    if (input->cut_short)
        vp_source_cut_short(source, 0);
    vp_defaults_add_place(source->options.defaults, input->error);
    return !vp_failed(input->error);
}
