vpanel_internal_library(vpanel_base
  SOURCES
    alloc.c error.c escape.c ../host/os/huge_pages.c ../host/os/interrupt.c ../host/os/output.c path.c picture.c ../host/os/read_ahead.c ../host/os/serial_port.c suggest.c ../host/os/terminal.c
  LINKS vpanel-static Threads::Threads)
