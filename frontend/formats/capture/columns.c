#include "frontend/formats/capture/columns.h"

#include "frontend/formats/capture/planes.h"

bool vp_columns_push(const vp_columns *columns, uint32_t levels, vp_capture *capture)
{
    for (size_t done = 0, stretch = VP_PLANE_SAMPLES / 2; done < columns->count; stretch *= 2) {
        bool is_worth_it = columns->count - done >= VP_PLANE_SAMPLES / 2;
        const vp_serial *decoder =
            is_worth_it ? vp_capture_decoder(capture, columns->times_ps[columns->count - 1]) : NULL;
        size_t taken = decoder ? vp_planes_decode_rows(capture, decoder, columns, done) : 0;
        done += taken;
        if (taken) {
            levels = columns->levels[done - 1];
            stretch = VP_PLANE_SAMPLES / 2;
        }
        for (size_t left = stretch; left && done < columns->count; left--, done++) {
            vp_change change = {columns->times_ps[done], columns->origins[done],
                                columns->levels[done], columns->unknown};
            if (((change.levels ^ levels) & capture->watched) && !vp_capture_push(capture, change))
                return false;
            levels = change.levels;
        }
    }
    return !vp_source_has_stopped(capture->source);
}

void vp_columns_push_changes(vp_changes changes, vp_capture *capture)
{
    const vp_change *end = changes.items + changes.count;
    vp_columns columns;
    for (const vp_change *next = changes.items; next < end && vp_capture_push(capture, *next);) {
        const vp_change *plain = next++;
        columns.unknown = plain->unknown;
        size_t row = 0;
        for (; next < end && row < VP_COLUMN_ROWS && next->time_ps > next[-1].time_ps &&
               next->unknown == plain->unknown;
             next++, row++) {
            columns.times_ps[row] = next->time_ps;
            columns.origins[row] = next->origin;
            columns.levels[row] = next->levels;
        }
        columns.count = row;
        vp_columns_push(&columns, plain->levels, capture);
    }
    vp_capture_flush(capture);
}
