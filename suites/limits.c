#include "harness/base/quantity.h"
#include "suites/limit_trials.h"
#include "suites/procedures.h"

static bool try_here(Lab *lab, const Profile *profile, Result *result, GError **error)
{
    Trial *trial = trial_start(lab, profile, (TrialOptions){0}, result, error);
    if (!trial) {
        return false;
    }
    if (trial_proof(trial) == PROOF_DATA_FLAG && !result_fact(result, "limit_proof")) {
        result_add_fact(result, "limit_proof", "Limits shown by",
                        "the data flag, and the status register");
        result_add_note(result, "This controller's RAM is not read back. Its data flag shows that "
                                "no word was lost at a "
                                "write limit, but not that each bit was right.");
    }
    if (trial_proof(trial) == PROOF_NONE) {
        limit_trials_explain(result,
                             "this driver or firmware can read neither the RAM nor the data flag");
    }
    bool is_tried =
        trial_proof(trial) == PROOF_NONE || limit_trials_run(trial, lab, profile, result, error);
    return trial_end(trial, is_tried ? error : NULL) && is_tried && lab_check_supply(lab, error);
}

/* A lot's next unit must find the rig as it was. */
static bool try_at_both_ends(Lab *lab, const Profile *profile, const Figure *range, Result *result,
                             GError **error)
{
    double usual_v = lab_supply_voltage(lab);
    result_add_fact(result, "limit_voltages", "Limits tried at", "%s and %s",
                    quantity_format(range->min, "V").text, quantity_format(range->max, "V").text);
    bool is_tried =
        lab_set_voltage(lab, profile, range->min, error) && try_here(lab, profile, result, error) &&
        lab_set_voltage(lab, profile, range->max, error) && try_here(lab, profile, result, error);
    return lab_set_voltage(lab, profile, usual_v, is_tried ? error : NULL) && is_tried;
}

static bool try_limits(Lab *lab, const Profile *profile, Result *result, GError **error)
{
    const RigFile *file = lab_file(lab);
    const Figure *range = profile_figure(profile, "supply.voltage");
    limit_trials_list(profile, result);
    if (file->spi.wires == 3 || !file->spi.readable) {
        limit_trials_explain(result, file->spi.readable
                                         ? "on 3 wires one misread bit would make a pixel a command"
                                         : "this rig cannot read the data line back");
        return true;
    }
    if (file->level_shifted && range && range->min < range->max) {
        return try_at_both_ends(lab, profile, range, result, error);
    }
    result_add_fact(result, "limit_voltages", "Limits tried at",
                    "one supply voltage, as this rig cannot vary it");
    return try_here(lab, profile, result, error);
}

void suite_limits(Rig *rig)
{
    passage_read_panel(rig);

    rig_step(rig, "Deep sleep, and then the trials");
    rig_sleep(rig, RPC_SLEEP_NORMAL);
    rig_afterwards(rig, try_limits);
}
