/* A bench for unit tests: a panel, a bus that drives it from short scripts, and what it reported.
 *
 * A script is words with blanks between them:
 *   c:EF90  d:FFFF*3   a command or data transfer with legal timing
 *   s:AA55             bytes clocked out with no other pin touched
 *   07=0037            an LPH88 register write
 *   i:3C00AF           an I2C write: the address, then the bytes
 *   b:0110             I2C bits at 250 kHz, from SCL low to SCL low
 *   acks               from here on, SDA shows the slaves' answers too, as in a capture
 *   gap                the recording has a gap here
 *   guessed            nothing states the I2C address
 *   cs=1  sck=0 ...    a pin
 *   bus.wires=i2c      a setting
 *   7ms  13MHz         a wait; the clock from here on
 */
#ifndef VP_RIG_H
#define VP_RIG_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "emu/base/util.h"
#include "tests/unit/glasses.h"
#include "vpanel.h"

enum {
    WHITE = 0xFFFFFF,
    BLACK = 0x000000,
    RED = 0xFF0000,
    GREEN = 0x00FF00,
    BLUE = 0x0000FF,
    MAX_PIXELS = 320 * 480
};

/* The documented inits. The LS020's comes in parts so that tests can vary them. */
#define LS020_1 " c:FDFDFDFD "
#define LS020_2 " c:EF00EE041B04FEFEFEFEEF904A047F3FEE044306 "
#define LS020_3A " c:EF90098308000BAF0A00050006000700EF00EE0CEF900080EFB04902EF007F01 "
#define LS020_3 LS020_3A " c:E181E202E276E183 "
#define LS020_4 " c:8001EF900000 "
#define LS020_INIT LS020_1 "50ms" LS020_2 "7ms" LS020_3 "50ms" LS020_4
#define LPH88_INIT                                                                            \
    " 07=0000 10ms 02=0400 0C=0001 04=0000 0D=0616 0E=1010 03=000C 40ms 0E=2D1F 40ms 0D=0616" \
    " 100ms 05=0030 07=0005 07=0025 07=0027 07=0037 "
#define L2F50_INIT " c:BC00 d:2A00 c:CA00 d:4C000100530000000200B400B00002000000 c:9400 5ms c:AF00 "
#define SED1565_INIT " c:E2242F8124AF "

/* The one bench; a test that makes a new one drops the last. */
typedef struct bench {
    vp_panel *panel;
    vp_time now_ps;
    uint32_t hz;
    vp_origin words; /* each word of a script is an origin */
    size_t finding_count;
    vp_finding last_finding; /* its strings are not kept */
    char advice[400];        /* of that one */
    char findings[8192];     /* "severity id: message\n" for each */
    char commands[8192];     /* "code|name|meaning\n" for each */
} bench;

extern bench rig;

void rig_power_on(const char *module);

/* Powered on and through the documented init, with the logs emptied. */
void rig_ready(const char *module);

/* Each chip once, on its usual glass; NULL past the last. */
const vp_module *usual_module_at(size_t index);

const char *rig_init_of(const char *module);
int rig_teardown(void **state);

void drive(const char *format, ...) VP_PRINTF(1, 2);

/* Sends a TFT's CASET, RASET and RAMWR. */
void open_window(int x, int y, int width, int height);

uint32_t glass(int x, int y);
uint32_t reg(const char *name);
vp_status status(void);
uint64_t fired(const char *rule_id);
bool glass_is_all(uint32_t rgb);

/* The diagnosis; empty if there is none. */
const char *cause(void);

#define assert_near(value, wanted) assert_true((value) > (wanted)-1e-6 && (value) < (wanted) + 1e-6)
#define assert_contains(text, part) rig_assert_contains(text, part, __FILE__, __LINE__)
void rig_assert_contains(const char *text, const char *part, const char *file, int line);

/* A small seeded generator, so that every run tries the same cases. */
uint32_t random_below(uint64_t *seed, uint32_t bound);

#define TEST(name) static void name(void **cmocka_state __attribute__((unused)))
#define RUN_TESTS(...)                                            \
    int main(void)                                                \
    {                                                             \
        const struct CMUnitTest tests[] = {__VA_ARGS__};          \
        return cmocka_run_group_tests(tests, NULL, rig_teardown); \
    }
#define T cmocka_unit_test

#endif
