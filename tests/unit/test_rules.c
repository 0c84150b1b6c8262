/* Every rule is fired, and just missed. */
#include <stdio.h>
#include <string.h>

#include "emu/base/text.h"
#include "tests/unit/rig.h"

/* `script` has one %s, for `fires` or for `misses`. */
typedef struct rule_case {
    const char *id, *module, *script, *fires, *misses;
} rule_case;

#define SEVEN_BITS                                                                      \
    " sck=1 1us sck=0 1us sck=1 1us sck=0 1us sck=1 1us sck=0 1us sck=1 1us sck=0 1us " \
    "sck=1 1us sck=0 1us sck=1 1us sck=0 1us sck=1 1us sck=0 1us "
#define LIT " c:11 120ms c:29 c:3A d:55 "
#define OLED_LIT " c:8D14AF "
#define PCD_RESET " reset=0 1ms reset=1 "
#define I2C " bus.wires=i2c 400kHz "
#define START I2C " sda=0 2us scl=0 2us "
#define EIGHT_BY_EIGHT " c:2A d:00000007 c:2B d:00000007 c:2C "

static const rule_case cases[] = {
    {"bus.no-traffic", "ls020", "cs=%s 1us s:FD", "1", "0"},
    {"bus.partial-byte", "ls020", "%s 1us cs=1", "sck=1", "s:FD"},
    {"bus.half-word", "ls020", "c:%s d:0000", "EF", "EF90"},
    {"bus.in-reset", "ls020", "reset=0 1ms %s", "c:FD reset=1", "reset=1 c:FD"},
    {"bus.cut-short", "ls020", "c:FDFD cs=0 1us %s", "sck=1", "cs=1"},
    {"bus.cut-short", "ls020", "d:%s", "F8", "F800"},
    {"bus.cut-short", "ls020", "c:0500 rs=0 cs=0 1us s:F800*%s", "23231", "23232"},
    {"bus.unknown-wait", "ls020", LS020_2 "%s c:EF90", "gap 20ms", "7ms c:EF90 gap"},
    {"bus.unknown-wait", "st7789", "c:11 %s gap 1s c:10", "119ms c:00", "120ms c:00"},
    {"ls020.settle", "ls020", LS020_2 "%s 20ms c:EF90", "", "gap"},
    {"memory.outside", "ls020", "c:EF9006%s d:0000", "84", "83"},
    {"memory.outside", "lph88", "21=%s00 22=0000", "B0", "AF"},
    {"glass.not-relit", "ls020", LS020_INIT LS020_1 "50ms" LS020_2 "7ms" LS020_3 "50ms %s d:0000",
     "", LS020_4},
    {"glass.not-relit", "sed1565", SED1565_INIT "%s d:00", "reset=0 1ms reset=1", "c:AEA5"},
    {"memory.window", "st7735", LIT EIGHT_BY_EIGHT "d:0000*%s c:2A", "63", "64"},
    {"memory.window", "ls020", LS020_INIT "c:EF90080009070A000B07 d:0000*%s c:EF90", "63", "64"},
    {"memory.window", "ssd1306", OLED_LIT "c:2000210007220000 d:00*%s c:E3", "7", "8"},
    {"memory.dropped", "st7735", LIT "c:%s d:0000*8", "29", "2C"},
    {"memory.dropped", "l2f50", "c:9400 c:AF00 c:%s00 d:0000*8", "A6", "5C"},
    {"memory.off-glass", "ssd1306-128x32", OLED_LIT "c:A81FDA022000 d:0102*%s", "512", "256"},
    {"bus.as-commands", "st7735", LIT "c:2C d:0000 c:2A %s:0000007F", "c", "d"},
    {"glass.blank", "st7735", LIT "c:2C d:0000 c:2A %s:0000017F", "c", "d"},
    {"glass.blank", "ssd1306", "c:8D14A5AF d:00 c:%s", "E3", "A4"},
    {"glass.nothing-drawn", "ssd1306", OLED_LIT "%s", "", "d:00"},
    {"glass.noise-flash", "st7735-black", LIT "15MHz %s c:2C d:F800*20480", "80ms", "70ms"},
    {"backlight.off", "st7735-black", "backlight=1" LIT "c:2C d:F800*20480 backlight=%s 1s", "0",
     "1"},
    {"dcs.exchange", "ili9341", LIT "c:36 d:%s c:2A d:0000013F c:2B d:000000EF c:2C d:0000*76800",
     "48", "28"},
    {"sed1565.parameter", "sed1565", "c:81 %s:24", "d", "c"},
    {"s65.clock", "l2f50", "%s c:9400", "13.01MHz", "13MHz"},
    {"s65.backlight-stuck", "lph88", "backlight=1 %s backlight=0", "1.001ms", "1ms"},
    {"ls020.settle", "ls020", LS020_2 "%s c:EF90", "5.499ms", "5.5ms"},
    {"ls020.settle", "ls020", LS020_2 "%s c:EF90", "9.5ms", "9.499ms"},
    {"ls020.init-order", "ls020", LS020_2 "7ms" LS020_3A "c:%s" LS020_4, "E181E276E202E183",
     "E181E202E276E183"},
    {"ls020.init-word", "ls020", "c:EF00EE041B04FEFE%sEF904A04EE044306", "", "FEFE"},
    {"ls020.init-word", "ls020", LS020_2 "7ms c:EF90EF00EE0CEF900080EFB0%sEF00E181E202E276E1838001",
     "4903", "4902"},
    {"ls020.soft-reset", "ls020", "c:%s 50ms" LS020_2, "FDFD", "FDFDFDFD"},
    {"ls020.reset-wait", "ls020", LS020_1 LS020_1 "%s" LS020_2, "49.99ms", "50ms"},
    {"ls020.power-wait", "ls020", LS020_2 "7ms" LS020_3 "%s" LS020_4, "44.99ms", "45ms"},
    {"ls020.unknown", "ls020", "c:EF90%s00", "25", "24"},
    {"lph88.never-lit", "lph88", "03=000C 0E=2000 0D=0010 07=%s", "0032", "0033"},
    {"lph88.start-byte", "lph88", "s:%s", "70", "74"},
    {"lph88.off-wait", "lph88", "07=0000 %s 02=0400", "9.99ms", "10ms"},
    {"lph88.supply-wait", "lph88", "03=000C %s 0E=2D1F", "39.99ms", "40ms"},
    {"lph88.vcom-wait", "lph88", "0E=2D1F %s 0D=0616", "39.99ms", "40ms"},
    {"lph88.amplifier-wait", "lph88", "0E=2D1F 0D=0616 %s 07=0005", "99.99ms", "100ms"},
    {"lph88.read", "lph88", "s:%s", "77", "76"},
    {"lph88.unknown", "lph88", "%s=0000", "38", "37"},
    {"l2f50.never-lit", "l2f50", "c:9400 c:%s", "AE00", "AF00"},
    {"l2f50.datctl", "l2f50", "c:BC00 d:%s00", "2E", "2B"},
    {"l2f50.disctl", "l2f50", "c:%s00 d:0000*9 c:9400 c:AF00", "CC", "CA"},
    {"l2f50.parameters", "l2f50", "c:7500 d:0000*%s c:5C00", "1", "2"},
    {"l2f50.parameters", "l2f50", "c:7500 d:0000*%s c:5C00", "3", "2"},
    {"l2f50.low-byte", "l2f50", "c:94%s", "01", "00"},
    {"l2f50.unknown", "l2f50", "c:%s00", "96", "95"},
    {"sed1565.never-lit", "sed1565", "c:%sAF", "2E", "2F"},
    {"sed1565.test-mode", "sed1565", "c:%s00", "F7", "F8"},
    {"sed1565.reset-wait", "sed1565", "reset=0 1ms reset=1 %s sck=1", "999ns", "1us"},
    {"sed1565.reset-wait", "sed1565", "reset=0 1ms reset=1 %s s:E3", "874ns", "875ns"},
    {"lph88.standby", "lph88", "03=%s 22=0000", "0001", "0002"},
    {"l2f50.fill-direction", "l2f50", "c:BC00 d:2B00 c:5C00 d:%s", "F800*131", "F800*132"},
    {"l2f50.fill-direction", "l2f50", "c:BC00 d:2B00 c:1500 d:080001000A000100 c:5C00 d:%s",
     "F800001F001F", "F800001FF800"},
    {"l2f50.fill-direction", "l2f50", "c:BC00 d:%s00 c:5C00 d:F800 c:A600", "2B", "2A"},
    {"sed1565.unknown", "sed1565", "c:%s", "E4", "E3"},
    {"sed1565.clock", "sed1565", "%s c:E3", "5.001MHz", "5MHz"},

    {"st7565.offset", "dogm128", SED1565_INIT "c:A0B010%s d:00*128", "00", "04"},
    {"st7565.offset", "dogm128", SED1565_INIT "c:A0B01000 d:00*%s", "128", "132"},
    {"sed1565.contrast", "nhd-c12864", "c:%s2FAF", "23813F", "25812A"},
    {"sed1565.contrast", "nhd-c12864", "c:252F81%sAF", "3F", "2A"},
    {"sed1565.contrast", "sed1565", "c:%s2F8124AF", "20", "24"},
    {"oled.reported", "ssd1306", "c:20%s", "04", "10"},
    {"dcs.reported", "st7789", "c:2A d:0000%s c:2C d:000000", "00F0", "00EF"},
    {"dcs.reported", "st7796", "c:B6 d:%s023B", "20", "80"},
    {"dcs.reported", "gc9a01", LIT EIGHT_BY_EIGHT "d:0000*%s c:2C", "63", "64"},
    {"dcs.reported", "gc9a01", "rs=0 s:11 120ms s:29%s", "00", "13"},
    {"st7565.bias", "dogm128", "c:%s252F812FAF", "A3", "A2"},
    {"st7565.clock", "st7565", "%s c:E3", "2.501MHz", "2.5MHz"},
    {"st7567.clock", "st7567", "%s c:E3", "20.01MHz", "20MHz"},
    {"st7567.clock", "dogm128", "%s c:E3", "20.01MHz", "20MHz"},
    {"uc1701.clock", "uc1701", "%s c:E3", "33.34MHz", "33.33MHz"},
    {"st7567.reset-wait", "st7567", "reset=0 1ms reset=1 %s sck=1", "999ns", "1us"},
    {"uc1701.reset-wait", "uc1701", "reset=0 1ms reset=1 %s sck=1", "5.999ms", "6ms"},
    {"sed1565.unknown", "st7567", "c:%s", "AC", "84"},
    {"sed1565.test-mode", "uc1701", "c:%s00", "FB", "FA"},

    {"pcd8544.never-lit", "pcd8544", "c:21%s200C", "80", "81"},
    {"pcd8544.never-lit", "pcd8544", "c:21B4%s0C", "24", "20"},
    {"pcd8544.never-lit", "pcd8544", "c:21B420%s", "08", "09"},
    {"pcd8544.no-reset", "pcd8544", "%s c:21", "1ms", PCD_RESET},
    {"pcd8544.extended", "pcd8544", "c:%s40", "21", "20"},
    {"pcd8544.vop", "pcd8544", "c:2113%s200C", "9A", "9B"}, /* 6.2 V less a quarter is 4.65 V */
    {"pcd8544.vop", "pcd8544", "c:2113%s200C", "CF", "CE"}, /* and a quarter more is 7.75 V */
    {"pcd8544.unknown", "pcd8544", "c:%s", "48", "47"},
    {"pcd8544.clock", "pcd8544", "%s c:00", "4.001MHz", "4MHz"},
    {"memory.outside", "pcd8544", "c:%s d:00", "46", "45"},

    {"oled.never-lit", "ssd1306", "c:8D%sAF", "10", "14"},
    {"oled.never-lit", "ssd1309", "c:%s", "AE", "AF"},
    {"oled.never-lit", "sh1106", "c:AD%sAF", "8A", "8B"},
    {"oled.rows", "ssd1306", OLED_LIT "c:A8%s", "3E", "3F"},
    {"oled.rows", "ssd1306", OLED_LIT "c:A8%s", "01", "00"},
    {"oled.rows", "ssd1306-128x32", OLED_LIT "c:A81FDA%s", "12", "02"},
    {"oled.offset", "sh1106", "c:AF%s d:00*128", "01", "02"},
    {"oled.no-window", "sh1106", "c:AF2000 d:00*%s", "256", "255"},
    {"oled.remap", "ssd1306", OLED_LIT "d:FF c:A1 %s", "", "d:FF"},
    {"oled.scrolling", "ssd1306", "c:260000000700FF%s d:00", "2F", "2F2E"},
    {"oled.scrolling", "ssd1306", "c:260000000700FF%s c:270000000700FF", "2F", "2F2E"},
    {"oled.parameter", "ssd1306", "c:81 %s:7F", "d", "c"},
    {"oled.value", "ssd1306", "c:20%s", "03", "02"},
    {"oled.value", "ssd1306", "c:A8%s", "0E", "0F"},
    {"oled.value", "ssd1306", "c:A308%s", "39", "38"},
    {"oled.unknown", "ssd1306", "c:%s", "E4", "E3"},
    {"oled.ignored", "sh1106", "c:%s", "2F", "30"},
    {"oled.ignored", "ssd1309", "c:%s", "8D", "2E"},
    {"ssd1306.clock", "ssd1306", "%s c:E3", "10.01MHz", "10MHz"},
    {"ssd1309.clock", "ssd1309", "%s c:E3", "10.01MHz", "10MHz"},
    {"sh1106.clock", "sh1106", "%s c:E3", "4.001MHz", "4MHz"},
    {"sh1106.reset-wait", "sh1106", "reset=0 1ms reset=1 %s sck=1", "1.999us", "2us"},

    {"i2c.clock", "ssd1306", I2C "%s c:E3", "401kHz", "400kHz"},
    {"i2c.scl-high", "ssd1306", START "scl=1 %s scl=0", "599ns", "600ns"},
    {"i2c.scl-low", "ssd1306", START "scl=1 2us scl=0 %s scl=1", "1299ns", "1300ns"},
    {"i2c.sda-setup", "ssd1306", START "sda=1 %s scl=1", "99ns", "100ns"},
    {"i2c.sda-hold", "ssd1306", START "scl=1 2us scl=0 %s sda=1", "299ns", "300ns"},
    {"i2c.start-setup", "ssd1306", START "sda=1 2us scl=1 %s sda=0", "599ns", "600ns"},
    {"i2c.start-hold", "ssd1306", I2C "sda=0 %s scl=0", "599ns", "600ns"},
    {"i2c.stop-setup", "ssd1306", START "scl=1 %s sda=1", "599ns", "600ns"},
    {"i2c.bus-free", "ssd1306", START "scl=1 2us sda=1 %s sda=0", "1299ns", "1300ns"},
    {"i2c.address", "ssd1306", I2C "i:%s00AF", "3D", "3C"},
    {"i2c.control", "ssd1306", I2C "i:3C%sAF", "01", "00"},
    {"i2c.control", "ssd1306", I2C "i:3C%sAF", "E0", "C0"},
    {"i2c.cut-byte", "ssd1306", START "%s 2us scl=1 2us sda=1", "b:0", ""},
    {"i2c.stuck", "ssd1306", I2C "c:AF scl=0 %s", "35.001ms", "35ms"},
    {"i2c.stuck", "ssd1306", I2C "c:AF 1ms sda=0 %s", "35.001ms", "35ms"},
    {"i2c.read", "ssd1309", START "b:0111100%s0 b:111111111", "1", "0"},
    {"i2c.unusual-address", "ssd1306", "guessed " START "b:011110%s01 b:000000001 b:101011111", "1",
     "0"},
    {"i2c.no-ack", "ssd1306", "acks " START "b:011110000 b:000000000 b:10101111%s", "1", "0"},
    {"bus.in-reset", "ssd1306", I2C "reset=0 1ms i:%s00", "3C", "68"},

    {"dcs.never-lit", "st7789", "c:11 5ms c:%s", "28", "29"},
    {"dcs.never-lit", "st7789", "c:29 c:%s", "10", "11"},
    {"dcs.depth", "st7789", EIGHT_BY_EIGHT "d:00*%s", "128", "192"},
    {"dcs.depth", "st7789", "c:2A d:0000%s c:2B d:00000000 c:2C d:00*128", "003F", "0040"},
    {"dcs.depth", "st7789", "c:3A d:%s" EIGHT_BY_EIGHT "d:00*128", "00", "66"},
    {"dcs.depth", "ili9488", "c:3A d:55" EIGHT_BY_EIGHT "d:00*%s", "128", "192"},
    {"dcs.colmod", "st7735", "c:3A d:%s", "07", "03"},
    {"dcs.colmod", "st7789", "c:3A d:%s", "04", "07"},
    {"dcs.colmod", "ili9341", "c:3A d:%s", "53", "55"},
    {"dcs.colmod", "gc9a01", "c:3A d:%s", "77", "33"},
    {"dcs.colmod", "st7796", "c:3A d:%s", "33", "77"},
    {"dcs.colmod", "ili9488", "c:3A d:%s", "55", "66"},
    {"dcs.colmod", "st7735", "c:3A d:05 c:2C d:00*%s", "61440", "40960"},
    {"dcs.offset", "st7735-128", LIT "c:2A d:00020081 c:2B d:%s c:2C d:0000*16384", "00020081",
     "00010080"},
    {"dcs.colour-order", "st7735-red", LIT "c:36 d:%s c:2C d:F800", "00", "08"},
    {"dcs.colour-order", "st7735-red", LIT "c:2C d:%s", "F81E", "F81F"},
    {"dcs.inversion", "st7789", LIT "c:2C d:0000 c:%s", "20", "21"},
    {"dcs.inversion", "ili9341", LIT "c:2C d:0000 c:%s", "21", "20"},
    {"dcs.mirrored", "ili9341", LIT "c:36 d:%s c:2C d:0000", "08", "48"},
    {"dcs.byte-order", "st7789", LIT "c:2C d:%s", "00F8", "F800"},
    {"dcs.early-rs", "st7789", "c:%s cs=0 rs=1 1us" SEVEN_BITS "rs=0 1us sck=1", "36", "29"},
    {"dcs.command-wait", "st7789", "reset=0 1ms reset=1 %s c:00", "4.99ms", "5ms"},
    {"dcs.command-wait", "st7789", "c:01 %s c:00", "4.99ms", "5ms"},
    {"dcs.command-wait", "ili9341", "c:11 %s c:00", "4.99ms", "5ms"},
    {"dcs.command-wait", "st7796", "c:11 120ms c:10 %s c:00", "4.99ms", "5ms"},
    {"dcs.sleep-wait", "gc9a01", "reset=0 1ms reset=1 %s c:11", "119.99ms", "120ms"},
    {"dcs.sleep-wait", "st7789", "c:11 %s c:10", "119.99ms", "120ms"},
    {"dcs.sleep-wait", "ili9341", "c:11 120ms c:10 %s c:11", "119.99ms", "120ms"},
    {"dcs.sleep-wait", "st7789", "c:01 %s c:11", "119.99ms", "120ms"},
    {"dcs.sleep-wait", "st7789", "c:%s 120ms c:01 5ms c:11", "00", "11"},
    {"dcs.sleep-wait", "ili9341", "c:%s 120ms c:01 5ms c:11", "11", "00"},
    {"dcs.sleep-wait", "st7735", "c:01 %s c:00", "119.99ms", "120ms"},
    {"dcs.sleep-wait", "st7735", "c:11 %s c:00", "119.99ms", "120ms"},
    {"dcs.sleep-wait", "st7735", "c:11 120ms c:10 %s c:00", "119.99ms", "120ms"},
    {"dcs.reset-pulse", "st7789", "reset=0 %s reset=1 5ms c:00", "9.999us", "10us"},
    {"dcs.reset-ignored", "st7789", "reset=0 %s reset=1 5ms c:00", "4.999us", "5us"},
    {"dcs.reset-ignored", "st7789", "reset=0 4us reset=1 1ms %s 5ms c:00", "",
     "reset=0 10us reset=1"},
    {"dcs.window", "st7789", "c:2A d:0005%s c:2C d:000000", "0004", "0005"},
    {"dcs.window-end", "st7789", "c:2B d:0000%s c:2C d:000000", "0140", "013F"},
    {"dcs.window-end", "st7789", "c:36 d:%s c:2C d:000000", "60", "00"},
    {"memory.outside", "st7789", "c:2A d:%s00F0 c:2C d:000000", "00F0", "00EF"},
    {"dcs.scroll", "st7789", "c:33 d:00100120%s", "000F", "0010"},
    {"dcs.scroll", "st7789", "c:33 d:001001200010 c:37 d:%s", "000F", "0010"},
    {"dcs.scroll", "st7789", "c:33 d:001001200010 c:37 d:%s", "0130", "012F"},
    {"dcs.no-cs", "st7789", "%s 1ms s:11", "sck=0", "sck=1"},
    {"dcs.no-cs", "st7789", "%s:11", "s", "c"},
    {"dcs.read-clock", "st7789", "cs=0 1us s:0A %s s:00", "6.7MHz", "6.66MHz"},
    {"dcs.vendor-init", "gc9a01", "c:FEEF84858687888A8B%s" LIT "c:2C d:0000", "", "8C"},
    {"dcs.parameters", "st7789", "c:37 d:%s c:00", "00", "0000"},
    {"dcs.parameters", "st7789", "c:36 d:%s", "0000", "00"},
    {"dcs.rs-stuck", "st7789", "c:3A36%s", "2A", "00"},
    {"dcs.rs-stuck", "st7789", "c:3A362A2B2C %s:00", "c", "d"},
    {"dcs.unknown", "st7735", "c:%s", "3C", "2C"},
    {"dcs.unknown", "gc9a01", "c:%s", "01", "62"},
    {"st7735.clock", "st7735", "%s c:00", "15.16MHz", "15.15MHz"},
    {"st7789.clock", "st7789", "%s c:00", "62.6MHz", "62.5MHz"},
    {"ili9341.clock", "ili9341", "%s c:00", "10.01MHz", "10MHz"},
    {"gc9a01.clock", "gc9a01", "%s c:00", "100.1MHz", "100MHz"},
    {"st7796.clock", "st7796", "%s c:00", "15.16MHz", "15.15MHz"},
    {"st7735.overclock", "st7735", "%s c:00", "27.01MHz", "27MHz"},
    {"ili9341.overclock", "ili9341", "%s c:00", "80MHz", "62.5MHz"},
};

