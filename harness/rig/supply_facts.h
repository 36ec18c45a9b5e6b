/* The facts of what feeds the panel, once it is switched on. */
#pragma once

#include "harness/rig/lab.h"

/* Each adds nothing if it is not known. */
void supply_facts_add_source(const Lab *lab, Result *result);
void supply_facts_add_voltage(const Lab *lab, Result *result);
