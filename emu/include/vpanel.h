/* libvpanel: serial LCD modules, emulated from the pins to the glass.
 *
 * Make a panel, tell it what happens on the wire and when, and read back the picture and the
 * findings. The library does no I/O, has no global state and never reads a clock. A panel belongs
 * to one thread at a time.
 *
 * Structs that the library hands out by pointer may gain fields at their end. Structs that the
 * caller allocates keep their size: new fields come out of `reserved`. Enums may gain values.
 */
#ifndef VPANEL_H
#define VPANEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __GNUC__
#define VP_API __attribute__((visibility("default")))
#else
#define VP_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* Picoseconds since power-on. A time earlier than the panel's own means "right away". */
typedef int64_t vp_time;
#define VP_NS(n) ((vp_time)((n)*INT64_C(1000)))
#define VP_US(n) ((vp_time)((n)*INT64_C(1000000)))
#define VP_MS(n) ((vp_time)((n)*INT64_C(1000000000)))
#define VP_SECONDS(n) ((vp_time)((n)*INT64_C(1000000000000)))
#define VP_TIME_MAX VP_SECONDS(4000000) /* 46 days; time stands still there */
#define VP_NEVER INT64_C(-1)

/* The caller's own token for where traffic came from, such as a line number. It comes back in
 * findings, commands and pixels. 0 is "nowhere". */
typedef uint64_t vp_origin;

typedef struct vp_module vp_module; /* a kind of LCD module; constant */
typedef struct vp_panel vp_panel;   /* one emulated module */

VP_API const char *vp_version(void);

/* Modules */

typedef struct vp_module_info {
    const char *name; /* "ls020" */
    const char *description;
    int width, height;
    int bits_per_pixel;
    vp_time response_ps; /* how long the liquid crystal takes to follow; 0 if too fast to see */
} vp_module_info;

VP_API const vp_module *vp_module_at(size_t index);       /* NULL past the last */
VP_API const vp_module *vp_module_find(const char *name); /* any letter case; NULL if unknown */
VP_API const vp_module_info *vp_module_describe(const vp_module *module); /* NULL for NULL */

/* Rules and findings */

typedef enum vp_severity {
    VP_OFF,
    VP_NOTE,    /* undocumented, or not modelled */
    VP_WARNING, /* departs from the documents, or from an assumed limit */
    VP_ERROR    /* loses the picture on hardware */
} vp_severity;

typedef enum vp_limit_kind {
    VP_LIMIT_NONE,
    VP_LIMIT_TIME, /* picoseconds */
    VP_LIMIT_RATE  /* hertz */
} vp_limit_kind;

typedef struct vp_limits {
    vp_limit_kind kind;
    int64_t min, max; /* 0 where there is no bound */
} vp_limits;

typedef struct vp_rule {
    const char *id; /* "ls020.settle" */
    vp_severity severity;
    const char *summary;
    const char *evidence; /* opens with [M]easured, [D]atasheet, [F]irmware or [A]ssumed */
    const char *advice;
    vp_limits limits;
    bool varied;       /* up to eight different messages are reported, not just the first */
    unsigned premises; /* the library's own */
} vp_rule;

typedef struct vp_finding {
    const vp_rule *rule;
    vp_severity severity;
    vp_time time_ps;
    vp_origin origin;
    vp_time since_ps; /* where a measured wait began; else VP_NEVER */
    vp_origin since_origin;
    const char *message;
    const char *advice;
} vp_finding;

/* Every rule of every module, once each; NULL past the last. */
VP_API const vp_rule *vp_rule_at(size_t index);

/* Making and setting up a panel */

typedef enum vp_result {
    VP_OK,
    VP_UNKNOWN_NAME,
    VP_BAD_VALUE
} vp_result;

typedef enum vp_command_kind {
    VP_COMMAND_CONTROL, /* a command with its parameters */
    VP_COMMAND_PIXELS,  /* all pixels between two commands */
    VP_COMMAND_RESET,   /* the RESET pin fell or rose */
    VP_COMMAND_IGNORED  /* bytes that the controller threw away */
} vp_command_kind;

typedef struct vp_command {
    vp_command_kind kind;
    uint64_t number; /* counts from 1 */
    vp_time start_ps, end_ps;
    vp_time wait_ps;  /* the silence before it */
    vp_time pause_ps; /* the longest silence inside it */
    vp_origin origin;
    const char *code; /* its first bytes in hex: "4306" */
    const char *name;
    const char *meaning;
    uint64_t byte_count;
    uint64_t digest; /* of all its bytes */
} vp_command;

