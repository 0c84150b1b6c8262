/* The tables in which Saleae Logic exports what its analysers have decoded. There are three kinds:
 *
 *   Time [s],Packet ID,...                              one analyser's own export
 *   name,type,start_time,duration,...                   Logic 2's data table
 *   Time [s],Analyzer Name,Decoded Protocol Result      Logic 1's export of all analysers */
#ifndef VP_EXPORT_TABLE_H
#define VP_EXPORT_TABLE_H

#include "frontend/formats/parse/table.h"

enum {
    /* Faster than any real bus, so that a byte is over before the next row. */
    VP_STAND_IN_CLOCK_HZ = 100000000
};

typedef enum vp_export_column {
    VP_EXPORT_TIME,
    VP_EXPORT_PACKET,
    VP_EXPORT_ANALYSER,
    VP_EXPORT_TYPE,
    VP_EXPORT_RESULT,
    VP_EXPORT_MOSI,
    VP_EXPORT_ADDRESS,
    VP_EXPORT_DATA,
    VP_EXPORT_DIRECTION,
    VP_EXPORT_ACK,
    VP_EXPORT_COLUMNS
} vp_export_column;

typedef struct vp_export_layout {
    char separator;
    const char *unit;                 /* of the times */
    size_t places[VP_EXPORT_COLUMNS]; /* VP_MAX_COLUMNS for a column that it lacks */
} vp_export_layout;

/* Whether a reader can use a table with these columns. */
typedef bool vp_export_fits(const vp_export_layout *layout);

typedef struct vp_export_table {
    vp_source *source;
    vp_lines lines; /* the reader frees them */
    vp_export_layout layout;
    vp_time_column times;
    vp_row row;
} vp_export_table;

/* The name of the one analyser whose rows are read. Zero it to start. */
typedef struct vp_analyser {
    bool is_known;
    char name[64];
} vp_analyser;

static inline bool vp_export_has(const vp_export_layout *layout, vp_export_column column)
{
    return layout->places[column] != VP_MAX_COLUMNS;
}

/* For recognising formats: moves `*head` past headings that fit. False if there are none. */
bool vp_export_find_headings(const char **head, vp_export_fits *fits, vp_export_layout *layout);

/* Reads up to the headings. False, with an error that gives the `example`, if none fit. */
bool vp_export_open(vp_export_table *table, vp_source *source, vp_export_fits *fits,
                    const char *example);

/* Skips blank rows. False at the end, and once the source has stopped. */
bool vp_export_next_row(vp_export_table *table);

/* Of the current row; empty if it has no such column. */
const char *vp_export_field(const vp_export_table *table, vp_export_column column);
bool vp_export_time(vp_export_table *table, vp_time *time_ps);

/* "0x2C", "44", "0b 0010 1100" or "',' (0x2C)". Four hex digits are a 16-bit word. Returns how many
 * bytes there are; 0 if it is no such number. */
size_t vp_export_number(const char *field, uint8_t bytes[2]);

/* Ends the reading at `text` of the current line, with an error that goes on with `reason`. If the
 * input ends inside that line, it is only cut short. Always false. */
bool vp_export_refuse(const vp_lines *lines, const char *text, const char *reason);

bool vp_analyser_is(const vp_analyser *analyser, const char *name);

/* Takes the first name. False, with an error, for a second analyser of this `bus`. */
bool vp_analyser_choose(vp_analyser *analyser, const vp_lines *lines, const char *bus,
                        const char *name);

#endif
