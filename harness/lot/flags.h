/* What a reader must know about a lot, although it does not change the decision. */
#pragma once

#include "harness/lot/lot.h"

void flags_raise(Lot *lot);
