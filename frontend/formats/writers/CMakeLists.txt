vpanel_internal_library(vpanel_writers
  SOURCES
    gif.c png_file.c trace.c vcd.c
  LINKS vpanel_source PkgConfig::VPANEL_PNG GIF::GIF)
