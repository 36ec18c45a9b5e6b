/* The suites, and the passages that several of them share. */
#pragma once

#include "harness/rig/rig.h"

void suite_default(Rig *rig);
void suite_smoke(Rig *rig);
void suite_timing(Rig *rig);
void suite_refresh(Rig *rig);
void suite_power(Rig *rig);
void suite_protocol(Rig *rig);
void suite_limits(Rig *rig);
void suite_levels(Rig *rig);
void suite_selftest(Rig *rig);

/* The two cycles of a soak. */
void suite_soak_black(Rig *rig);
void suite_soak_white(Rig *rig);

/* Sets the panel up, reads its registers and tests its RAM. If the rig names an instrument for
 * bursts, they follow the capture. */
void passage_read_panel(Rig *rig);

/* Enough frames for `compare` to see a small change in a CS time. */
void passage_send_frames(Rig *rig);

/* The datasheets' power measurement. Starts awake, and ends awake after deep sleep. */
void passage_measure_power(Rig *rig);

/* Shows the test card, and changes a window of it. */
void passage_show_test_card(Rig *rig);

/* Panels are stored white and asleep. */
void passage_leave_white(Rig *rig);