static const struct {
    const char *name, *script;
} timings[] = {
    {"clock-high", "sck=1 %s sck=0"},
    {"clock-low", "sck=1 1us sck=0 %s sck=1"},
    {"data-setup", "mosi=1 %s sck=1"},
    {"data-hold", "sck=1 %s mosi=1"},
    {"rs-setup", SEVEN_BITS "rs=1 %s sck=1"},
    {"rs-hold", SEVEN_BITS "sck=1 %s rs=1"},
    {"cs-setup", "cs=1 1us cs=0 %s sck=1"},
    {"cs-hold", SEVEN_BITS "sck=1 %s cs=1"},
    {"cs-pulse", "cs=1 %s cs=0"},
    {"reset-pulse", "reset=0 %s reset=1"},
};

/* The limits of those, in nanoseconds, as in docs/rules.md and in the datasheets. 0 is none. */
static const struct {
    const char *name;
    int ns[VP_COUNT(timings)];
} timed_chips[] = {
    {"s65", {15, 15, 10, 10, 10, 10, 10, 10, 20, 1000}},
    {"sed1565", {75, 75, 50, 50, 50, 100, 100, 100, 100, 1000}},
    {"st7565", {120, 120, 50, 50, 50, 50, 50, 150, 0, 500}},
    {"st7567", {25, 25, 20, 10, 20, 10, 20, 40, 0, 1000}},
    {"uc1701", {15, 15, 12, 0, 0, 0, 5, 5, 0, 3000}},
    {"pcd8544", {100, 100, 100, 100, 100, 100, 60, 100, 100, 100}},
    {"ssd1306", {20, 20, 15, 15, 15, 15, 20, 10, 0, 3000}},
    {"ssd1309", {50, 50, 15, 15, 15, 15, 20, 50, 0, 3000}},
    {"sh1106", {100, 100, 100, 100, 150, 150, 120, 60, 0, 5000}},
    {"st7735", {15, 15, 10, 10, 10, 10, 45, 45, 40}},
    {"st7789", {7, 7, 7, 7, 10, 10, 15, 15, 40}},
    {"ili9341", {40, 40, 30, 30, 10, 10, 40, 40}},
    {"gc9a01", {5, 5, 5, 5, 10, 10, 20, 40}},
    {"st7796", {15, 15, 10, 10, 10, 10, 15, 15, 40}},
    {"ili9488", {0}},
};

