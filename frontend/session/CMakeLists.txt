vpanel_internal_library(vpanel_run
  SOURCES
    backlog.c choice.c explanation.c feed.c message.c run.c setup.c sniffer.c
  LINKS vpanel_readers vpanel_writers)
