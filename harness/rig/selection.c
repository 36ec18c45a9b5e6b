#include "harness/rig/selection.h"

#include <math.h>
#include <string.h>

/* A default must clear its limit by this much, to be shown inside it. */
static const double MARGIN = 1.25;

/* The least time that the datasheet allows, or 0. House limits judge the rig, and never set it. */
static double least_s(const Profile *profile, const char *side, const char *name)
{
    g_autofree char *id = g_strconcat(side, ".", name, NULL);
    const Figure *figure = profile_figure(profile, id);
    if (!figure) {
        return 0;
    }
    Figure sheet = figure_datasheet_part(figure);
    return fmax(g_str_equal(sheet.unit, "Hz") ? 1 / sheet.max : sheet.min, 0);
}

static double suited_s(RigFile *file, const char *prefix, const char *name, double usual_s,
                       double limit_s)
{
    g_autofree char *key = g_strconcat(prefix, name, NULL);
    bool is_clear = usual_s * (1 + 1e-9) >= MARGIN * limit_s;
    return is_clear || ini_text(file->ini, "spi", key) ? usual_s : 2 * limit_s;
}

static uint32_t suited_ns(RigFile *file, const char *prefix, const char *name, uint32_t usual_ns,
                          double limit_s)
{
    return (uint32_t)lround(1e9 * suited_s(file, prefix, name, 1e-9 * usual_ns, limit_s));
}

static void suit_frames(RigFile *file, const Profile *profile, const char *side, const char *prefix,
                        LinkFrameTiming *timing)
{
    static const char *const within_half_a_period[] = {"clock_high", "clock_low", "data_setup",
                                                       "data_hold"};
    double period_s = least_s(profile, side, "clock");
    for (size_t i = 0; i < G_N_ELEMENTS(within_half_a_period); i++) {
        period_s = fmax(period_s, 2 * least_s(profile, side, within_half_a_period[i]));
    }
    double hold_s = fmax(least_s(profile, side, "cs_hold"), least_s(profile, side, "cs_hold_rise"));
    timing->clock_hz =
        (uint32_t)lround(1 / suited_s(file, prefix, "clock", 1.0 / timing->clock_hz, period_s));
    timing->cs_setup_ns = suited_ns(file, prefix, "cs_setup", timing->cs_setup_ns,
                                    least_s(profile, side, "cs_setup"));
    timing->cs_hold_ns = suited_ns(file, prefix, "cs_hold", timing->cs_hold_ns, hold_s);
    timing->cs_high_ns =
        suited_ns(file, prefix, "cs_high", timing->cs_high_ns, least_s(profile, side, "cs_high"));
}

void selection_suit_timing(RigFile *file, const Profile *profile)
{
    LinkSettings *spi = &file->spi;
    suit_frames(file, profile, "write", "", &spi->write);
    suit_frames(file, profile, "read", "read_", &spi->read);
    double reset_s = suited_s(file, "", "reset_pulse", 1e-6 * spi->reset_low_us,
                              least_s(profile, "protocol", "reset_pulse"));
    spi->reset_low_us = (uint32_t)lround(1e6 * fmin(reset_s, 1));
}

static bool row_fits(const Link *link, const LinkPanel *row, const Profile *profile)
{
    int step = (int)link_pixels_per_byte(link);
    return (int)row->width == (profile->width + step - 1) / step * step &&
           (int)row->height == profile->height && (int)row->colours == profile->colours &&
           g_str_equal(row->controller, profile->controller);
}

static bool refuse_row(const char *id, const LinkPanel *row, const Profile *profile, GError **error)
{
    return error_set(error, ERROR_INPUT,
                     "the target drives '%s' as %u x %u in %u colours on the %s, but the profile "
                     "says %d x %d in "
                     "%d on the %s",
                     id, row->width, row->height, row->colours, row->controller, profile->width,
                     profile->height, profile->colours, profile->controller);
}

static unsigned wiring_of(const Profile *profile)
{
    return (profile->gates_interleaved ? RPC_GLASS_INTERLEAVED : 0) |
           (profile->gates_reversed ? RPC_GLASS_REVERSED : 0);
}

static bool describe(Link *link, const Profile *profile, GError **error)
{
    LinkDescription description = {.width = profile->width,
                                   .height = profile->height,
                                   .colours = profile->colours,
                                   .first_source = profile->first_source,
                                   .wiring = wiring_of(profile),
                                   .set_up_size = profile->set_up->len};
    g_strlcpy(description.controller, profile->controller, sizeof description.controller);
    if (profile->set_up->len > 0) {
        memcpy(description.set_up, profile->set_up->data, profile->set_up->len);
    }
    g_autoptr(GError) cause = NULL;
    if (link_target(link)->describes &&
        link_describe(link, profile->id, &description, NULL, &cause)) {
        return true;
    }
    if (!cause || link_status(link) == RPC_ERROR_UNSUPPORTED) {
        return error_set(
            error, ERROR_RIG,
            "cannot select the panel %s: the firmware has no driver for it, and takes none from a "
            "profile. Flash the firmware of this release, built without a driver of your own",
            profile->id);
    }
    if (link_status(link) != RPC_ERROR_ARGUMENT) {
        return error_set(error, cause->code, "%s", cause->message);
    }
    return error_set(
        error, ERROR_INPUT,
        "profile %s: the driver of the %s cannot drive %d colours from source %d. The JD79661 has "
        "4 "
        "colours and the others 2 or 3; first_source must be on a byte, and 0 on the UC8151",
        profile->id, profile_controller_name(profile), profile->colours, profile->first_source);
}

bool selection_send(Link *link, const Profile *profile, GError **error)
{
    enum { SMALLEST_SIDE = 64 };
    if (profile->width < SMALLEST_SIDE || profile->height < SMALLEST_SIDE) {
        return error_set(error, ERROR_INPUT,
                         "profile %s: the suites' windows need a glass of at least %d x %d pixels",
                         profile->id, SMALLEST_SIDE, SMALLEST_SIDE);
    }
    g_autofree char *id = g_ascii_strdown(profile->driver ? profile->driver : profile->id, -1);
    g_autoptr(GError) cause = NULL;
    LinkPanel row;
    if (!link_select(link, id, &row, &cause)) {
        /* A run that names a driver must not pass on another. */
        bool may_describe = !profile->driver && link_status(link) == RPC_ERROR_UNKNOWN_PANEL;
        return may_describe ? describe(link, profile, error)
                            : error_set(error, cause->code, "%s", cause->message);
    }
    if (profile->driver || (row.capabilities & RPC_OWN_DRIVER)) {
        return row_fits(link, &row, profile) || refuse_row(id, &row, profile, error);
    }
    bool asks_for_more = profile->set_up->len > 0 || wiring_of(profile);
    return (row_fits(link, &row, profile) && !asks_for_more) || describe(link, profile, error);
}
