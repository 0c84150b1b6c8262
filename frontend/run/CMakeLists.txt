vpanel_internal_library(vpanel_run
  SOURCES
    feed.c formats.c message.c run.c setup.c
  LINKS vpanel_firmware)
