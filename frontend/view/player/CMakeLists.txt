vpanel_internal_library(vpanel_player
  SOURCES
    block.c look.c marker.c savestate.c pace.c player.c recorder.c history.c
  LINKS vpanel_host pthread m)
