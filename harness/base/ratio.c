#include "harness/base/ratio.h"

#include <stdbool.h>

static uint64_t high_half_of_product(uint64_t a, uint64_t b)
{
    uint64_t a_low = a & UINT32_MAX;
    uint64_t b_low = b & UINT32_MAX;
    uint64_t first = (a >> 32) * b_low + (a_low * b_low >> 32);
    uint64_t second = a_low * (b >> 32) + (first & UINT32_MAX);
    return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

Quotient ratio_scale(uint64_t value, uint64_t multiplier, uint64_t divisor)
{
    uint64_t high = high_half_of_product(value, multiplier);
    uint64_t low = value * multiplier;
    if (high == 0) {
        return (Quotient){low / divisor, low % divisor};
    }
    if (high >= divisor) {
        return (Quotient){UINT64_MAX, 0};
    }
    /* Long division: the quotient's bits move into `low` as the product's leave it. */
    for (int bit = 0; bit < 64; bit++) {
        bool carry = high >> 63;
        high = high << 1 | low >> 63;
        low <<= 1;
        if (carry || high >= divisor) {
            high -= divisor;
            low |= 1;
        }
    }
    return (Quotient){low, high};
}
