vpanel_internal_library(vpanel_source
  SOURCES
    boards.c event.c firmware_status.c input.c journal.c keypad.c names.c pins.c place.c source.c
  LINKS vpanel_base PkgConfig::VPANEL_FILES)
