#include "harness/rig/plain_refresh.h"

#include "harness/rig/planes.h"

static bool fill_plane(Link *link, const Profile *profile, enum rpc_plane plane, Colour colour,
                       GError **error)
{
    const struct rpc_window eight = {0, 0, 8, 1};
    g_autoptr(Picture) sample = picture_new(eight.width, eight.height, colour);
    g_autoptr(GBytes) packed = planes_pack(sample, profile->colours, plane, &eight);
    const uint8_t *byte = g_bytes_get_data(packed, NULL);
    return link_begin_plane(link, plane, NULL, error) &&
           link_fill(link, *byte, link_row_bytes(link) * (size_t)profile->height, error);
}

static bool upload(Link *link, const Profile *profile, Colour from, Colour to, GError **error)
{
    LinkIdentity identity;
    if (!link_identify(link, &identity, error) || !link_init(link, error)) {
        return false;
    }
    if ((identity.capabilities & RPC_CAN_PREVIOUS_PLANE) &&
        !fill_plane(link, profile, RPC_PLANE_PREVIOUS, from, error)) {
        return false;
    }
    return fill_plane(link, profile, RPC_PLANE_IMAGE, to, error) &&
           (!(identity.capabilities & RPC_CAN_RED_PLANE) ||
            fill_plane(link, profile, RPC_PLANE_RED, to, error));
}

bool plain_refresh(Lab *lab, const Profile *profile, Colour from, Colour to, double *took_s,
                   GError **error)
{
    Link *link = lab_select(lab, profile, NULL, error);
    if (!link) {
        return false;
    }
    uint32_t timeout_ms = (uint32_t)(1000 * profile->busy_timeout_s);
    LinkMark start = {0};
    LinkMark end = {0};
    bool is_shown = upload(link, profile, from, to, error) && link_mark(link, &start, error) &&
                    link_refresh(link, RPC_REFRESH_FULL, error) &&
                    link_wait_idle(link, timeout_ms, NULL, error) && link_mark(link, &end, error);
    *took_s = is_shown ? 1e-6 * (double)(end.time_us - start.time_us) : 0;
    return link_park(link, timeout_ms, is_shown ? error : NULL) && is_shown;
}
