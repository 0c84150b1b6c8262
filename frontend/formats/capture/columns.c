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