static bool fires(const char *id, const char *module, const char *script, const char *filling,
                  vp_time resolution_ps)
{
    rig_power_on(module);
    vp_panel_set_resolution(rig.panel, resolution_ps);
    const char *hole = strstr(script, "%s");
    drive("%.*s%s%s", (int)(hole - script), script, filling, hole + 2);
    vp_panel_finish(rig.panel);
    assert_int_equal(fired(id) > 0, strstr(rig.findings, id) != NULL);
    return fired(id) > 0;
}

static void check_case(const rule_case *test, vp_time resolution_ps)
{
    if (!fires(test->id, test->module, test->script, test->fires, resolution_ps))
        fail_msg("%s did not fire on %s", test->id, test->fires);
    if (fires(test->id, test->module, test->script, test->misses, resolution_ps))
        fail_msg("%s fired on %s", test->id, test->misses);
}

TEST(each_rule_fires_and_just_misses)
{
    for (size_t i = 0; i < VP_COUNT(cases); i++)
        check_case(&cases[i], 0);
}

TEST(each_bit_timing_fires_and_just_misses_on_each_module_and_allows_for_sampling)
{
    const vp_module *module = NULL;
    for (size_t m = 0; (module = usual_module_at(m)); m++) {
        const char *name = vp_module_describe(module)->name;
        size_t chip = VP_COUNT(timed_chips) - 1;
        while (chip && strcmp(name, timed_chips[chip].name) != 0)
            chip--;
        for (size_t i = 0; i < 2 * VP_COUNT(timings); i++) {
            int resolution_ns = i % 2 ? 4 : 0;
            int limit_ns = timed_chips[chip].ns[i / 2] - resolution_ns;
            char id[40];
            char too_short[20];
            char enough[20];
            snprintf(id, sizeof id, "%s.%s", timed_chips[chip].name, timings[i / 2].name);
            snprintf(too_short, sizeof too_short, "%dps", 1000 * limit_ns - 1);
            snprintf(enough, sizeof enough, "%dns", limit_ns);
            if (limit_ns <= 0 || (!strcmp(name, "lph88") && strstr(id, ".rs-")))
                assert_false(fires(id, name, timings[i / 2].script, "0", 0));
            else
                check_case(&(rule_case){id, name, timings[i / 2].script, too_short, enough},
                           VP_NS(resolution_ns));
        }
    }
}

