vpanel_internal_library(vpanel_readers
  SOURCES
    csv.c csv_shortcut.c dsview.c  raw.c readers.c saleae.c sigrok.c spdr.c spi_export.c
    trace.c trace_bus.c trace_log.c unreadable.c vcd.c
  LINKS vpanel_archive vpanel_capture vpanel_parse vpanel_vcd )
