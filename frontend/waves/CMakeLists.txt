vpanel_internal_library(vpanel_waves
  SOURCES time_base.c
  LINKS vpanel_player)
