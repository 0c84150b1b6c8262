/* A libFuzzer target for one reader, FORMAT, through to a panel, the summary and both writers.
 *
 * Formats of several files get them from one input cut at "\f\f", since a fuzzer would never get a
 * changed member past an archive's checksum. */
#include <minizip/zip.h>
#include <string.h>

#include "frontend/formats/readers/readers.h"
#include "frontend/formats/writers/writer.h"
#include "frontend/host/native.h"
#include "frontend/session/check/check.h"
#include "frontend/session/check/summary.h"

#ifndef FORMAT
#define FORMAT NULL /* it is recognised */
#endif

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum {
    MOST_TRAFFIC = 20000 /* edges or bytes; a repeat count can ask for far more */
};

static const char *const sigrok_members[] = {"metadata", "logic-1-1", "logic-1-2", NULL};
static const char *const dsview_members[] = {"header", "L-0/0", "L-1/0", "L-2/0",
                                             "L-0/1",  "L-1/1", NULL};
static const char *const saleae_files[] = {"digital_0.bin", "digital_1.bin", "digital_2.bin", NULL};

static size_t take_piece(const uint8_t **data, size_t *size, const uint8_t **piece)
{
    const uint8_t *cut = memmem(*data, *size, "\f\f", 2);
    size_t length = cut ? (size_t)(cut - *data) : *size;
    *piece = *data;
    *data += length + (cut ? 2 : 0);
    *size -= length + (cut ? 2 : 0);
    return length;
}

static void write_file(const char *name, const uint8_t *data, size_t size)
{
    FILE *file = vp_must_have(fopen(name, "wb"));
    fwrite(data, 1, size, file);
    fclose(file);
}

static void write_archive(const char *const *members, const uint8_t *data, size_t size)
{
    zipFile zip = vp_must_have(zipOpen("input", APPEND_STATUS_CREATE));
    for (; *members; members++) {
        const uint8_t *piece = NULL;
        size_t length = take_piece(&data, &size, &piece);
        zipOpenNewFileInZip(zip, *members, NULL, NULL, 0, NULL, 0, NULL, 0, 0);
        zipWriteInFileInZip(zip, piece, (unsigned)length);
        zipCloseFileInZip(zip);
    }
    zipClose(zip, NULL);
}

/* Returns the path to read. */
static const char *write_input(const vp_format *format, const uint8_t *data, size_t size)
{
    if (format == &vp_saleae_format) {
        for (const char *const *name = saleae_files; *name; name++) {
            const uint8_t *piece = NULL;
            size_t length = take_piece(&data, &size, &piece);
            write_file(*name, piece, length);
        }
        return ".";
    }
    if (format == &vp_sigrok_format || format == &vp_dsview_format)
        write_archive(format == &vp_sigrok_format ? sigrok_members : dsview_members, data, size);
    else
        write_file("input", data, size);
    return "input";
}

typedef struct writers {
    vp_writer each[2];
    size_t traffic;
    vp_error *error;
} writers;

static bool write_both(void *self, const vp_event *event)
{
    writers *both = self;
    both->traffic += event->count;
    for (size_t i = 0; i < VP_COUNT(both->each) && both->traffic < MOST_TRAFFIC; i++)
        both->each[i].sink.take(both->each[i].sink.self, event);
    return both->traffic < MOST_TRAFFIC || vp_fail(both->error, "enough");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const vp_check_options check;
    vp_source_options options = {&vp_native_host, FORMAT,
                                 .capture.filter_ps = size % 5 == 0 ? VP_NS(150) : 0};
    vp_error ignored = {""};
    if (options.format == &vp_raw_format)
        options.capture.sample_hz = 10000000;
    if (options.format == &vp_elf_format || options.format == &vp_hex_format || !options.format) {
        options.firmware.mcu = options.format == &vp_hex_format ? "atmega328p" : NULL;
        options.has_until = true;
        options.until_ps = VP_MS(3);
        vp_pin_names_parse(&options.stated.pins,
                           options.format ? "cs=PB0,rs=PB1,backlight=PD6" : "", &ignored);
    }

    FILE *nowhere = vp_must_have(fopen("/dev/null", "w"));
    vp_session *session =
        vp_session_open(write_input(options.format, data, size), &options, nowhere);
    writers both = {
        {vp_trace_writer(nowhere, &session->hardware), vp_vcd_writer(nowhere, &session->hardware)},
        .error = &session->error};
    vp_session_observe(session, (vp_observer){&both, .after = write_both, .needs_traffic = true});
    vp_outcome *outcome = vp_check(session, &check);
    if (vp_outcome_verdict(outcome) != VP_TROUBLE)
        vp_print_summary(outcome, nowhere);
    for (size_t i = 0; i < VP_COUNT(both.each); i++)
        both.each[i].finish(both.each[i].sink.self);
    vp_outcome_free(outcome);
    fclose(nowhere);
    return 0;
}
