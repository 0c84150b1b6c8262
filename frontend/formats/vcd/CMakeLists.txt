vpanel_internal_library(vpanel_vcd SOURCES header.c shortcut.c LINKS vpanel_capture vpanel_parse)
