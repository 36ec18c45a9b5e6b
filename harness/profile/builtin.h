/* The descriptors that the catalogue starts with. The last id of each list is NULL. */
#pragma once

#include "harness/profile/descriptor.h"

extern const Descriptor builtin_limits[], builtin_derived[], builtin_rules[], builtin_ratings[];
extern const Descriptor builtin_touch[], builtin_selftests[];
