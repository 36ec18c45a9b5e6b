/* How an SSD controller is set to drive the glass, judged when a refresh starts. */
#pragma once

#include "harness/controllers/model_private.h"

void ssd_judge_voltages(const Model *model);
void ssd_judge_scan_order(const Model *model);
