#include "harness/lot/lot.h"

const char *lot_decision_name(LotDecision decision)
{
    static const char *const names[] = {"accept", "reject", "incomplete"};
    return names[decision];
}

Verdict lot_decision_verdict(LotDecision decision)
{
    static const Verdict verdicts[] = {VERDICT_PASS, VERDICT_FAIL, VERDICT_INCONCLUSIVE};
    return verdicts[decision];
}

static void free_unit(void *element)
{
    Unit *unit = element;
    g_free(unit->serial);
    g_ptr_array_unref(unit->attempts);
    g_ptr_array_unref(unit->measures);
    g_free(unit);
}

static void free_check(void *element)
{
    g_array_unref(((LotCheck *)element)->samples);
    g_free(element);
}

Lot *lot_new(const char *id, const char *reference)
{
    Lot *lot = g_new(Lot, 1);
    *lot = (Lot){
        .id = g_strstrip(g_utf8_make_valid(id, -1)),
        .units = g_ptr_array_new_with_free_func(free_unit),
        .by_serial = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
        .unnamed = g_ptr_array_new_with_free_func(attempt_free),
        .unreadable = g_ptr_array_new_with_free_func(g_free),
        .flags = g_ptr_array_new_with_free_func(g_free),
        .reference = reference ? lot_new(reference, NULL) : NULL,
        .checks = g_ptr_array_new_with_free_func(free_check),
    };
    return lot;
}

void lot_free(Lot *lot)
{
    if (lot) {
        g_free(lot->id);
        g_ptr_array_unref(lot->units);
        g_hash_table_unref(lot->by_serial);
        g_ptr_array_unref(lot->unnamed);
        g_ptr_array_unref(lot->unreadable);
        g_ptr_array_unref(lot->flags);
        lot_free(lot->reference);
        g_ptr_array_unref(lot->checks);
        g_free(lot->reason);
        g_free(lot);
    }
}

Unit *lot_unit(const Lot *lot, const char *serial)
{
    g_autofree char *key = lot_name_key(serial);
    return g_hash_table_lookup(lot->by_serial, key);
}

const char *unit_trait(const Unit *unit, Trait trait)
{
    for (guint i = 0; i < unit->attempts->len; i++) {
        const Attempt *attempt = unit->attempts->pdata[i];
        if (attempt->traits[trait] && attempt->verdict != VERDICT_ERROR) {
            return attempt->traits[trait];
        }
    }
    return NULL;
}

void lot_add(Lot *lot, Attempt *attempt)
{
    if (!*attempt->serial) {
        attempts_add(lot->unnamed, attempt);
        return;
    }
    Unit *unit = lot_unit(lot, attempt->serial);
    if (!unit) {
        unit = g_new(Unit, 1);
        *unit = (Unit){.serial = g_strdup(attempt->serial),
                       .attempts = g_ptr_array_new_with_free_func(attempt_free),
                       .measures = g_ptr_array_new()};
        g_ptr_array_add(lot->units, unit);
        g_hash_table_insert(lot->by_serial, lot_name_key(unit->serial), unit);
    }
    attempts_add(unit->attempts, attempt);
}

void lot_flag(Lot *lot, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_ptr_array_add(lot->flags, g_strdup_vprintf(format, arguments));
    va_end(arguments);
}

LotCheck *lot_check(const Lot *lot, const char *id)
{
    for (guint i = 0; i < lot->checks->len; i++) {
        LotCheck *check = lot->checks->pdata[i];
        if (g_str_equal(check->figure.id, id)) {
            return check;
        }
    }
    return NULL;
}