/* What a callback receives is valid only during the call, and it must not drive the panel. */
typedef void vp_finding_fn(void *user, const vp_finding *finding);
typedef void vp_command_fn(void *user, const vp_command *command);

/* A panel just powered on; NULL if `module` is NULL or memory ran out. */
VP_API vp_panel *vp_panel_new(const vp_module *module);
VP_API void vp_panel_free(vp_panel *panel);

/* After a setting such as "glass.size", this is the panel's own copy, valid while the panel is. */
VP_API const vp_module *vp_panel_module(const vp_panel *panel);

/* Snapshots: gives `to` the whole state of `from` but for the callbacks. False if their modules
 * differ. */
VP_API bool vp_panel_copy(vp_panel *to, const vp_panel *from);

VP_API void vp_panel_on_finding(vp_panel *panel, vp_finding_fn *callback, void *user);
VP_API void vp_panel_on_command(vp_panel *panel, vp_command_fn *callback, void *user);

/* Changes a rule's limits ("ls020.settle", "5ms..80ms") or a setting ("glass.refresh", "75Hz"). */
VP_API vp_result vp_panel_set(vp_panel *panel, const char *key, const char *value);
VP_API vp_result vp_panel_set_severity(vp_panel *panel, const char *rule_id, vp_severity severity);

/* For sampled input: a timing rule then fires only if broken by more than one sample period. */
VP_API void vp_panel_set_resolution(vp_panel *panel, vp_time sample_period_ps);

/* Jumps to the end state of the module's documented init. While RESET is low, the module stays in
 * reset instead. */
VP_API void vp_panel_assume_ready(vp_panel *panel);

/* Driving the bus. Edges, bytes and runs of bytes give the same state and the same findings. */

/* Bits of a set of levels. At power-on only RESET is high. */
enum {
    VP_PIN_SCK = 1 << 0,
    VP_PIN_MOSI = 1 << 1,
    VP_PIN_CS = 1 << 2,
    VP_PIN_RS = 1 << 3,
    VP_PIN_RESET = 1 << 4,
    VP_PIN_BACKLIGHT = 1 << 5,
    VP_BACKLIGHT_DRIVEN = 1 << 6, /* without it the backlight is simply on */
    VP_LEVELS_FOUND = 1 << 7,     /* the pins were found so, as a capture starts: no clock edge */
    VP_PIN_SCL = VP_PIN_SCK,      /* once "bus.wires" is set to "i2c"; both then start high */
    VP_PIN_SDA = VP_PIN_MOSI
};

/* The levels of all pins from `time_ps` on. They change together; then the clock is looked at. */
typedef struct vp_edge {
    vp_time time_ps;
    vp_origin origin;
    uint32_t levels;
} vp_edge;

typedef enum vp_transfer_kind {
    VP_TRANSFER_COMMAND,
    VP_TRANSFER_DATA
} vp_transfer_kind;

/* The origin of what follows. Edges carry their own. */
VP_API void vp_panel_set_origin(vp_panel *panel, vp_origin origin);

VP_API void vp_panel_pin(vp_panel *panel, vp_time time_ps, unsigned pin, bool high);
VP_API void vp_panel_edges(vp_panel *panel, const vp_edge *edges, size_t count);

/* Clocks bytes out, eight periods each, and returns the time at which they end. Handing that time
 * to the next call loses no fraction of a picosecond. A rate of 0 is 4 MHz. */
VP_API vp_time vp_panel_byte(vp_panel *panel, vp_time start_ps, uint32_t clock_hz, uint8_t byte);
VP_API vp_time vp_panel_bytes(vp_panel *panel, vp_time start_ps, uint32_t clock_hz,
                              const uint8_t *bytes, size_t count);

/* The same inside a CS frame with legal timing, with RS or a start byte as the module wants it.
 * On I2C it is one transfer with a control byte, and a rate of 0 is 400 kHz. */
VP_API vp_time vp_panel_transfer(vp_panel *panel, vp_time start_ps, uint32_t clock_hz,
                                 vp_transfer_kind kind, const uint8_t *bytes, size_t count);

/* One I2C transfer: START, the 7-bit address, the bytes, and STOP. Returns the time at which it
 * ends. If no module acknowledges the address, STOP follows at once. `acknowledged` may be NULL. */
VP_API vp_time vp_panel_i2c_write(vp_panel *panel, vp_time start_ps, uint32_t clock_hz,
                                  uint8_t address, const uint8_t *bytes, size_t count,
                                  bool *acknowledged);

