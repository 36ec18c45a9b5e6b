/* Many frames for few calls, so that the mean of each CS time resolves far less than a sample. */
#include "harness/rig/planes.h"
#include "harness/rig/rig_private.h"

enum { MOST_FRAMES = 6000 };

void rig_send_frames(Rig *rig, const Picture *picture)
{
    const LinkSettings *spi = &rig->file->spi;
    /* Only libepd's own bus can frame each pixel word, and only on 4 wires. */
    if (!rig_is_running(rig) || spi->wires != 4 || rig_can(rig, RPC_OWN_DRIVER)) {
        return;
    }
    int colours = rig_profile(rig)->colours;
    Link *link = rig->link;
    int most_rows = MOST_FRAMES / (int)link_row_bytes(link);
    bool whole = picture->height <= most_rows || !rig_can(rig, RPC_CAN_WINDOW);
    const struct rpc_window window = {0, 0, (uint16_t)picture->width,
                                      (uint16_t)(whole ? picture->height : most_rows)};
    g_autoptr(GBytes) bytes = planes_pack(picture, colours, RPC_PLANE_IMAGE, &window);
    rig_note_call(rig,
                  link_set_plane_timing(link, &spi->write, spi->data_delay_ns, NULL, &rig->fault) &&
                      link_upload_plane(link, RPC_PLANE_IMAGE, whole ? NULL : &window,
                                        g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes),
                                        &rig->fault) &&
                      link_set_plane_timing(link, NULL, 0, NULL, &rig->fault));
}
