#include "frontend/view/waves/time_base.h"

/* With finer ticks, the whole time would be too long a label. */
#define FINEST_ABSOLUTE_STEP_PS VP_US(100)

/* Of the width. A setup or hold time leaves room for the bits around it. */
#define BIT_TIMING_SHARE 0.05
#define WAIT_SHARE 0.6

/* These keep every sum of a start and a span in range. */
#define LONGEST_SPAN_PS (VP_TIME_MAX / 2)
#define EARLIEST_START_PS (-VP_TIME_MAX / 2)

static vp_time bounded_span(double span_ps, vp_time longest_ps)
{
    longest_ps = vp_min(longest_ps, LONGEST_SPAN_PS);
    return vp_max(span_ps < (double)longest_ps ? (vp_time)span_ps : longest_ps,
                  VP_SHORTEST_SPAN_PS);
}

vp_time vp_time_of_column(const vp_time_base *base, int column)
{
    column = (int)vp_min(vp_max(column, -base->columns), base->columns);
    return base->start_ps +
           (vp_time)((double)base->span_ps * column / (double)vp_max(base->columns, 1));
}

void vp_time_base_zoom(vp_time_base *base, double factor, vp_time fixed_ps, vp_time longest_ps)
{
    double share = (double)(fixed_ps - base->start_ps) / (double)base->span_ps;
    base->span_ps = bounded_span((double)base->span_ps * factor, vp_max(longest_ps, base->span_ps));
    base->start_ps = vp_max(fixed_ps - (vp_time)(share * (double)base->span_ps), EARLIEST_START_PS);
}

void vp_time_base_follow(vp_time_base *base, vp_time time_ps, vp_time first_ps, vp_time last_ps)
{
    vp_time margin_ps = base->span_ps / 100;
    base->start_ps = vp_min(time_ps - base->span_ps / 2, last_ps + margin_ps - base->span_ps);
    base->start_ps = vp_max(base->start_ps, first_ps - margin_ps);
}

void vp_time_base_frame(vp_time_base *base, vp_time start_ps, vp_time end_ps, double share)
{
    base->span_ps = bounded_span((double)(end_ps - start_ps) / share, LONGEST_SPAN_PS);
    base->start_ps = start_ps + (end_ps - start_ps - base->span_ps) / 2;
}

static vp_time free_end_at(const vp_interval *interval, vp_time length_ps)
{
    if (!length_ps)
        return VP_NO_BOUND;
    return interval->is_setup ? interval->end_ps - length_ps
                              : vp_min(interval->start_ps + length_ps, VP_TIME_MAX);
}

vp_bounds vp_interval_bounds(const vp_interval *interval)
{
    const vp_limits *limits = &interval->limits;
    if (limits->kind != VP_LIMIT_RATE)
        return (vp_bounds){free_end_at(interval, limits->min), free_end_at(interval, limits->max)};
    vp_time at_one_hz_ps = VP_SECONDS(interval->periods);
    return (vp_bounds){free_end_at(interval, limits->max ? at_one_hz_ps / limits->max : 0),
                       VP_NO_BOUND};
}

void vp_time_base_frame_interval(vp_time_base *base, const vp_interval *interval)
{
    vp_bounds bounds = vp_interval_bounds(interval);
    vp_time start_ps = interval->start_ps;
    vp_time end_ps = vp_max(interval->end_ps, vp_max(bounds.shortest_ps, bounds.longest_ps));
    if (bounds.shortest_ps != VP_NO_BOUND)
        start_ps = vp_min(start_ps, bounds.shortest_ps);
    bool is_within_a_bit =
        interval->end_pin && interval->start_pin != VP_PIN_RESET && !interval->periods;
    vp_time_base_frame(base, start_ps, end_ps, is_within_a_bit ? BIT_TIMING_SHARE : WAIT_SHARE);
}

vp_time_axis vp_time_base_axis(const vp_time_base *base, int fewest_columns)
{
    double least_ps =
        (double)base->span_ps * (double)vp_min(fewest_columns, base->columns) / base->columns;
    vp_time decade_ps = 1;
    while ((double)decade_ps * 5 < least_ps)
        decade_ps *= 10;
    vp_time_axis axis = {.step_ps = decade_ps * ((double)decade_ps >= least_ps       ? 1
                                                 : (double)decade_ps * 2 >= least_ps ? 2
                                                                                     : 5)};
    vp_time start_ps = vp_max(base->start_ps, 0);
    axis.first_ps = (start_ps + axis.step_ps - 1) / axis.step_ps * axis.step_ps;
    if (axis.step_ps < FINEST_ABSOLUTE_STEP_PS) {
        vp_time unit_ps = axis.step_ps < VP_US(1) ? VP_US(1) : VP_MS(1);
        axis.origin_ps = start_ps / unit_ps * unit_ps;
    }
    return axis;
}
