#include "harness/instruments/supply.h"

#include "harness/instruments/child.h"

enum { ANSWER_TIMEOUT_MS = 4000 };

struct Supply {
    const SupplySettings *settings;
    Child *child;
    GError *failure;
};

/* The child begins by switching the output off, and leaves it so until it is asked to read. */
static Child *start_child(const SupplySettings *settings, double volts, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    child_add_number(builder, "volts", volts);
    child_add_number(builder, "current-limit", settings->current_limit_a);
    if (settings->channel) {
        g_autofree char *channel = g_strconcat("--channel=", settings->channel, NULL);
        g_strv_builder_add(builder, channel);
    }
    g_auto(GStrv) arguments = g_strv_builder_end(builder);
    return child_start("supply", &settings->address, arguments, error);
}

static bool end_child(Child *child, GError **error)
{
    child_request_stop(child);
    bool off = child_receive(child, ANSWER_TIMEOUT_MS, "switch off", error) != NULL;
    child_free(child);
    return off;
}

bool supply_switch_off(const SupplySettings *settings, GError **error)
{
    g_autoptr(GError) cause = NULL;
    Child *child = start_child(settings, 0, &cause);
    return (child && end_child(child, &cause)) ||
           error_set(error, ERROR_RIG, "%s. The supply may still be on: switch it off by hand",
                     cause->message);
}

bool supply_driver_is_blind(const char *driver)
{
    static const char *const blind[] = {"atten-pps3203",   "conrad-digi-35-cpu", "gwinstek-gpd",
                                        "manson-hcs-3xxx", "motech-lps-301",     NULL};
    g_autofree char *name = g_ascii_strdown(driver, -1);
    return g_strv_contains(blind, name);
}

Supply *supply_start(const SupplySettings *settings, double volts, GError **error)
{
    Child *child = start_child(settings, volts, error);
    if (!child) {
        return NULL;
    }
    Supply *supply = g_new(Supply, 1);
    *supply = (Supply){.settings = settings, .child = child};
    g_autoptr(GError) cause = NULL;
    if (supply_check(supply, &cause)) {
        return supply;
    }
    g_autoptr(GError) still_on = NULL;
    supply_stop(supply, &still_on);
    error_set(error, ERROR_RIG, "%s%s%s", cause->message, still_on ? ". Then " : "",
              still_on ? still_on->message : "");
    return NULL;
}

const char *supply_description(const Supply *supply)
{
    return child_description(supply->child);
}

bool supply_check(Supply *supply, GError **error)
{
    if (!supply->failure) {
        child_request(supply->child, REQUEST_READING);
        if (child_receive(supply->child, ANSWER_TIMEOUT_MS, "measure its output",
                          &supply->failure)) {
            return true;
        }
    }
    g_propagate_error(error, g_error_copy(supply->failure));
    return false;
}

bool supply_stop(Supply *supply, GError **error)
{
    bool off = false;
    if (supply->failure) {
        child_free(supply->child);
    } else {
        off = end_child(supply->child, NULL);
    }
    /* A child that hung or died proves nothing, but a new connection often works. */
    off = off || supply_switch_off(supply->settings, error);
    g_clear_error(&supply->failure);
    g_free(supply);
    return off;
}
