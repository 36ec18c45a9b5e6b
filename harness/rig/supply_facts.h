#pragma once

#include "harness/rig/lab.h"

/* Adds the facts of what feeds the panel, once it is switched on. */
void supply_facts_add(const Lab *lab, Result *result);
