#include "harness/analysis/flash_traffic.h"

#include <glib.h>
#include <inttypes.h>

#define ANY UINT64_MAX

/* The commands that 25-series flash memories share, with the words of their frames. A named one is
 * too long for a panel's command of that opcode, or has none. */
static const struct {
    uint8_t opcode;
    uint64_t fewest, most;
    const char *name;
} commands[] = {
    {0x01, 2, 3, NULL},
    {0x02, 5, 4 + 256, "02 page program"},
    {0x03, 5, ANY, "03 read"},
    {0x04, 1, 1, NULL},
    {0x05, 2, ANY, "05 read status"},
    {0x06, 1, 1, NULL},
    {0x0B, 6, ANY, "0B fast read"},
    {0x15, 2, 3, NULL},
    {0x20, 4, 4, "20 sector erase"},
    {0x35, 2, 3, NULL},
    {0x3B, 6, ANY, "3B dual read"},
    {0x52, 4, 4, "52 block erase"},
    {0x5A, 6, ANY, "5A read parameters"},
    {0x60, 1, 1, NULL},
    {0x6B, 6, ANY, "6B quad read"},
    {0x90, 6, 6, "90 read ID"},
    {0x9F, 3, 21, "9F read ID"},
    {0xAB, 1, 6, "AB wake"},
    {0xB9, 1, 1, NULL},
    {0xBB, 3, ANY, "BB dual read"},
    {0xC7, 1, 1, NULL},
    {0xD8, 4, 4, "D8 block erase"},
    {0xEB, 2, ANY, "EB quad read"},
};

/* A driver that frames each word sends millions, and the first tell enough. */
enum { FRAMES_TO_WATCH = 4096 };

void flash_traffic_end_frame(FlashTraffic *traffic)
{
    uint64_t words = traffic->words;
    traffic->words = 0;
    if (words == 0 || traffic->frames == FRAMES_TO_WATCH) {
        return;
    }
    traffic->frames++;
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (commands[i].opcode == traffic->opcode && words >= commands[i].fewest &&
            words <= commands[i].most) {
            traffic->fitting_frames++;
            traffic->example = traffic->example || words == 1 ? traffic->example : commands[i].name;
        }
    }
}

char *flash_traffic_describe(const FlashTraffic *traffic)
{
    if (!traffic->example || 5 * traffic->fitting_frames < 4 * traffic->frames) {
        return NULL;
    }
    return g_strdup_printf("This looks like an SPI flash memory: %" PRIu64 " of %" PRIu64
                           " frames are its commands, such as %s. Check that CS is the panel's.",
                           traffic->fitting_frames, traffic->frames, traffic->example);
}
