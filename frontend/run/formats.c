#include "frontend/formats/formats.h"

#include "frontend/run/run.h"
#include "frontend/simavr/firmware.h"

/* The first to recognise the input reads it. */
const vp_format *const vp_formats[] = {
    &vp_elf_format,
    &vp_dsview_format,
    &vp_sigrok_format,
    &vp_saleae_format,
    &vp_hex_format,
    &vp_trace_format,
    &vp_vcd_format,
    &vp_spi_export_format,
    &vp_csv_format,
    &vp_raw_format,
    NULL,
};
