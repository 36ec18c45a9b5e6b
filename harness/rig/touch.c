/* The registers are those that the driver martinberlin/FT6X36-IDF reads: the datasheet has none. */
#include "harness/rig/touch.h"

#include "harness/link/touch.h"
#include "harness/rig/rig_private.h"

enum { POINTS = 0x02, POINT_BYTES = 5, MOST_FINGERS = 2 };
enum { IDS = 0xA1, ID_BYTES = 8, CHIP_ID = 2, FIRMWARE = 5, VENDOR_ID = 7 };
enum { READS_ALIKE = 3 };

/* Just past the 300 ms after which it reports (FT6336U datasheet, table 3-5). */
static const double REPORTS_AFTER_S = 0.33;
static const double SILENT_AFTER_S = 2;

bool rig_touch_require(Rig *rig)
{
    const Profile *profile = rig_profile(rig);
    if (!rig_is_running(rig)) {
        return false;
    }
    if (!profile->touch.is_fitted) {
        return error_set(
            &rig->fault, ERROR_INPUT,
            "%s has no touch screen, so the suite touch has nothing to test. A profile "
            "names one with touch_controller",
            profile->id);
    }
    return link_touch_check(rig->link, &rig->fault);
}

const TouchSettings *rig_touch_settings(const Rig *rig)
{
    return &rig->file->touch;
}

static bool wait_and_read(Rig *rig, uint8_t reg, uint8_t count, LinkTouchRead *read, GError **error)
{
    return rig_keep_alive(rig) && link_touch_read(rig->link, reg, count, read, error);
}

static double seconds_between(uint32_t from_us, uint32_t to_us)
{
    return 1e-6 * (uint32_t)(to_us - from_us);
}

static bool refuse_silence(bool has_answered, GError **error)
{
    return error_set(
        error, ERROR_RIG,
        "the touch chip %s within %g s of its reset. A dead chip cannot be told from a "
        "bad connection: check its cable, its supply and its RST wire, and try a "
        "panel known to be good",
        has_answered ? "gives no steady ID" : "does not answer at address 38h", SILENT_AFTER_S);
}

/* A chip that was never reset would seem to start at once. */
static bool reset_chip(Rig *rig, LinkTouchTime *released, GError **error)
{
    LinkTouchRead held;
    if (!link_touch_reset(rig->link, false, released, error) ||
        !link_touch_read(rig->link, IDS, ID_BYTES, &held, error)) {
        return false;
    }
    if (held.is_answered) {
        return error_set(error, ERROR_RIG,
                         "address 38h answers while the touch chip is held in reset. Check its RST "
                         "wire, and that no other chip on the bus has that address");
    }
    return link_touch_reset(rig->link, true, released, error);
}

/* A chip that is still starting may answer with blanks. If its answers break off, it became ready
 * at some time between the first and their return. */
bool rig_touch_start(Rig *rig, RigTouchStart *start, GError **error)
{
    LinkTouchTime released;
    if (!rig_is_running(rig) || !reset_chip(rig, &released, error)) {
        return false;
    }
    *start = (RigTouchStart){0};
    bool has_answered = false;
    double last_s = 0;
    for (int alike = 0; alike < READS_ALIKE || last_s < REPORTS_AFTER_S;) {
        LinkTouchRead read;
        if (last_s > SILENT_AFTER_S) {
            return refuse_silence(has_answered, error);
        }
        if (!wait_and_read(rig, IDS, ID_BYTES, &read, error)) {
            return false;
        }
        const uint8_t *ids = read.bytes;
        bool is_blank = ids[CHIP_ID] == 0x00 || ids[CHIP_ID] == 0xFF;
        if (!is_blank && (ids[CHIP_ID] != start->chip_id || ids[VENDOR_ID] != start->vendor_id)) {
            start->least_s = start->chip_id ? start->least_s : last_s;
            start->chip_id = ids[CHIP_ID];
            start->vendor_id = ids[VENDOR_ID];
            alike = 0;
        }
        alike = is_blank ? 0 : alike + 1;
        start->most_s =
            alike == 1 ? seconds_between(released.before_us, read.time.after_us) : start->most_s;
        start->firmware = ids[FIRMWARE];
        start->library = (uint16_t)(ids[0] << 8 | ids[1]);
        start->int_fell |= read.int_fell;
        has_answered |= read.is_answered;
        last_s = seconds_between(released.after_us, read.time.before_us);
    }
    return true;
}

void rig_touch_stop(Rig *rig)
{
    if (rig_is_running(rig)) {
        link_touch_reset(rig->link, false, &(LinkTouchTime){0}, &rig->fault);
    }
}

bool rig_touch_look(Rig *rig, RigTouchLook *look, GError **error)
{
    LinkTouchRead read;
    if (!wait_and_read(rig, POINTS, POINT_BYTES, &read, error)) {
        return false;
    }
    /* That driver takes a count above 2 for none. */
    int count = read.bytes[0] & 0x0F;
    *look = (RigTouchLook){.time_us = read.time.after_us,
                           .is_answered = read.is_answered,
                           .fingers = count <= MOST_FINGERS ? count : 0,
                           .x = (read.bytes[1] & 0x0F) << 8 | read.bytes[2],
                           .y = (read.bytes[3] & 0x0F) << 8 | read.bytes[4],
                           .int_is_high = read.int_is_high,
                           .int_fell = read.int_fell};
    return true;
}

void rig_touch_keep(Rig *rig, Touch touch)
{
    const Profile *profile = rig_profile(rig);
    Touches *touches = &rig->result->touches;
    touches->width_m = profile->width * profile->touch.pitch_m;
    touches->height_m = profile->height * profile->touch.pitch_m;
    g_array_append_val(touches->tries, touch);
}
