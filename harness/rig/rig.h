/* The verbs in which a suite is written.
 *
 * After a rig fault, an interruption or a panel that no longer answers, every verb does nothing,
 * so a procedure needs no error handling. It starts on a panel that has just been reset and
 * identified, and whatever it leaves undone, the panel ends powered off and asleep. */
#pragma once

#include "fixtures/stub/rpc.h"
#include "harness/base/picture.h"
#include "harness/rig/lab.h"

typedef struct Rig Rig;

const Profile *rig_profile(const Rig *rig);

/* Whether the panel, its driver and the wiring allow all of these RPC_CAN_* bits. */
bool rig_can(const Rig *rig, uint32_t capabilities);

/* Begins a step, and so ends the one before. */
void rig_step(Rig *rig, const char *name);

/* The run cannot pass unless this check is measured; or every check of this group. */
void rig_promise(Rig *rig, const char *id);
void rig_promise_group(Rig *rig, Group group);

/* Lets the target's time pass. */
void rig_wait(Rig *rig, double seconds);

/* Sets the controller up, after a reset if it is asleep. */
void rig_wake(Rig *rig);
void rig_power_off(Rig *rig);
void rig_sleep(Rig *rig, enum rpc_sleep mode);

/* In the mode for which the datasheets state their current, which gives up the RAM. */
void rig_sleep_deepest(Rig *rig);

/* Reads every register that can be read into the record, and leaves the booster off. A room that
 * is too hot or cold for the panel is a rig fault, so this comes before any refresh. */
void rig_read_registers(Rig *rig);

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

/* Lets the current settle in the state that the panel is in, and reads it. A full refresh must
 * follow, in which the meter shows that it still carries the panel's current. */
void rig_measure_rest(Rig *rig);

/* A whole upload, with the oscilloscope on the bus lines for it and for one read. */
void rig_upload_probed(Rig *rig, const Picture *picture);

/* A full refresh, with the oscilloscope on the supply and the rails as it starts. */
void rig_refresh_probed(Rig *rig, const char *name);

/* Work for when the capture has ended well, so that its frames count against no driver. It finds
 * the panel asleep, and must leave it so. A failure is a rig fault. */
typedef bool RigAfterwards(Lab *lab, const Profile *profile, Result *result, GError **error);
void rig_afterwards(Rig *rig, RigAfterwards *work);
