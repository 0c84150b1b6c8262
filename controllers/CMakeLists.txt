add_library(vpanel_controllers OBJECT
    modules.c recognise.c
    mono/contrast.c mono/oled.c mono/oled_detect.c mono/oled_faults.c mono/page.c mono/page_fit.c mono/pcd8544.c
    mono/sed1565.c mono/sed1565_detect.c mono/sh1106.c mono/ssd1306.c mono/st7565.c
    s65/l2f50.c s65/lph88.c s65/ls020.c s65/ls020_init.c s65/s65.c
    tft/byte_order.c tft/dcs.c tft/dcs_detect.c tft/dcs_extent.c tft/dcs_faults.c tft/dcs_fit.c tft/dcs_pixels.c tft/dcs_quirks.c tft/dcs_read.c
    tft/dcs_rules.c tft/dcs_strays.c tft/galaxycore.c tft/ilitek.c tft/sitronix.c)
vpanel_configure(vpanel_controllers)
