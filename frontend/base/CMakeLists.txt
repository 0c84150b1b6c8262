vpanel_internal_library(vpanel_base
  SOURCES
    alloc.c error.c escape.c output.c path.c suggest.c terminal.c
  LINKS vpanel-static)
