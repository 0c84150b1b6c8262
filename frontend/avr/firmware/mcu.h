/* A simavr MCU with firmware in it, made fit to run inside another program: it does not print,
 * sleep, or let stray firmware reach outside its memory. */
#ifndef VP_MCU_H
#define VP_MCU_H

#include "frontend/avr/firmware/image.h"

/* What simavr does not say about some cores. An address of 0 is a register that they lack. */
typedef struct vp_family {
    const char *cores;
    struct {
        avr_io_addr_t address;
        uint8_t se, sm[3]; /* masks */
    } sleep;
    avr_io_addr_t acsr, spmcsr, prr, pllcsr, usbcon;
    avr_io_addr_t sre;     /* the register with that bit */
    bool wdp_is_unguarded; /* the watchdog's time-out changes without the timed sequence */
} vp_family;

typedef struct vp_mcu {
    avr_t *avr;
    vp_source *source;
    vp_stacks *stacks;
    const vp_family *family;
    uint16_t ramend;         /* without external memory */
    avr_cycle_count_t until; /* of the present vp_mcu_run() */
    bool asleep;
    avr_cycle_count_t asleep_since;
    struct vp_sleep *sleep;
    struct vp_watchdog *watchdog;
    struct vp_unmodelled *unmodelled;
    struct vp_watch *watch;
    char console[256];        /* the line being printed */
    char crash[160];          /* why it crashed; empty until then */
    char restart[120];        /* why it has just started over; for the caller to empty */
    vp_origin trouble_origin; /* of either */
    avr_flashaddr_t start_up_pc;
} vp_mcu;

/* Always to be stopped, even if it fails. Stopping leaves its status in the source. */
bool vp_mcu_start(vp_mcu *mcu, vp_source *source, const vp_image *image, vp_stacks *stacks);
void vp_mcu_stop(vp_mcu *mcu);

/* Runs for a millisecond, or until the MCU stops or starts over. */
void vp_mcu_run(vp_mcu *mcu);

/* Emits the line being printed, although it has not ended. */
void vp_mcu_flush_console(vp_mcu *mcu);

/* Whether nothing can ever happen again: asleep or in an empty loop, with no timer running. */
bool vp_mcu_is_done(const vp_mcu *mcu);

void vp_mcu_watch_for_restarts(vp_mcu *mcu);

/* Calls a function of simavr's that would print on standard output. */
void vp_mcu_call_quietly(vp_mcu *mcu, int (*function)(avr_t *avr));

/* Opens simavr's debugger, on the loopback interface only, and halts the MCU. */
bool vp_mcu_await_debugger(vp_mcu *mcu, uint16_t port);

/* The rest is for the files that make up the MCU. */

/* cores.c: sets `avr` and `family`, or fails with a message. */
bool vp_mcu_make_core(vp_mcu *mcu, const char *wanted);

/* restart.c */
void vp_mcu_take_over_watchdog(vp_mcu *mcu);
bool vp_mcu_watchdog_will_reset(const vp_mcu *mcu);
void vp_mcu_reset_if_due(vp_mcu *mcu);

/* sleep.c */
void vp_mcu_reset_sleep(vp_mcu *mcu); /* at the start, and after every reset */
void vp_mcu_halt(vp_mcu *mcu);        /* when simavr gives up, as at a SLEEP with interrupts off */
void vp_mcu_wake(vp_mcu *mcu);
const char *vp_mcu_sleep_mode(const vp_mcu *mcu);
bool vp_mcu_has_clock(const vp_mcu *mcu, const avr_io_t *io);

/* unmodelled.c */
struct avr_timer_t;
bool vp_timer_wants_interrupts(avr_t *avr, struct avr_timer_t *timer);
void vp_mcu_watch_unmodelled(vp_mcu *mcu);
void vp_mcu_note_unmodelled_modes(vp_mcu *mcu); /* now and then: a mode takes several writes */
void vp_mcu_note_other_devices(vp_mcu *mcu, const vp_panel *on_i2c); /* which may be NULL */
/* The unmodelled hardware that the firmware has used and would wait for in vain: that which owns
 * the `polled` register or, for 0, any. NULL if there is none. */
const char *vp_mcu_unmodelled_wait(const vp_mcu *mcu, avr_io_addr_t polled);

/* status.c */
void vp_mcu_start_status(vp_mcu *mcu);
void vp_mcu_update_status(vp_mcu *mcu, avr_cycle_count_t cycles); /* after running for so many */
void vp_mcu_end_status(vp_mcu *mcu);

#endif