TEST(waits_and_the_clock_rate_allow_for_sampling_too)
{
    check_case(&(rule_case){"ls020.settle", "ls020", LS020_2 "%s c:EF90", "5.39ms", "5.41ms"},
               VP_US(100));
    check_case(&(rule_case){"ls020.settle", "ls020", LS020_2 "%s c:EF90", "9.61ms", "9.59ms"},
               VP_US(100));
    check_case(&(rule_case){"sed1565.clock", "sed1565", "%s c:E3", "5.4MHz", "5.3MHz"}, VP_NS(100));
}

TEST(beyond_a_tfts_clock_limit_only_the_clock_is_reported_and_only_once)
{
    rig_ready("ili9341");
    drive("40MHz c:2C d:A55A*100 cs=0 1ns s:55 cs=1 c:00");
    assert_string_equal(
        rig.findings,
        "note ili9341.clock: the clock runs at 40 MHz; the module takes at most 10 MHz\n");
    drive("80MHz c:00 c:00");
    assert_int_equal(status().notes, 1);
    assert_int_equal(status().warnings, 1);
}

/* Only a simulator can see the rules of these two families broken: tests/e2e/test_firmware.py has
 * them. */
static bool is_about_the_sender(const char *id)
{
    return vp_after_prefix(id, "spi.") || vp_after_prefix(id, "firmware.");
}

