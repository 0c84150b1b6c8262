/* The table of modules. A chip's rows stand together, and the first has its usual glass. */
#include "controllers/mono/mono.h"
#include "controllers/s65/s65.h"
#include "controllers/tft/tft.h"
#include "emu/base/text.h"
#include "emu/chip/findings.h"
#include "emu/glass/backlight.h"

static const vp_framing rs_low = {VP_FRAMING_RS_PIN, .command_rs = false};
static const vp_framing rs_high = {VP_FRAMING_RS_PIN, .command_rs = true};

/* No refresh rate is published for the S65: 60 Hz is assumed. */
#define S65_SIZE VP_S65_WIDTH, VP_S65_HEIGHT, 16
#define S65_GLASS VP_GLASS_TN, .refresh_hz = 60, .backlight = &vp_s65_backlight

/* Name, description, chip, size, kind, origin, and the glass's other fields. */
#define TFT(name, description, chip, width, height, kind, x, y, ...)                           \
    {name, description, width, height, 18}, &vp_##chip, &rs_low,                               \
    {                                                                                          \
        VP_GLASS_##kind, {x, y}, .refresh_hz = 60, .backlight = &vp_led_backlight, __VA_ARGS__ \
    }
/* The same, with the first segment in place of the origin. The response of the LCDs is assumed. */
#define LCD(name, description, chip, width, height, x, rows, volts, bias_steps, hz, ...) \
    {name, description, width, height, 1, VP_MS(200)}, &vp_##chip, &rs_low,              \
    {                                                                                    \
        VP_GLASS_STN, {x, 0}, .row_order = VP_ROWS_##rows, .drive_volts = volts,         \
                              .bias = bias_steps, .refresh_hz = hz,                      \
                              .backlight = &vp_led_backlight, __VA_ARGS__                \
    }
#define OLED(name, description, chip, width, height, x, rows)                            \
    {name, description, width, height, 1}, &vp_##chip, &rs_low,                          \
    {                                                                                    \
        VP_GLASS_OLED, {x, 0}, MIRRORED, .row_order = VP_ROWS_##rows, .refresh_hz = 107, \
                                         .backlight = &vp_led_backlight                  \
    }
#define ST7565R .timing_rules = vp_st7567_timing
/* olikraus/u8g2 #1678: barely legible at 9.45 V on four units, right at 10.05 V, black at 11.55 V
 */
#define NHD_RANGE .palest = 0.96, .darkest = 1.13
#define PLAIN .mirrored = false
#define RGB .bgr = false
#define BGR .bgr = true
#define INVON .inverted = true
#define MIRRORED .mirrored = true
#define STRAPPED(columns, rows) .memory = {columns, rows}

