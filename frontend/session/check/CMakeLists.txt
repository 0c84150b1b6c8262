vpanel_internal_library(vpanel_check
  SOURCES
    align.c check.c compare.c diff.c golden.c json.c assertions.c junit.c outcome.c summary.c
    transcript.c
  LINKS vpanel_run)
