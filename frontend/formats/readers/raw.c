/* Bare samples, as `sigrok-cli -O binary` writes them. */
#include <string.h>

#include "emu/base/text.h"
#include "emu/base/units.h"
#include "frontend/formats/capture/samples.h"
#include "frontend/formats/readers/readers.h"

/* One byte, unless the user says otherwise or names a higher bit. */
static unsigned sample_size(const vp_source_options *options)
{
    unsigned bytes = 1;
    for (vp_role role = 0; role < VP_NAMED_ROLES; role++) {
        const char *name = options->stated.pins.names[role];
        uint64_t bit = 0;
        if (vp_parse_count(name + (vp_lower(*name) == 'd'), &bit) &&
            bit < UINT64_C(8) * VP_MAX_SAMPLE_BYTES) {
            while (bit >= UINT64_C(8) * bytes)
                bytes *= 2;
        }
    }
    return options->capture.sample_bytes ? options->capture.sample_bytes : bytes;
}

/* sigrok-cli prints "META samplerate: N" before the samples of some inputs. */
static uint64_t take_stated_rate(vp_input *input)
{
    static const char meta[] = "META samplerate: ";
    const size_t longest_line = sizeof meta + 20;
    if (*input->cursor != 'M' || !vp_input_need(input, longest_line) ||
        memcmp(input->cursor, meta, sizeof meta - 1) != 0)
        return 0;
    char *end = NULL;
    uint64_t hz = strtoull(input->cursor + sizeof meta - 1, &end, 10);
    input->cursor = end + (*end == '\n');
    return hz;
}

static void read_raw(vp_source *source)
{
    vp_input *input = source->input;
    vp_capture *capture = vp_capture_new(source);
    unsigned unit = sample_size(&source->options);
    for (unsigned bit = 0; bit < 8 * unit; bit++) {
        char name[16];
        snprintf(name, sizeof name, "%u", bit);
        vp_channels_add(&capture->channels, "", name, bit);
    }

    vp_samples samples;
    bool going = vp_samples_start(&samples, capture, unit, take_stated_rate(input));
    while (going && vp_input_need(input, 1)) {
        going = vp_samples_add(&samples, input->cursor, vp_input_available(input));
        input->cursor = input->end;
    }
    vp_capture_finish(capture, vp_samples_now(&samples));
}

const vp_format vp_raw_format = {"raw", "bare samples; needs --format raw and --rate", NULL,
                                 read_raw};
