vpanel_internal_library(vpanel_parse
  SOURCES
    assertion.c defaults.c ini.c lines.c preamble.c schedule.c statement.c table.c
    tokens.c volts.c
  LINKS vpanel_source PkgConfig::VPANEL_FILES)

include(CheckSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::VPANEL_FILES)
check_symbol_exists(ini_max_line ini.h VPANEL_INIH_HAS_SETTINGS)
if(VPANEL_INIH_HAS_SETTINGS)
  set_source_files_properties(ini.c PROPERTIES COMPILE_DEFINITIONS VP_INIH_HAS_SETTINGS)
endif()
