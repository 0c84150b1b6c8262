/* What the user has said about an input, and how the command wants it read. Zero is "not said". */
#ifndef VP_SOURCE_OPTIONS_H
#define VP_SOURCE_OPTIONS_H

#include "frontend/base/hardware/hardware.h"
#include "frontend/base/hardware/keypad.h"
#include "frontend/base/hardware/stimulus.h"
#include "frontend/base/source/host.h"

typedef enum vp_readback {
    VP_READBACK_AUTO,
    VP_READBACK_YES,
    VP_READBACK_NO
} vp_readback;

typedef struct vp_capture_options {
    uint64_t sample_hz;
    uint64_t usual_sample_hz; /* from vpanel.ini, for a capture that states no rate */
    unsigned sample_bytes;
    vp_time filter_ps;
    vp_readback readback;
} vp_capture_options;

typedef struct vp_firmware_options {
    const char *board, *mcu, *eeprom;
    uint32_t cpu_hz;
    uint16_t gdb_port;
    vp_schedule schedule; /* of --input */
    vp_key_bindings keys;
    vp_keypad *keypad;  /* the state of `keys`; NULL with no window */
    const char *needed; /* an option on the command line that suits only firmware, or NULL */
} vp_firmware_options;

typedef struct vp_source_options {
    const vp_host *host;
    const struct vp_format *format;
    vp_hardware stated;
    vp_setup setup;
    const vp_module *peer; /* of the input that this one is compared with; it beats a guess */
    const char *prefix;    /* of the lines of a trace */
    vp_port_options port;
    vp_capture_options capture;
    vp_firmware_options firmware;
    bool has_until;
    vp_time until_ps;
    const struct vp_defaults *defaults; /* from vpanel.ini; may be NULL */

    bool live;       /* somebody is watching: do not hold traffic back while a pipe is idle */
    bool endless;    /* firmware may run for ever */
    bool bytes_only; /* no module is needed */
    bool compared;   /* with another input, which the options for firmware may be meant for */
    bool hides_progress;
    bool folds_notes; /* findings that are notes are not printed */
} vp_source_options;

#endif
