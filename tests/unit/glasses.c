#include "tests/unit/glasses.h"

#include <stdio.h>
#include <string.h>

#include "emu/base/util.h"

static const tft_glass glasses[] = {
    {"st7735", {128, 160}, {128, 160}, {0, 0}, BGR},
    {"st7735-red", {128, 160}, {128, 160}, {0, 0}, BGR},
    {"st7735-black", {128, 160}, {128, 160}, {0, 0}, 0},
    {"st7735-green", {132, 162}, {128, 160}, {2, 1}, BGR},
    {"st7735-128", {132, 132}, {128, 128}, {2, 1}, BGR},
    {"st7735-80", {132, 162}, {80, 160}, {26, 1}, BGR | INVON | IPS},
    {"st7735-80tn", {128, 160}, {80, 160}, {24, 0}, 0},
    {"st7789", {240, 320}, {240, 240}, {0, 0}, INVON | IPS},
    {"st7789-240", {240, 320}, {240, 240}, {0, 0}, INVON | IPS},
    {"st7789-135", {240, 320}, {135, 240}, {52, 40}, INVON | IPS},
    {"st7789-170", {240, 320}, {170, 320}, {35, 0}, INVON | IPS},
    {"st7789-172", {240, 320}, {172, 320}, {34, 0}, INVON | IPS},
    {"st7789-280", {240, 320}, {240, 280}, {0, 20}, INVON | IPS},
    {"st7789-320", {240, 320}, {240, 320}, {0, 0}, INVON | IPS},
    {"st7789-320tn", {240, 320}, {240, 320}, {0, 0}, 0},
    {"ili9341", {240, 320}, {240, 320}, {0, 0}, BGR | MIRRORED},
    {"gc9a01", {240, 240}, {240, 240}, {0, 0}, BGR | MIRRORED | INVON | IPS},
    {"st7796", {320, 480}, {320, 480}, {0, 0}, BGR | MIRRORED},
    {"st7796-ips", {320, 480}, {320, 480}, {0, 0}, BGR | MIRRORED | INVON | IPS},
    {"ili9488", {320, 480}, {320, 480}, {0, 0}, BGR | MIRRORED},
    {"ili9488-ips", {320, 480}, {320, 480}, {0, 0}, BGR | MIRRORED | INVON | IPS},
};

const tft_glass *tft_glass_at(size_t index)
{
    return index < VP_COUNT(glasses) ? &glasses[index] : NULL;
}

const tft_glass *tft_glass_of(const char *module)
{
    for (size_t i = 0; i < VP_COUNT(glasses); i++) {
        if (!strcmp(glasses[i].name, module))
            return &glasses[i];
    }
    return NULL;
}

unsigned tft_upright(const tft_glass *tft)
{
    return (tft->traits & MIRRORED ? 0x40U : 0) | (tft->traits & BGR ? 0x08U : 0);
}

const char *tft_init(const tft_glass *tft)
{
    static char script[200];
    const char *opening = strcmp(tft->name, "gc9a01") != 0
                              ? "c:01 120ms"
                              : "c:FE c:EF c:84 d:40 c:85 d:FF c:86 d:FF c:87 d:FF c:88 d:0A "
                                "c:89 d:21 c:8A d:00 c:8B d:80";
    snprintf(script, sizeof script,
             " %s c:11 120ms c:3A d:%s c:36 d:%02X c:2%d c:2A d:0000%04X c:2B d:0000%04X c:29 ",
             opening, strstr(tft->name, "ili9488") ? "66" : "55", tft_upright(tft),
             !!(tft->traits & INVON), tft->memory.x - 1, tft->memory.y - 1);
    return script;
}

#define OLED(clock, last_row, pump, pins) \
    " c:AED5" clock "A8" last_row "D30040" pump "A1C8DA" pins "D922A4A6AF ", "A1C8", "A0C0"
#define LCD(bias, ratio, contrast) " 2MHz c:E2" bias ratio "2F81" contrast "AF "

/* An LCD's ratio and contrast give its glass's voltage by the datasheet's formula. */
static const struct {
    const char *chip; /* whose usual glass it is */
    mono_glass glass;
} mono_glasses[] = {
    {"st7565", {"dogm128", {128, 64}, LCD("A2", "25", "2F"), "A1C0", "A0C8", 0, 4}},
    {"", {"dogm132", {132, 32}, LCD("A2", "22", "30"), "A1C0", "A0C8", 0, 0}},
    {"", {"nhd-c12864", {128, 64}, LCD("A2", "25", "2A"), "A1C0", "A0C8", 4, 0}},
    {"", {"gm328", {128, 64}, LCD("A2", "23", "2F"), "A0C0", "A1C8", 0, 4}},
    {"", {"adafruit-st7565", {128, 64}, LCD("A3", "25", "2A"), "A0C860", "A1C060", 1, 3}},
    {"st7567", {"jlx12864", {128, 64}, LCD("A3", "21", "2A"), "A1C0", "A0C8", 4, 0}},
    {"uc1701", {"mini12864", {128, 64}, LCD("A2", "23", "28"), "A0C8", "A1C0", 0, 4}},
    {"", {"dogs102", {102, 64}, LCD("A2", "24", "2F"), "A1C0", "A0C8", 0, 30}},
    {"pcd8544", {"pcd8544-84x48", {84, 48}, " reset=0 1ms reset=1 c:2113B404200C ", "00"}},
    {"ssd1306", {"ssd1306-128x64", {128, 64}, OLED("80", "3F", "8D14", "12"), 0, 0}},
    {"", {"ssd1306-128x32", {128, 32}, OLED("80", "1F", "8D14", "02"), 0, 0}},
    {"", {"ssd1306-64x48", {64, 48}, OLED("80", "2F", "8D14", "12"), 32, 32}},
    {"", {"ssd1306-64x32", {64, 32}, OLED("80", "1F", "8D14", "12"), 32, 32}},
    {"", {"ssd1306-72x40", {72, 40}, OLED("80", "27", "8D14", "12"), 28, 28}},
    {"ssd1309", {"ssd1309-128x64", {128, 64}, OLED("70", "3F", "", "12"), 0, 0}},
    {"sh1106", {"sh1106-128x64", {128, 64}, OLED("50", "3F", "AD8B", "12"), 2, 2}},
};

const mono_glass *mono_glass_at(size_t index)
{
    return index < VP_COUNT(mono_glasses) ? &mono_glasses[index].glass : NULL;
}

const mono_glass *mono_glass_of(const char *module)
{
    for (size_t i = 0; i < VP_COUNT(mono_glasses); i++) {
        if (!strcmp(mono_glasses[i].chip, module) || !strcmp(mono_glasses[i].glass.name, module))
            return &mono_glasses[i].glass;
    }
    return NULL;
}
