vpanel_internal_library(vpanel_firmware
  SOURCES
    adc.c cores.c debugger.c firmware.c image.c inputs.c mcu.c polling.c
    responder.c restart.c sleep.c status.c survey.c unmodelled.c
  LINKS vpanel_parse vpanel_pins)
