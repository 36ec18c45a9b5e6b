#include "harness/lot/listing.h"

enum { MOST_LISTED = 8, MOST_NAMED = 3 };

CountText listing_count(guint count, const char *noun)
{
    g_autoptr(GString) digits = g_string_new(NULL);
    g_string_printf(digits, "%u", count);
    for (gssize place = (gssize)digits->len - 3; place > 0; place -= 3) {
        g_string_insert_c(digits, place, ',');
    }
    CountText counted;
    g_snprintf(counted.text, sizeof counted.text, "%s %s%s", digits->str, noun,
               count == 1 ? "" : "s");
    return counted;
}

char *listing_of(const GPtrArray *texts)
{
    GString *out = g_string_new(NULL);
    for (guint i = 0; i < MIN(texts->len, MOST_LISTED); i++) {
        g_string_append_printf(out, "%s%s", i ? ", " : "", (const char *)texts->pdata[i]);
    }
    if (texts->len > MOST_LISTED) {
        g_string_append_printf(out, " and %u more", texts->len - MOST_LISTED);
    }
    return g_string_free(out, FALSE);
}

char *listing_units(const Lot *lot, Verdict verdict)
{
    g_autoptr(GPtrArray) serials = g_ptr_array_new();
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        if (unit->verdict == verdict) {
            g_ptr_array_add(serials, unit->serial);
        }
    }
    return listing_of(serials);
}

/* Each group is an interned value and then the serials that have it. */
typedef struct {
    GPtrArray *groups;
    GHashTable *by_value;
} Shares;

static Shares shares_new(void)
{
    return (Shares){g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref),
                    g_hash_table_new(NULL, NULL)};
}

static void shares_add(const Shares *shares, const char *value, char *serial)
{
    GPtrArray *group = g_hash_table_lookup(shares->by_value, value);
    if (!group) {
        group = g_ptr_array_new();
        g_ptr_array_add(group, (char *)value);
        g_ptr_array_add(shares->groups, group);
        g_hash_table_insert(shares->by_value, (char *)value, group);
    }
    if (group->pdata[group->len - 1] != serial) {
        g_ptr_array_add(group, serial);
    }
}

static int largest_first(const void *a, const void *b)
{
    return (int)(*(GPtrArray *const *)b)->len - (int)(*(GPtrArray *const *)a)->len;
}

static char *shares_finish(const Shares *shares, guint *kinds)
{
    g_autoptr(GPtrArray) groups = shares->groups;
    g_hash_table_unref(shares->by_value);
    g_ptr_array_sort(groups, largest_first);
    g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < groups->len; i++) {
        GPtrArray *group = groups->pdata[i];
        const char *value = g_ptr_array_remove_index(group, 0);
        g_autofree char *who = i > 0 && group->len <= MOST_NAMED
                                   ? listing_of(group)
                                   : g_strdup(listing_count(group->len, "unit").text);
        g_ptr_array_add(texts, g_strdup_printf("%s (%s)", value, who));
    }
    *kinds = groups->len;
    return listing_of(texts);
}

char *listing_trait_shares(const Lot *lot, Trait trait, guint *kinds)
{
    Shares shares = shares_new();
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        for (guint j = 0; j < unit->attempts->len; j++) {
            const Attempt *attempt = unit->attempts->pdata[j];
            if (attempt->traits[trait] && attempt->verdict != VERDICT_ERROR) {
                shares_add(&shares, attempt->traits[trait], unit->serial);
            }
        }
    }
    return shares_finish(&shares, kinds);
}

char *listing_serial_shares(const Lot *lot, SerialField field, guint *kinds)
{
    Shares shares = shares_new();
    for (guint i = 0; i < lot->units->len; i++) {
        const Unit *unit = lot->units->pdata[i];
        SerialFields fields;
        if (serial_split(unit->serial, &fields)) {
            shares_add(&shares, g_intern_string(fields.text[field]), unit->serial);
        }
    }
    return shares_finish(&shares, kinds);
}
