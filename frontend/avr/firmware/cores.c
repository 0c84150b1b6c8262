/* Which of simavr's cores runs an MCU, and what simavr does not say about them. The addresses are
 * those of avr-libc's headers. */
#include <string.h>

#include "emu/base/text.h"
#include "frontend/avr/core/io.h"
#include "frontend/avr/firmware/mcu.h"
#include "frontend/base/alloc.h"
#include "frontend/base/escape.h"
#include "frontend/base/suggest.h"

extern avr_kind_t *avr_kind[]; /* simavr's list of cores, which no installed header declares */

#define WITH_SMCR .sleep = {0x53, 0x01, {0x02, 0x04, 0x08}}, .acsr = 0x50, .spmcsr = 0x57
#define WITH_MCUCR(se, ...) .sleep = {0x55, se, {__VA_ARGS__}}, .acsr = 0x28

static const vp_family families[] = {
    {"atmega48 atmega88 atmega168 atmega328 atmega328p atmega328pb atmega164 atmega324 atmega324a "
     "atmega644 atmega1284 atmega169p atmega128rfa1 atmega128rfr2",
     WITH_SMCR, .prr = 0x64},
    {"atmega1280 atmega1281 atmega2560 atmega2561", WITH_SMCR, .prr = 0x64, .sre = 0x74},
    {"atmega32u4 at90usb162", WITH_SMCR, .prr = 0x64, .pllcsr = 0x49, .usbcon = 0xD8},
    {"atmega64 atmega128", WITH_MCUCR(0x20, 0x08, 0x10, 0x04), .spmcsr = 0x68, .sre = 0x55},
    {"atmega8", WITH_MCUCR(0x80, 0x10, 0x20, 0x40), .spmcsr = 0x57},
    {"atmega16", WITH_MCUCR(0x40, 0x10, 0x20, 0x80), .spmcsr = 0x57, .wdp_is_unguarded = true},
    {"atmega32", WITH_MCUCR(0x80, 0x10, 0x20, 0x40), .spmcsr = 0x57, .wdp_is_unguarded = true},
    {"attiny13", WITH_MCUCR(0x20, 0x08, 0x10), .spmcsr = 0x57},
    {"attiny24 attiny44 attiny84", WITH_MCUCR(0x20, 0x08, 0x10), .spmcsr = 0x57, .prr = 0x20,
     .wdp_is_unguarded = true},
    {"attiny25 attiny45 attiny85", WITH_MCUCR(0x20, 0x08, 0x10), .spmcsr = 0x57, .prr = 0x40,
     .pllcsr = 0x47, .wdp_is_unguarded = true},
    /* Either of their two mode bits stops all clocks. */
    {"attiny2313 attiny2313a attiny4313", WITH_MCUCR(0x20, 0, 0x50), .spmcsr = 0x57},
};

/* MCUs whose registers and vector numbers are those of a core. The ATmega162 has no such core. */
typedef struct stand_in {
    const char *mcu, *core;
    uint32_t flashend;
    uint16_t ramend, e2end;
    uint8_t vector_size;
} stand_in;

static const stand_in stand_ins[] = {
    {"atmega64", "atmega128", 0xFFFF, 0x10FF, 0x7FF, 4},
    {"atmega640", "atmega1280", 0xFFFF, 0x21FF, 0xFFF, 4},
    {"atmega2561", "atmega2560", 0x3FFFF, 0x21FF, 0xFFF, 4},
    {"atmega8535", "atmega16", 0x1FFF, 0x25F, 0x1FF, 2},
};

/* simavr 1.6 crashes while it sets this core up. */
#define BROKEN_CORE "atmega16m1"

static const vp_family *family_of(const avr_t *avr)
{
    static const vp_family unknown = {""};
    for (size_t i = 0; i < VP_COUNT(families); i++) {
        if (vp_core_is(avr, families[i].cores))
            return &families[i];
    }
    return &unknown;
}

/* Whether it is `name` with a letter for the grade, as in atmega128a. */
static bool is_grade_of(const char *wanted, const char *name)
{
    const char *grade = vp_after_prefix(wanted, name);
    return grade && grade[0] && !grade[1] && strchr("alv", vp_lower(grade[0]));
}

/* A slip of the finger keeps the part number. An ATmega162 is no misspelt ATmega16. */
static bool could_be_meant(const char *wanted, const char *name)
{
    static const char digits[] = "0123456789";
    const char *number = name + strcspn(name, digits);
    const char *rest = vp_after_prefix(wanted + strcspn(wanted, digits), number);
    return rest && !strpbrk(rest, digits) && !vp_after_prefix(wanted, "atx");
}

static const char *find_core(const char *wanted, vp_suggestion *suggestion)
{
    const char *relative = NULL;
    for (avr_kind_t **kind = avr_kind; *kind; kind++) {
        for (size_t i = 0; i < VP_COUNT((*kind)->names) && (*kind)->names[i]; i++) {
            const char *name = (*kind)->names[i];
            if (vp_same_name(wanted, name))
                return name;
            if (is_grade_of(wanted, name))
                relative = name;
            if (could_be_meant(wanted, name))
                vp_suggest(suggestion, name);
        }
    }
    return relative;
}

static avr_t *make_stand_in(vp_source *source, const char *wanted)
{
    for (const stand_in *it = stand_ins; it < stand_ins + VP_COUNT(stand_ins); it++) {
        if (!vp_same_name(wanted, it->mcu) && !is_grade_of(wanted, it->mcu))
            continue;
        avr_t *avr = vp_must_have(avr_make_mcu_by_name(it->core));
        avr->flashend = it->flashend;
        avr->ramend = it->ramend;
        avr->e2end = it->e2end;
        avr->vector_size = it->vector_size;
        vp_source_remark(source, VP_NOTE, 0,
                         "simavr has no %s, so it runs on the core of the %s, which has the same "
                         "registers and interrupts",
                         it->mcu, it->core);
        return avr;
    }
    return NULL;
}

bool vp_mcu_make_core(vp_mcu *mcu, const char *wanted)
{
    vp_suggestion suggestion = {.typed = wanted};
    const char *core = find_core(wanted, &suggestion);
    if (core && vp_same_name(core, BROKEN_CORE))
        return vp_source_fail(mcu->source, 0, "cannot run an %s: simavr's core for it crashes",
                              core);
    mcu->avr = core ? vp_must_have(avr_make_mcu_by_name(core)) : make_stand_in(mcu->source, wanted);
    if (!mcu->avr) {
        return vp_source_fail(mcu->source, 0,
                              "simavr does not know the MCU %s, and vpanel knows no core with its "
                              "registers and interrupts (see 'simavr --list-cores')%s",
                              vp_quote(wanted).text, suggestion.hint);
    }
    mcu->family = family_of(mcu->avr);
    return true;
}
