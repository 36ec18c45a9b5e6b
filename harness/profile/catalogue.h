/* Every check and rating that is known: those built in, then those registered at run time.
 * Descriptors last as long as the program. Threads may call all of this at once. */
#pragma once

#include "harness/base/error.h"
#include "harness/profile/descriptor.h"

/* NULL if there is none of that id. */
const Descriptor *catalogue_find(const char *id);

/* In the order of a report; NULL past the last. */
const Descriptor *catalogue_at(guint place);

/* The place of a descriptor that the catalogue gave. */
guint catalogue_place(const Descriptor *descriptor);

/* Adds a copy, which profiles and house limits may then name. Adding the same again does nothing.
 * An id that is taken by something else is refused. */
const Descriptor *catalogue_register(const Descriptor *descriptor, GError **error);

/* Fails unless a script may give a check this id: its first part must be none of our groups. */
bool catalogue_check_own_id(const char *id, GError **error);

/* Registers a script's check, which has a limit or else is a rule. */
const Descriptor *catalogue_register_own(const char *id, const char *unit, Use use, GError **error);

/* The id of a limit or a rating that `id` is most likely a slip for, or NULL. */
const char *catalogue_closest(const char *id);