TEST(no_rule_lacks_a_case_or_its_evidence)
{
    const vp_rule *rule = NULL;
    for (size_t r = 0; (rule = vp_rule_at(r)); r++) {
        bool has_case = is_about_the_sender(rule->id);
        for (size_t i = 0; i < VP_COUNT(cases); i++)
            has_case = has_case || !strcmp(rule->id, cases[i].id);
        for (size_t i = 0; i < VP_COUNT(timings); i++)
            has_case = has_case || !strcmp(strchr(rule->id, '.') + 1, timings[i].name);
        if (!has_case)
            fail_msg("%s has no case", rule->id);
        assert_true(rule->evidence[0] == '[' && strchr("MDFA", rule->evidence[1]));
        for (size_t earlier = 0; earlier < r; earlier++)
            assert_string_not_equal(vp_rule_at(earlier)->id, rule->id);
    }
}

TEST(a_flood_is_counted_and_not_repeated)
{
    rig_ready("ls020");
    drive("c:0884098F d:0000*5000");
    assert_int_equal(rig.finding_count, 1);
    assert_int_equal(fired("memory.outside"), 5000);
    assert_int_equal(status().warnings, 5000);

    rig_ready("ls020");
    for (int i = 0; i < 40; i++)
        drive("c:%02X00", 0x50 + i / 2);
    assert_int_equal(rig.finding_count, 8);
    assert_int_equal(status().notes, 40);
}

