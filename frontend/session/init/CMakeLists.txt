vpanel_internal_library(vpanel_init
  SOURCES
    c_file.c c_player.c recording.c table.c
  LINKS vpanel_run)
