/* Exact scaling of 64-bit numbers, also where the compiler has no wider type. */
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t whole; /* UINT64_MAX if it does not fit */
    uint64_t remainder;
} Quotient;

/* value * multiplier / divisor. */
Quotient ratio_scale(uint64_t value, uint64_t multiplier, uint64_t divisor);
