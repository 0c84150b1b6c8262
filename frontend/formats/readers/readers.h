/* The input formats that the host can choose from, and reading an input in any of them. */
#ifndef VP_READERS_H
#define VP_READERS_H

#include "frontend/base/source/source.h"

extern const vp_format vp_trace_format;
extern const vp_format vp_vcd_format;
extern const vp_format vp_sigrok_format;
extern const vp_format vp_dsview_format;
extern const vp_format vp_saleae_format;
extern const vp_format vp_csv_format;
extern const vp_format vp_i2c_export_format;
extern const vp_format vp_i2c_annotations_format;
extern const vp_format vp_spi_export_format;
extern const vp_format vp_raw_format;

/* Detects the format of an opened source by its content, and reads to the end. False on an error.
 */
bool vp_read(vp_source *source);

/* What these first bytes are and what to do instead, if they are of a known kind that cannot be
 * read. Else NULL. */
const char *vp_unreadable_advice(const char *head, size_t size);

/* Likewise, for the tables of decoded protocols alone. */
const char *vp_decoded_table_advice(const char *head);

/* Whether most lines are hex bytes and nothing else. */
bool vp_is_hex_dump(const char *head);

/* Why a .sal file cannot be read, and what to do instead. */
extern const char vp_saleae_session_advice[];

#endif
