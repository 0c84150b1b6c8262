vpanel_internal_library(vpanel_session
  SOURCES
    explanation.c message.c responder.c session.c
    check/align.c check/assertions.c check/check.c check/compare.c check/diff.c check/golden.c
    check/outcome.c check/summary.c check/transcript.c
    init/c_file.c init/c_player.c init/recording.c init/table.c
  LINKS vpanel_formats)
