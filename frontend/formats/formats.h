/* The readers in this folder. frontend/run/formats.c puts them in order. */
#ifndef VP_FORMATS_H
#define VP_FORMATS_H

#include "frontend/formats/source.h"

extern const vp_format vp_trace_format;
extern const vp_format vp_vcd_format;
extern const vp_format vp_sigrok_format;
extern const vp_format vp_dsview_format;
extern const vp_format vp_saleae_format;
extern const vp_format vp_csv_format;
extern const vp_format vp_spi_export_format;
extern const vp_format vp_raw_format;

/* Why a .sal file cannot be read, and what to do instead. */
extern const char vp_saleae_session_advice[];

#endif
