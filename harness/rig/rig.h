/* The verbs in which a suite is written.
 *
 * After a rig fault, an interruption or a panel that no longer answers, every verb does nothing,
 * so a procedure needs no error handling. It starts on a panel that has just been reset and
 * identified, and whatever it leaves undone, the panel ends powered off and asleep. */
#pragma once

#include "fixtures/stub/rpc.h"
#include "harness/base/picture.h"
#include "harness/result/arithmetic.h"
#include "harness/rig/lab.h"

typedef struct Rig Rig;

/* A number that a procedure can work with and check. What was measured is known, with its
 * uncertainty and its doubts, only once the capture has ended. The rig owns it. */
typedef struct {
    const char *unit;
    double estimate; /* by the target's clock or the bare readings, to steer by; may be NAN */
    guint index;
} RigValue;

const Profile *rig_profile(const Rig *rig);
const void *rig_context(const Rig *rig);
bool rig_has_meter(const Rig *rig);

/* False once the verbs have to stop. Turns a signal into the fault. */
bool rig_is_running(Rig *rig);

/* Ends the run in this error, which it takes over. */
void rig_abort(Rig *rig, GError *error);

/* Whether the panel, its driver and the wiring allow all of these RPC_CAN_* bits. */
bool rig_can(const Rig *rig, uint32_t capabilities);

/* Begins a step, and so ends the one before. */
void rig_step(Rig *rig, const char *name);

/* The run cannot pass unless this check is measured; or every check of this group. */
void rig_promise(Rig *rig, const char *id);
void rig_promise_group(Rig *rig, Group group);

/* Adds a line to the record. */
void rig_record(Rig *rig, const char *key, const char *label, const char *text);

/* Lets the target's time pass. */
void rig_wait(Rig *rig, double seconds);

/* Call it each second of a wait for something else, or the target takes the host for lost and parks
 * the panel. Returns rig_is_running(). */
bool rig_keep_alive(Rig *rig);

/* Sets the controller up, after a reset if it is asleep. */
void rig_wake(Rig *rig);
bool rig_is_asleep(const Rig *rig);

/* These do nothing to a panel that is asleep. */
void rig_power_off(Rig *rig);
void rig_sleep(Rig *rig, enum rpc_sleep mode);

/* In the mode for which the datasheets state their current, which gives up the RAM. */
void rig_sleep_deepest(Rig *rig);

/* Reads every register that can be read into the record, and leaves the booster off. A room that
 * is too hot or cold for the panel is a rig fault, so this comes before any refresh. */
void rig_read_registers(Rig *rig);

/* One that RPC_CAN_READ allows. Returns whether it was read. */
bool rig_read_register(Rig *rig, enum rpc_register reg, LinkBytes *value);

/* Sends a command that only changes a setting. Fails for any other, and for one that could harm the
 * panel. Until its next deep sleep, the panel is then blamed for no failure of the datasheet's
 * figures. */
bool rig_command(Rig *rig, uint8_t opcode, const uint8_t *data, size_t count, GError **error);

const LinkSettings *rig_bus(const Rig *rig);

/* Write times beyond the datasheet's limits are given to pixels alone, for a command that lost a
 * bit could be any other. Fails if that cannot be done, and for read times beyond them. */
bool rig_set_bus(Rig *rig, const LinkSettings *settings, GError **error);

/* Writes a pattern to a window of the RAM and reads it back, as panel.ram_readback. */
void rig_check_ram(Rig *rig);

/* Sends a picture of the panel's size to the RAM: all of it, or with `window` only that part. */
void rig_upload(Rig *rig, const Picture *picture, const struct rpc_window *window);

/* Sends some thousand words of the picture in a frame each, where the driver can. It leaves the RAM
 * undefined, so a whole upload must come before the next refresh. */
void rig_send_frames(Rig *rig, const Picture *picture);

/* Shows what was uploaded, which the result calls `name`, and leaves the booster off. */
void rig_refresh(Rig *rig, const char *name, enum rpc_refresh kind);

/* A full refresh, with the meter reading through it. */
void rig_refresh_metered(Rig *rig, const char *name);

typedef struct {
    const char *name;
    const Picture *picture;   /* of the window's size */
    struct rpc_window window; /* inside the glass */
    bool is_partial, is_metered;
} RigShowing;

/* The last two are the mean and the highest, and are in doubt unless it was metered. */
typedef struct {
    RigValue time, current, peak;
} RigRefresh;

/* Wakes the panel if need be, lays the picture over what the glass shows, or over white before the
 * first, and refreshes. A partial refresh needs a picture before it. */
RigRefresh rig_show(Rig *rig, const RigShowing *showing);
bool rig_has_shown(const Rig *rig);

/* Whether a camera photographs each refresh. If so, the run cannot pass unless the glass does. */
bool rig_begin_inspection(Rig *rig);

/* The glass shows a chessboard with squares of `side` pixels, and white comes next. */
void rig_look_for_ghost(Rig *rig, int side);

/* Lets the current settle in the state that the panel is in, and reads it. A full refresh must
 * follow, in which the meter shows that it still carries the panel's current. */
RigValue rig_measure_rest(Rig *rig);

/* Makes that refresh if it is still owed, with the picture that the glass shows. */
void rig_prove_meter(Rig *rig);

RigValue rig_constant(Rig *rig, double value, double uncertainty, const char *unit);

/* arithmetic_unit() must allow it. */
RigValue rig_calculate(Rig *rig, Operation operation, RigValue left, RigValue right);

/* One more value for a check of the procedure's own, or one more occasion on which its rule was
 * kept or broken. The figure's id must be in the catalogue. House limits win over the figure's. */
void rig_check_value(Rig *rig, const Figure *figure, RigValue value);
void rig_check_rule(Rig *rig, const Figure *figure, bool is_kept);

/* A whole upload, with the oscilloscope on the bus lines for it and for one read. */
void rig_upload_probed(Rig *rig, const Picture *picture);

/* A full refresh, with the oscilloscope on the supply and the rails as it starts. */
void rig_refresh_probed(Rig *rig, const char *name);

/* Work for when the capture has ended well, so that its frames count against no driver. It finds
 * the panel asleep, and must leave it so. A failure is a rig fault. */
typedef bool RigAfterwards(Lab *lab, const Profile *profile, Result *result, GError **error);
void rig_afterwards(Rig *rig, RigAfterwards *work);
