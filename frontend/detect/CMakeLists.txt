vpanel_internal_library(vpanel_detect
  SOURCES
    wiring/activity.c wiring/channels.c wiring/display_choice.c wiring/display_search.c
    wiring/i2c_detect.c wiring/miswiring.c wiring/name_check.c wiring/pin_detect.c
    wiring/transfers.c wiring/wiring.c wiring/wiring_errors.c
    module/backlog.c module/choice.c module/detector.c module/sniffer.c module/trial.c
    module/unknown.c
  LINKS vpanel_base)
