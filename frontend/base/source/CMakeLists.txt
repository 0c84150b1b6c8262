vpanel_internal_library(vpanel_source
  SOURCES
    ../hardware/boards.c event.c firmware_status.c input.c journal.c ../hardware/keypad.c ../hardware/names.c ../hardware/pins.c place.c source.c spool.c
  LINKS vpanel_base)
