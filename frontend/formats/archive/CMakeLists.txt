vpanel_internal_library(vpanel_archive SOURCES archive.c unpack.c LINKS vpanel_parse)
