/* Why a picture is wrong: the kind of fault, its place, and the facts that it rests on. */
#ifndef VP_CAUSE_H
#define VP_CAUSE_H

#include "emu/base/util.h"
#include "vpanel.h"

/* A place in the traffic. */
typedef struct vp_mark {
    vp_time time_ps;
    vp_origin origin;
} vp_mark;

/* What must be known of the hardware to judge its traffic. A set has the bit 1 << fact for each. */
typedef enum vp_fact {
    VP_FACT_SCK, /* which signal is this pin; in a set, these are the VP_PIN_ bits */
    VP_FACT_MOSI,
    VP_FACT_CS,
    VP_FACT_RS,
    VP_FACT_RESET,
    VP_FACT_BACKLIGHT,
    VP_FACT_DISPLAY, /* that there is one on the bus */
    VP_FACT_CHIP,    /* which one of its family */
    VP_FACT_GLASS,   /* its size, and which segments and commons it is on */
    VP_FACT_COLOUR_ORDER,
    VP_FACT_INVERSION,
    VP_FACT_MIRRORING,
    VP_FACT_DRIVE, /* the voltage that the glass needs */
    VP_FACT_BUS,
    VP_FACT_ADDRESS, /* on I2C */
    VP_FACT_START,   /* the module's state when the input begins */
    VP_FACT_MEMORY,  /* what its memory then holds */
    VP_FACT_COUNT
} vp_fact;

#define VP_FACT(name) (1U << VP_FACT_##name)
#define VP_FACTS_OF_THE_GLASS                                                           \
    (VP_FACT(GLASS) | VP_FACT(COLOUR_ORDER) | VP_FACT(INVERSION) | VP_FACT(MIRRORING) | \
     VP_FACT(DRIVE))

/* In the order of their rank: each may bring about those after it. */
typedef enum vp_cause_kind {
    VP_NO_CAUSE,

    /* These come before the chip, and only the frontend can see them. */
    VP_CAUSE_WIRING,
    VP_CAUSE_LOST_TRAFFIC,
    VP_CAUSE_SPI_MODE,
    VP_CAUSE_LOST_END, /* the recording has a gap after its last traffic */
    VP_CAUSE_DRIVER,

    VP_CAUSE_SILENCE,
    VP_CAUSE_IN_RESET,
    VP_CAUSE_NO_NEW_INIT,
    VP_CAUSE_LOST_BITS,
    VP_CAUSE_RS_STUCK,
    VP_CAUSE_AS_COMMANDS, /* parameters or pixels */
    VP_CAUSE_INIT_CUT_SHORT,
    VP_CAUSE_CHIP,  /* its registers, or its init */
    VP_CAUSE_WRITE, /* one that does not suit its window */
    VP_CAUSE_UNWRITTEN,
    VP_CAUSE_DRAWN_BLANK,
    VP_CAUSE_BACKLIGHT,
    VP_CAUSE_KINDS,
    VP_OUTSIDE_CAUSES = VP_CAUSE_SILENCE
} vp_cause_kind;

#define VP_NOWHERE ((vp_mark){VP_NEVER})

typedef struct vp_cause {
    vp_cause_kind kind;
    vp_mark at; /* VP_NOWHERE if it has no one place, or that is not known */
    vp_diagnosis words;
    unsigned facts;
    const vp_rule *rule; /* that it breaks, if nothing else reports it; else NULL */
    bool awaits_traffic; /* the panel only lacks more, as against having got the wrong traffic */
} vp_cause;

#endif
