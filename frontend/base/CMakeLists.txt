vpanel_internal_library(vpanel_base
  SOURCES
    alloc.c error.c escape.c path.c picture.c suggest.c
    hardware/boards.c hardware/hardware.c hardware/keypad.c hardware/names.c hardware/pins.c
    hardware/setup.c
    source/event.c source/feed.c source/firmware_status.c source/input.c source/journal.c
    source/place.c source/source.c source/spool.c
  LINKS vpanel-static m)