/* On I2C: whether the module now pulls SDA low, to acknowledge or to answer a read. */
VP_API bool vp_panel_pulls_sda(const vp_panel *panel);

/* Whether the module is answering a read command. If so, `bits` gets what it puts out during the
 * next eight clocks, the first in the top bit. Clock any bytes out to move on; CS going high ends
 * the read. */
VP_API bool vp_panel_output(const vp_panel *panel, uint8_t *bits);

/* Lets time pass with the pins at rest. */
VP_API void vp_panel_advance(vp_panel *panel, vp_time time_ps);

/* Raises a rule that only the sender can see broken, such as "spi.collision". */
VP_API vp_result vp_panel_report(vp_panel *panel, const char *rule_id, const char *message);

/* Ends the input: reports what is left unfinished, and a glass that never lit. */
VP_API void vp_panel_finish(vp_panel *panel);

/* Looking at a panel. None of this changes it. */

typedef enum vp_view {
    VP_VIEW_GLASS,    /* what the glass shows once it has caught up with the memory */
    VP_VIEW_SCANNED,  /* each row as it was when last refreshed; needs "glass.scan" set "on" */
    VP_VIEW_MEMORY,   /* the memory behind the glass, even where the glass is blank */
    VP_VIEW_UNWRITTEN /* white where the memory behind the glass was never written, else black */
} vp_view;

/* Fills width x height pixels, row by row, each 0xRRGGBB. */
VP_API void vp_panel_picture(const vp_panel *panel, vp_view view, uint32_t *pixels);

typedef struct vp_pixel {
    uint32_t rgb;       /* on the glass */
    uint32_t value;     /* in memory */
    int column, row;    /* in memory */
    bool shown;         /* false where the glass shows a solid colour instead of the memory */
    vp_time written_ps; /* VP_NEVER while it holds power-on noise; the rest is then empty */
    vp_origin origin;
    uint64_t command_number;  /* of the pixels that it came with */
    const char *command_name; /* of the command before those; "" if there was none */
    uint64_t reserved[4];
} vp_pixel;

/* False outside the glass. */
VP_API bool vp_panel_pixel(const vp_panel *panel, int x, int y, vp_pixel *pixel);

typedef struct vp_point {
    int x, y;
} vp_point;

typedef struct vp_status {
    vp_time now_ps;
    const char *state; /* "on", "starting", "asleep", ... */
    bool lit;
    vp_time first_light_ps;           /* or VP_NEVER */
    uint64_t errors, warnings, notes; /* floods included */
    uint64_t bytes, commands, pixels, frames;
    vp_time fastest_frame_ps; /* or VP_NEVER */
    uint32_t clock_hz;        /* the fastest rate in use; 0 before the first byte */
    bool backlight_driven;
    double backlight_duty; /* 0 to 1 */
    double backlight_hz;   /* 0 while the pin is steady */
    double brightness;     /* 1 is nominal */
    double contrast;       /* 1 is nominal */
    /* Where the next pixels go, in glass coordinates; they may lie outside the glass. */
    vp_point window_start, window_end, pointer;
    uint64_t reserved[16];
} vp_status;

VP_API void vp_panel_status(const vp_panel *panel, vp_status *status);

/* How often a rule has fired, reported or not: a rule that is off still counts. */
VP_API uint64_t vp_panel_count(const vp_panel *panel, const char *rule_id);

typedef struct vp_diagnosis {
    bool blank; /* the glass shows no picture at all, as against a flawed one */
    char cause[240];
    char advice[240];
    uint64_t reserved[4];
} vp_diagnosis;

/* Why the glass is blank or shows unwritten memory; false if it does neither. */
VP_API bool vp_panel_diagnose(const vp_panel *panel, vp_diagnosis *diagnosis);

typedef struct vp_step {
    const char *name;
    vp_time reached_ps; /* or VP_NEVER */
    vp_time wait_ps;    /* the silence after it, where that matters; else VP_NEVER */
    vp_limits limits;   /* of that wait */
    bool wait_broken;
    uint64_t reserved[4];
} vp_step;

/* The steps of the module's init, as reached since the last reset; false past the last. */
VP_API bool vp_panel_step(const vp_panel *panel, size_t index, vp_step *step);

typedef struct vp_register {
    const char *name;
    char address[8]; /* "90.05", "R07", or "" */
    uint32_t value;
    char meaning[120];
    uint64_t reserved[4];
} vp_register;

/* False past the last. */
VP_API bool vp_panel_register(const vp_panel *panel, size_t index, vp_register *reg);

#ifdef __cplusplus
}
#endif

#endif
