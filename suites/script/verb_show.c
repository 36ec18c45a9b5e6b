/* rig.show */
#include <string.h>

#include "suites/patterns.h"
#include "suites/script/call.h"

enum { X, Y, WIDTH, HEIGHT, PARTIAL, METERED };
static const char *const field_names[] = {"x", "y", "width", "height", "partial", "metered", NULL};

/* What is not given is the picture's own size, or else reaches to the edge of the glass. */
static bool read_window(const Profile *profile, const GPtrArray *fields, const Picture *picture,
                        struct rpc_window *window, GError **error)
{
    int sides[] = {[X] = 0, [Y] = 0, [WIDTH] = 0, [HEIGHT] = 0};
    for (int i = X; i <= HEIGHT; i++) {
        if (fields->pdata[i] && !argument_integer(fields->pdata[i], field_names[i], i >= WIDTH,
                                                  10000, &sides[i], error)) {
            return false;
        }
    }
    bool is_placed = picture && (fields->pdata[X] || fields->pdata[Y]);
    int width = sides[WIDTH] ? sides[WIDTH]
                : is_placed  ? picture->width
                             : MAX(1, profile->width - sides[X]);
    int height = sides[HEIGHT] ? sides[HEIGHT]
                 : is_placed   ? picture->height
                               : MAX(1, profile->height - sides[Y]);
    if (sides[X] + width > profile->width || sides[Y] + height > profile->height) {
        return error_set(error, ERROR_INPUT,
                         "a window of %d x %d at %d, %d leaves the glass, which has %d x %d pixels",
                         width, height, sides[X], sides[Y], profile->width, profile->height);
    }
    *window = (struct rpc_window){(uint16_t)sides[X], (uint16_t)sides[Y], (uint16_t)width,
                                  (uint16_t)height};
    return true;
}

static bool check_partial(const Rig *rig, const struct rpc_window *window, GError **error)
{
    const Profile *profile = rig_profile(rig);
    int per_byte = profile->colours == 4 ? 4 : 8;
    int right = window->x + window->width;
    if (!rig_can(rig, RPC_CAN_PARTIAL_REFRESH)) {
        return error_set(
            error, ERROR_INPUT, "%s %s; rig.panel.partial tells a script so", profile->id,
            profile->has_partial_waveform
                ? "has no partial refresh on this rig"
                : "has a partial refresh only with the rig file's rig.partial_waveform");
    }
    if (window->x % per_byte || (right % per_byte && right != profile->width)) {
        return error_set(error, ERROR_INPUT,
                         "a partial refresh takes whole bytes: x and width must be multiples of "
                         "%d, not %d and %d",
                         per_byte, window->x, window->width);
    }
    return rig_has_shown(rig) ||
           error_set(error, ERROR_INPUT,
                     "a partial refresh needs a full one before it, such as rig.show(\"white\")");
}

static Picture *draw_pattern(const Profile *profile, const char *name,
                             const struct rpc_window *window, GError **error)
{
    Profile of_window = *profile;
    of_window.width = window->width;
    of_window.height = window->height;
    Picture *pattern = pattern_named(&of_window, name);
    if (!pattern) {
        g_autofree char *choices = argument_list_choices(pattern_names);
        error_set(error, ERROR_INPUT, "there is no pattern '%s': name a PNG file, or %s", name,
                  choices);
    }
    return pattern;
}

/* A picture of the whole glass gives the part that lies in the window. */
static Picture *fit_picture(const Profile *profile, const char *name, const Picture *picture,
                            const struct rpc_window *window, GError **error)
{
    if (picture->width == window->width && picture->height == window->height) {
        return picture_copy(picture);
    }
    if (picture->width == profile->width && picture->height == profile->height) {
        return picture_crop(picture, window->x, window->y, window->width, window->height);
    }
    bool is_whole = window->width == profile->width && window->height == profile->height;
    error_set(error, ERROR_INPUT, "%s has %d x %d pixels, and the %s %d x %d", name, picture->width,
              picture->height, is_whole ? "glass" : "window", window->width, window->height);
    return NULL;
}

/* Sets the window too. */
static Picture *find_picture(const Call *call, const char *name, const GPtrArray *fields,
                             struct rpc_window *window, GError **error)
{
    const Profile *profile = rig_profile(call->rig);
    if (!strchr(name, '.')) {
        return read_window(profile, fields, NULL, window, error)
                   ? draw_pattern(profile, name, window, error)
                   : NULL;
    }
    g_autoptr(Picture) file = script_picture(call->state->run->script, name, error);
    if (!file || !read_window(profile, fields, file, window, error)) {
        return NULL;
    }
    return fit_picture(profile, name, file, window, error);
}

static GVariant *describe_refresh(const Call *call, const RigRefresh *refresh, bool is_metered)
{
    GVariantBuilder fields = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_VARDICT);
    g_variant_builder_add(&fields, "{sv}", "time", call_give_value(call, refresh->time));
    if (is_metered) {
        RigValue charge =
            rig_calculate(call->rig, OPERATION_MULTIPLY, refresh->current, refresh->time);
        g_variant_builder_add(&fields, "{sv}", "current", call_give_value(call, refresh->current));
        g_variant_builder_add(&fields, "{sv}", "peak", call_give_value(call, refresh->peak));
        g_variant_builder_add(&fields, "{sv}", "charge", call_give_value(call, charge));
    }
    return g_variant_builder_end(&fields);
}

bool verb_show(Call *call, GError **error)
{
    g_autofree char *name = argument_text(call_argument(call, 0), "what rig.show shows", error);
    g_autoptr(GPtrArray) fields =
        name ? argument_fields(call_argument(call, 1), "rig.show", field_names, error) : NULL;
    RigShowing showing = {.name = name};
    if (!fields || !argument_flag(fields->pdata[PARTIAL], "partial", &showing.is_partial, error) ||
        !argument_flag(fields->pdata[METERED], "metered", &showing.is_metered, error)) {
        return false;
    }
    g_autoptr(Picture) picture = find_picture(call, name, fields, &showing.window, error);
    if (!picture || !pattern_check_colours(rig_profile(call->rig), name, picture, error) ||
        (showing.is_partial && !check_partial(call->rig, &showing.window, error))) {
        return false;
    }
    showing.picture = picture;
    RigRefresh refresh = rig_show(call->rig, &showing);
    rig_promise(call->rig, "refresh.full");
    rig_promise(call->rig, "picture.match");
    call->state->has_tested = true;
    call->answer = describe_refresh(call, &refresh, showing.is_metered);
    return true;
}
