/* A ZIP archive with an INI file that describes it, as sigrok and DSView write. */
#ifndef VP_ARCHIVE_H
#define VP_ARCHIVE_H

#include "frontend/base/source/source.h"

typedef struct vp_archive {
    vp_source *source;
    const vp_unzip *unzip;
    FILE *file;
    vp_zip_entries entries; /* sorted by name */
    char *ini;
    vp_error problem; /* with a member */
} vp_archive;

typedef struct vp_member {
    void *opened; /* the host's */
    char name[128];
    uint64_t size;
} vp_member;

/* Whether these bytes start a ZIP archive; with a prefix, one that has a member so named
 * early on. */
bool vp_is_archive(const char *head, size_t size, const char *member_prefix);

/* Always to be closed, even if it fails. */
bool vp_archive_open(vp_archive *archive, vp_source *source);
void vp_archive_close(vp_archive *archive);

bool vp_archive_has(const vp_archive *archive, const char *name);
bool vp_archive_load_ini(vp_archive *archive, const char *name);

/* The first value of a key in any section; empty if there is none. */
typedef struct vp_ini_value {
    char text[128];
} vp_ini_value;
vp_ini_value vp_archive_ini(const vp_archive *archive, const char *key);

/* The "samplerate" key; 0 if there is none. */
bool vp_archive_rate(const vp_archive *archive, uint64_t *hz);

/* Makes a problem with a member the source's error. False if the source has stopped. */
bool vp_archive_check(vp_archive *archive);

/* These leave the source alone, so another thread may call them. */
bool vp_member_open(vp_member *member, vp_archive *archive, const char *name);
void vp_member_close(vp_member *member, const vp_archive *archive);

/* Fills the buffer unless the member ends. Returns 0 at its end, and on an error. */
size_t vp_member_read(vp_member *member, vp_archive *archive, void *buffer, size_t size);

#endif
