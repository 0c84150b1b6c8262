vpanel_internal_library(vpanel_formats
  SOURCES
    alignment.c archive.c assertion.c behaviour.c capture.c channels.c csv.c dsview.c event.c gif.c
    glitches.c input.c lines.c names.c picture.c pins.c place.c prologue.c raw.c saleae.c samples.c sampling.c sigrok.c
    source.c spdr.c spi_export.c statement.c table.c trace_read.c trace_write.c vcd_header.c
    vcd_read.c vcd_write.c wiring.c
  LINKS vpanel_base PkgConfig::VPANEL_PNG PkgConfig::VPANEL_FILES GIF::GIF)