TEST(limits_and_severities_can_be_changed)
{
    rig_ready("l2f50");
    assert_int_equal(vp_panel_set(rig.panel, "S65.Clock", "24MHz"), VP_OK);
    assert_int_equal(vp_panel_set_severity(rig.panel, "l2f50.low-byte", VP_OFF), VP_OK);
    assert_int_equal(vp_panel_set_severity(rig.panel, "s65.clock", VP_ERROR), VP_OK);
    drive("24MHz c:A601");
    assert_string_equal(rig.findings, "");
    drive("25MHz c:A600");
    assert_string_equal(
        rig.findings,
        "error s65.clock: the clock runs at 25 MHz; the module takes at most 24 MHz\n");

    assert_int_equal(vp_panel_set(rig.panel, "ls020.settle", "1ms..2ms"), VP_UNKNOWN_NAME);
    assert_int_equal(vp_panel_set(rig.panel, "s65.clock", "5ms"), VP_BAD_VALUE);
    assert_int_equal(vp_panel_set(rig.panel, "bus.in-reset", "5ms"), VP_BAD_VALUE);
    assert_int_equal(vp_panel_set_severity(rig.panel, "nothing", VP_OFF), VP_UNKNOWN_NAME);
    assert_int_equal(vp_panel_set_severity(rig.panel, "s65.clock", (vp_severity)7), VP_BAD_VALUE);
}

