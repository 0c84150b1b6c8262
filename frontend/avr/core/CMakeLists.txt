add_library(vpanel_avr OBJECT cpu_clock.c flags.c io.c pwm.c timer4.c toggles.c)
vpanel_configure(vpanel_avr)
target_link_libraries(vpanel_avr PRIVATE PkgConfig::VPANEL_AVR)
