add_library(vpanel_emu OBJECT
    backlight.c bus.c clock.c common_rules.c diagnose.c findings.c glass.c log.c memory.c pair.c
    panel.c registers.c sender.c serial.c serial_fast.c settings.c steps.c text.c timing.c
    units.c)
vpanel_configure(vpanel_emu)
target_compile_definitions(vpanel_emu PRIVATE VP_VERSION="${PROJECT_VERSION}")