TEST(a_sender_can_raise_a_rule)
{
    rig_ready("ls020");
    assert_int_equal(vp_panel_report(rig.panel, "spi.collision", "100 %s"), VP_OK);
    assert_string_equal(rig.findings, "error spi.collision: 100 %s\n");
    assert_int_equal(vp_panel_report(rig.panel, "nothing", ""), VP_UNKNOWN_NAME);
}

TEST(a_rule_that_is_off_is_counted_but_not_reported)
{
    rig_ready("l2f50");
    vp_panel_set_severity(rig.panel, "l2f50.low-byte", VP_OFF);
    vp_panel_set_severity(rig.panel, "s65.clock", VP_OFF);
    drive("c:A601 c:A601 24MHz c:A600");
    assert_int_equal(fired("l2f50.low-byte"), 2);
    assert_int_equal(fired("s65.clock"), 2);
    assert_string_equal(rig.findings, "");
    assert_int_equal(status().warnings, 0);
}

RUN_TESTS(T(each_rule_fires_and_just_misses),
          T(each_bit_timing_fires_and_just_misses_on_each_module_and_allows_for_sampling),
          T(waits_and_the_clock_rate_allow_for_sampling_too),
          T(beyond_a_tfts_clock_limit_only_the_clock_is_reported_and_only_once),
          T(no_rule_lacks_a_case_or_its_evidence), T(a_flood_is_counted_and_not_repeated),
          T(limits_and_severities_can_be_changed), T(a_sender_can_raise_a_rule),
          T(a_rule_that_is_off_is_counted_but_not_reported))
