vpanel_internal_library(vpanel_capture
  SOURCES alignment.c capture.c columns.c gaps.c glitches.c lookahead.c planes.c samples.c sampling.c trial.c
  LINKS vpanel_wiring)
