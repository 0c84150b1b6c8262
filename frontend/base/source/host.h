/* All that reading, detecting and checking need of the world. They use only libc themselves, and
 * open no file. The program's host is in frontend/host; tests/wasi has the smallest. */
#ifndef VP_HOST_H
#define VP_HOST_H

#include <stdio.h>

#include "frontend/base/alloc.h"
#include "frontend/base/error.h"
#include "frontend/base/picture.h"

struct vp_format;
struct vp_input;
struct vp_input_filter;

/* How to read an input that comes slowly. Zero is the default. */
typedef struct vp_port_options {
    uint32_t baud;       /* of a serial port; standard input is one only if this is given */
    bool waits_for_port; /* for ever, if it goes away */
    bool interrupt_ends_pipe, interrupt_ends_port; /* Ctrl-C ends the input, and not the program */
} vp_port_options;

#define VP_ZIP_SIGNATURE "PK\3\4"

enum {
    VP_ZIP_HEADER_BYTES = 30 /* of a member, from the signature to its name */
};

/* What an archive's directory says of a member. */
typedef struct vp_zip_entry {
    char *name;
    uint64_t number; /* in the directory */
    uint64_t header_offset, packed_size, size;
    uint32_t crc;
    unsigned method;
    bool is_encrypted;
} vp_zip_entry;

typedef VP_ARRAY(vp_zip_entry) vp_zip_entries;

/* Several members can be read side by side. Where one cannot be, `*problem` is set. */
typedef struct vp_unzip {
    bool (*list)(FILE *zip, vp_zip_entries *entries);
    void *(*open)(FILE *zip, const vp_zip_entry *entry, const char **problem);
    /* Fills the buffer unless the member ends. */
    size_t (*read)(void *member, uint8_t *buffer, size_t size, const char **problem);
    void (*close)(void *member);
} vp_unzip;

/* Blocks from a producer to a consumer, until one gives none or the other says false. */
typedef struct vp_pump {
    size_t (*fill)(void *self, char *block, size_t room);
    bool (*drain)(void *self, const char *block, size_t size);
    void *self;
} vp_pump;

typedef enum vp_ink {
    VP_INK_BOLD,
    VP_INK_RED,
    VP_INK_YELLOW,
    VP_INK_GREEN,
    VP_INK_CYAN
} vp_ink;

typedef struct vp_host {
    /* Ends in NULL. The first to recognise an input reads it. */
    const struct vp_format *const *formats;

    /* Fills in the input's `medium` from its `path`, which may be "-", or fails it. */
    bool (*open)(struct vp_input *input, const vp_port_options *options);

    /* Writes escaped text, in colour if a person is watching. */
    void (*print_inked)(FILE *out, vp_ink ink, const char *text);

    /* These may be NULL. `fraction` is negative where the end is unknown, and the progress is
     * cleared before anything is printed. */
    void (*show_progress)(double fraction, vp_time emulated_ps);
    void (*clear_progress)(void);
    void (*start_gunzip)(struct vp_input_filter *filter);
    FILE *(*open_temporary)(void); /* without it, what is held back stays in memory */

    /* For the formats of several files. `pump` may fill on another thread. */
    const vp_unzip *unzip;
    void (*pump)(const vp_pump *pump);
    FILE *(*open_file)(const char *path); /* to read; sets errno */

    /* For expected pictures and --png. A host without files leaves all four out. */
    bool (*exists)(const char *path);
    bool (*can_write_in)(const char *folder);
    bool (*read_picture)(vp_picture *picture, const char *path, vp_error *error);
    bool (*write_picture)(const vp_picture *picture, const char *path, vp_error *error);
} vp_host;

static inline void vp_host_clear_progress(const vp_host *host)
{
    if (host->clear_progress)
        host->clear_progress();
}

#endif
