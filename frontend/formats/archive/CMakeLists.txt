vpanel_internal_library(vpanel_archive SOURCES archive.c LINKS vpanel_parse)
