vpanel_internal_library(vpanel_readers
  SOURCES
    csv.c csv_shortcut.c dsview.c firmware.c raw.c readers.c saleae.c sigrok.c spdr.c spi_export.c
    trace.c trace_bus.c trace_log.c unreadable.c vcd.c
  LINKS vpanel_archive vpanel_capture vpanel_parse vpanel_vcd $<TARGET_NAME_IF_EXISTS:vpanel_firmware>)
target_compile_definitions(vpanel_readers PRIVATE VP_HAVE_SIMAVR=$<TARGET_EXISTS:vpanel_firmware>)
