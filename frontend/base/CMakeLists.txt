vpanel_internal_library(vpanel_base
  SOURCES
    alloc.c error.c escape.c heap.c interrupt.c output.c path.c read_ahead.c serial_port.c suggest.c terminal.c
  LINKS vpanel-static Threads::Threads)
