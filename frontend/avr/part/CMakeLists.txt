add_library(vpanel_probe OBJECT
  board.c i2c_probe.c master.c miso.c part.c probe.c probe_bytes.c spi.c stacks.c symbols.c twi.c usart.c usi.c)
vpanel_configure(vpanel_probe)
target_include_directories(vpanel_probe PRIVATE include)
target_link_libraries(vpanel_probe PRIVATE PkgConfig::VPANEL_AVR)

set(core ${PROJECT_SOURCE_DIR}/emu)
vpanel_public_library(vpanel-simavr EXPORT_NAME simavr HEADER include/vpanel-simavr.h
  SOURCES $<TARGET_OBJECTS:vpanel_avr> $<TARGET_OBJECTS:vpanel_probe>
  SHARED_SOURCES ${core}/bus/clock.c ${core}/chip/common_rules.c ${core}/base/text.c
  LINKS ${VPANEL_AVR_LDFLAGS} pthread)

# A board needs simavr itself as well.
foreach(target vpanel-simavr vpanel-simavr-static)
  target_include_directories(${target} SYSTEM INTERFACE ${VPANEL_AVR_INCLUDE_DIRS})
  target_link_libraries(${target} INTERFACE ${VPANEL_AVR_LDFLAGS})
endforeach()
