vpanel_internal_library(vpanel_host
  SOURCES
    os/file.c os/huge_pages.c os/interrupt.c os/output.c os/own_path.c os/read_ahead.c
    os/serial_port.c os/terminal.c
    libraries/gif.c libraries/gzip.c libraries/ini.c libraries/json.c libraries/junit.c
    libraries/png_file.c libraries/zip.c
    firmware.c native.c
  LINKS vpanel_session $<TARGET_NAME_IF_EXISTS:vpanel_firmware>
    PkgConfig::VPANEL_FILES PkgConfig::VPANEL_PNG GIF::GIF Threads::Threads)
set_source_files_properties(firmware.c PROPERTIES COMPILE_DEFINITIONS VP_HAVE_SIMAVR=$<TARGET_EXISTS:vpanel_firmware>)

include(CheckSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES PkgConfig::VPANEL_FILES)
check_symbol_exists(ini_max_line ini.h VPANEL_INIH_HAS_SETTINGS)
if(VPANEL_INIH_HAS_SETTINGS)
  set_source_files_properties(libraries/ini.c PROPERTIES COMPILE_DEFINITIONS VP_INIH_HAS_SETTINGS)
endif()
