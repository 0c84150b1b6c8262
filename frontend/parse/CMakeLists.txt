vpanel_internal_library(vpanel_parse
  SOURCES
    archive.c assertion.c lines.c preamble.c schedule.c statement.c table.c tokens.c volts.c
  LINKS vpanel_source)
