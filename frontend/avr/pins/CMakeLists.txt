vpanel_internal_library(vpanel_pins
  SOURCES
    i2c_survey.c pin_names.c port_log.c
  LINKS vpanel_wiring vpanel-simavr-static)
