add_library(vpanel_probe OBJECT
  core/cpu_clock.c core/flags.c core/io.c core/pwm.c core/timer4.c core/toggles.c
  part/board.c part/i2c_probe.c part/master.c part/miso.c part/part.c part/probe.c part/probe_bytes.c
  part/spi.c part/stacks.c part/symbols.c part/twi.c part/usart.c part/usi.c)
vpanel_configure(vpanel_probe)
target_include_directories(vpanel_probe PRIVATE part/include)
target_link_libraries(vpanel_probe PRIVATE PkgConfig::VPANEL_AVR)

set(core ${PROJECT_SOURCE_DIR}/emu)
vpanel_public_library(vpanel-simavr EXPORT_NAME simavr HEADER part/include/vpanel-simavr.h
  SOURCES $<TARGET_OBJECTS:vpanel_probe>
  SHARED_SOURCES ${core}/bus/clock.c ${core}/chip/common_rules.c ${core}/base/text.c
  LINKS ${VPANEL_AVR_LDFLAGS} pthread)

# A board needs simavr itself as well.
foreach(target vpanel-simavr vpanel-simavr-static)
  target_include_directories(${target} SYSTEM INTERFACE ${VPANEL_AVR_INCLUDE_DIRS})
  target_link_libraries(${target} INTERFACE ${VPANEL_AVR_LDFLAGS})
endforeach()

if(NOT VPANEL_PROGRAM)
  return()
endif()
vpanel_internal_library(vpanel_firmware
  SOURCES
    pins/i2c_survey.c pins/pin_names.c pins/port_log.c
    firmware/adc.c firmware/cores.c firmware/debugger.c firmware/firmware.c firmware/image.c
    firmware/inputs.c firmware/mcu.c firmware/polling.c firmware/restart.c firmware/sleep.c
    firmware/status.c firmware/survey.c firmware/unmodelled.c
  LINKS vpanel_session vpanel-simavr-static)
