vpanel_internal_library(vpanel_waves
  SOURCES levels.c names.c scope.c time_base.c waveform.c words.c
  LINKS vpanel_player)
