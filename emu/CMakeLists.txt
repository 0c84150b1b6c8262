add_library(vpanel_emu OBJECT
    base/text.c base/units.c
    bus/clock.c bus/framing.c bus/losses.c bus/sender.c bus/serial.c bus/serial_bit_banged.c bus/serial_fast.c
    bus/serial_bits.c bus/serial_i2c.c
    chip/common_rules.c chip/findings.c chip/i2c_rules.c chip/ledger.c chip/log.c chip/memory.c chip/pair.c
    chip/registers.c chip/state.c chip/steps.c chip/stream.c
    glass/backlight.c glass/glass.c glass/scan.c
    panel/diagnose.c panel/drive.c panel/finish.c panel/glass_settings.c
    panel/i2c_slave.c panel/inspect.c panel/panel.c panel/settings.c panel/slips.c
    panel/timing.c)
vpanel_configure(vpanel_emu)
target_compile_definitions(vpanel_emu PRIVATE VP_VERSION="${PROJECT_VERSION}")
