vpanel_internal_library(vpanel_wiring
  SOURCES
    activity.c channels.c display_choice.c display_search.c
    i2c_detect.c miswiring.c name_check.c pin_detect.c
    transfers.c wiring.c wiring_errors.c
  LINKS vpanel_source)
