/* Units, counted and listed for a lot's reason and its flags. The caller frees what is returned. */
#pragma once

#include "harness/lot/lot.h"
#include "harness/lot/serial.h"

typedef struct {
    char text[48];
} CountText;

CountText listing_count(guint count, const char *noun); /* "1 unit", "5,000 units" */

/* "a, b, c and 4 more" */
char *listing_of(const GPtrArray *texts);
/* The serials with this verdict. */
char *listing_units(const Lot *lot, Verdict verdict);

/* "0x1A (30 units), 0x1B (A7, A9)". *kinds receives the number of different values. */
char *listing_trait_shares(const Lot *lot, Trait trait, guint *kinds);
char *listing_serial_shares(const Lot *lot, SerialField field, guint *kinds);