// clang-format off
static const vp_module modules[] = {
    {{"ls020", "Sharp LS020 (Siemens S65)", S65_SIZE}, &vp_ls020, &rs_high, {S65_GLASS}},
    {{"lph88", "LPH88 with Hitachi HD66773 (Siemens S65)", S65_SIZE},
     &vp_lph88, &vp_lph88_start_byte, {S65_GLASS}},
    {{"l2f50", "Epson L2F50 (Siemens S65)", S65_SIZE}, &vp_l2f50, &rs_low, {S65_GLASS}},

    {{"sed1565", "Hantronix HDG12864F-1 with Epson SED1565", 128, 64, 1, VP_SECONDS(1)},
     &vp_sed1565, &rs_low,
     {VP_GLASS_STN, .mirrored = true, .drive_volts = 8.75, .refresh_hz = 77,
      .backlight = &vp_led_backlight}, .is_preferred = true},
    {LCD("st7565", "ST7565 on the glass that fits the traffic",
         st7565, 128, 64, 4, DOWN, 10.4, 9, 77, MIRRORED), .any_glass = true},
    {LCD("dogm128", "ST7565R, EA DOGM128",
         st7565, 128, 64, 4, DOWN, 10.4, 9, 77, MIRRORED), ST7565R},
    {LCD("dogm132", "ST7565R, EA DOGM132",
         st7565, 132, 32, 0, DOWN, 7.6, 9, 77, MIRRORED), ST7565R},
    {LCD("nhd-c12864", "ST7565R, Newhaven NHD-C12864",
         st7565, 128, 64, 0, DOWN, 10, 9, 77, MIRRORED, NHD_RANGE), ST7565R},
    {LCD("gm328", "ST7565, of the GM328 and T4 testers", st7565, 128, 64, 0, DOWN, 8.5, 9, 77, PLAIN), ST7565R},
    {LCD("adafruit-st7565", "ST7565, Adafruit's graphic LCD",
         st7565, 128, 64, 1, UP_BY_HALVES, 10, 7, 77, PLAIN)},
    {LCD("st7567", "ST7567 on the glass that fits the traffic",
         st7567, 128, 64, 0, DOWN, 6.4, 7, 77, MIRRORED), .any_glass = true},
    {LCD("jlx12864", "ST7567, JLX12864",
         st7567, 128, 64, 0, DOWN, 6.4, 7, 77, MIRRORED)},
    {LCD("uc1701", "UC1701 on the glass that fits the traffic",
         uc1701, 128, 64, 0, UP, 8.1, 9, 77, PLAIN), .any_glass = true},
    {LCD("mini12864", "UC1701, Mini 12864 of 3D printers",
         uc1701, 128, 64, 0, UP, 8.1, 9, 77, PLAIN)},
    {LCD("dogs102", "UC1701, EA DOGS102", uc1701, 102, 64, 30, DOWN, 9.5, 9, 77, MIRRORED)},
    {LCD("pcd8544", "PCD8544 on its one glass",
         pcd8544, 84, 48, 0, DOWN, 6.2, 8, 67, PLAIN), .any_glass = true},
    {LCD("pcd8544-84x48", "PCD8544, Nokia 5110 or 3310",
         pcd8544, 84, 48, 0, DOWN, 6.2, 8, 67, PLAIN)},

    {OLED("ssd1306", "SSD1306 on the glass that fits the traffic",
          ssd1306, 128, 64, 0, WOVEN), .any_glass = true},
    {OLED("ssd1306-128x64", "SSD1306, 0.96 inch OLED", ssd1306, 128, 64, 0, WOVEN)},
    {OLED("ssd1306-128x32", "SSD1306, 0.91 inch OLED", ssd1306, 128, 32, 0, UP)},
    {OLED("ssd1306-64x48", "SSD1306, 0.66 inch OLED", ssd1306, 64, 48, 32, WOVEN)},
    {OLED("ssd1306-64x32", "SSD1306, 0.49 inch OLED", ssd1306, 64, 32, 32, WOVEN)},
    {OLED("ssd1306-72x40", "SSD1306, 0.42 inch OLED", ssd1306, 72, 40, 28, WOVEN)},
    {OLED("ssd1309", "SSD1309 on the glass that fits the traffic",
          ssd1309, 128, 64, 0, WOVEN), .any_glass = true},
    {OLED("ssd1309-128x64", "SSD1309, 1.54 or 2.42 inch OLED", ssd1309, 128, 64, 0, WOVEN)},
    {OLED("sh1106", "SH1106 on the glass that fits the traffic",
          sh1106, 128, 64, 2, WOVEN), .any_glass = true},
    {OLED("sh1106-128x64", "SH1106, 1.3 inch OLED", sh1106, 128, 64, 2, WOVEN)},

    {TFT("st7735", "ST7735 on the glass that fits the traffic",
         st7735, 128, 160, TN, 0, 0, BGR, STRAPPED(128, 160)), .any_glass = true},
    {TFT("st7735-red", "ST7735, 1.8 inch, red tab",
         st7735, 128, 160, TN, 0, 0, BGR, STRAPPED(128, 160))},
    {TFT("st7735-black", "ST7735, 1.8 inch, black tab",
         st7735, 128, 160, TN, 0, 0, RGB, STRAPPED(128, 160))},
    {TFT("st7735-green", "ST7735, 1.8 inch, green tab",
         st7735, 128, 160, TN, 2, 1, BGR)},
    {TFT("st7735-128", "ST7735, 1.44 inch",
         st7735, 128, 128, TN, 2, 1, BGR, STRAPPED(132, 132))},
    {TFT("st7735-80", "ST7735, 0.96 inch IPS",
         st7735, 80, 160, IPS, 26, 1, BGR, INVON)},
    {TFT("st7735-80tn", "ST7735, 0.96 inch, older TN",
         st7735, 80, 160, TN, 24, 0, RGB, STRAPPED(128, 160))},
    {TFT("st7789", "ST7789 on the glass that fits the traffic",
         st7789, 240, 240, IPS, 0, 0, RGB, INVON), .any_glass = true},
    {TFT("st7789-240", "ST7789, 1.3 or 1.54 inch IPS",
         st7789, 240, 240, IPS, 0, 0, RGB, INVON)},
    {TFT("st7789-320", "ST7789, 2.0 inch IPS",
         st7789, 240, 320, IPS, 0, 0, RGB, INVON)},
    {TFT("st7789-320tn", "ST7789, 2.4 or 2.8 inch TN",
         st7789, 240, 320, TN, 0, 0, RGB)},
    {TFT("st7789-135", "ST7789, 1.14 inch IPS",
         st7789, 135, 240, IPS, 52, 40, RGB, INVON)},
    {TFT("st7789-170", "ST7789, 1.9 inch IPS",
         st7789, 170, 320, IPS, 35, 0, RGB, INVON)},
    {TFT("st7789-172", "ST7789, 1.47 inch IPS",
         st7789, 172, 320, IPS, 34, 0, RGB, INVON)},
    {TFT("st7789-280", "ST7789, 1.69 inch IPS",
         st7789, 240, 280, IPS, 0, 20, RGB, INVON)},
    {TFT("ili9341", "ILI9341, 2.2 to 3.2 inch",
         ili9341, 240, 320, TN, 0, 0, BGR, MIRRORED)},
    {TFT("gc9a01", "GC9A01, 1.28 inch round IPS",
         gc9a01, 240, 240, IPS, 0, 0, BGR, INVON, MIRRORED, .round = true)},
    {TFT("st7796", "ST7796, 3.5 or 4 inch TN",
         st7796, 320, 480, TN, 0, 0, BGR, MIRRORED)},
    {TFT("st7796-ips", "ST7796, 3.5 or 4 inch IPS",
         st7796, 320, 480, IPS, 0, 0, BGR, INVON, MIRRORED)},
    {TFT("ili9488", "ILI9488, 3.5 or 4 inch TN",
         ili9488, 320, 480, TN, 0, 0, BGR, MIRRORED)},
    {TFT("ili9488-ips", "ILI9488, 3.5 or 4 inch IPS",
         ili9488, 320, 480, IPS, 0, 0, BGR, INVON, MIRRORED)},
};
// clang-format on

const vp_module *vp_module_at(size_t index)
{
    return index < VP_COUNT(modules) ? &modules[index] : NULL;
}

const vp_module *vp_module_find(const char *name)
{
    for (size_t i = 0; name && i < VP_COUNT(modules); i++) {
        if (vp_same_name(name, modules[i].info.name))
            return &modules[i];
    }
    return NULL;
}

/* Chips that share a table of rules stand together, so the row before tells what is new. */
static bool is_new_rule(size_t module, const vp_rule *rule)
{
    if (module == 0)
        return true;
    const vp_module *before = &modules[module - 1];
    const vp_rule *other = NULL;
    for (size_t i = 0; (other = vp_module_rule(before, i)); i++) {
        if (other == rule)
            return false;
    }
    return true;
}

const vp_rule *vp_rule_at(size_t index)
{
    for (size_t module = 0; module < VP_COUNT(modules); module++) {
        const vp_rule *rule = NULL;
        if (module && modules[module].chip == modules[module - 1].chip)
            continue;
        for (size_t i = 0; (rule = vp_module_rule(&modules[module], i)); i++) {
            if (is_new_rule(module, rule) && index-- == 0)
                return rule;
        }
    }
    return NULL;
}
