vpanel_internal_library(vpanel_formats
  SOURCES
    parse/assertion.c parse/defaults.c parse/lines.c parse/preamble.c parse/schedule.c
    parse/statement.c parse/table.c parse/tokens.c parse/volts.c
    capture/alignment.c capture/capture.c capture/columns.c capture/first_frame.c capture/gaps.c
    capture/glitches.c capture/lookahead.c capture/planes.c capture/samples.c capture/sampling.c
    vcd/header.c vcd/shortcut.c
    decoded/annotation.c decoded/export_table.c decoded/i2c_traffic.c
    readers/archive.c readers/csv.c readers/csv_shortcut.c readers/dsview.c
    readers/i2c_annotations.c readers/i2c_export.c readers/raw.c readers/readers.c readers/saleae.c
    readers/sigrok.c readers/spdr.c readers/spi_export.c readers/trace.c readers/trace_bus.c
    readers/trace_log.c readers/unreadable.c readers/vcd.c
    writers/trace.c writers/vcd.c
  LINKS vpanel_detect)
