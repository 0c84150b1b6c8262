vpanel_internal_library(vpanel_player
  SOURCES
    journal.c look.c marker.c moment.c pace.c player.c recorder.c reel.c
  LINKS vpanel_run pthread m)
