#include "harness/protocol/fit.h"

#include <inttypes.h>

enum { FEWEST_MISFITS = 2, FEWEST_LEVELS = 4 };

static bool fits(const Controller *controller, const Sent *sent)
{
    const Command *command = controller_command(controller, sent->opcode);
    return command && sent->count >= command->least &&
           (sent->count <= command->most || command->most == UINT16_MAX ||
            (command->flags & COMMAND_PIXELS));
}

static int own_index(const Fit *fit)
{
    int index = 0;
    while (controller_get(index) != fit->controller) {
        index++;
    }
    return index;
}

void fit_take(Fit *fit, const Sent *sent, Place place)
{
    if (fit->seen[sent->opcode] && fit->last_counts[sent->opcode] == sent->count) {
        return;
    }
    fit->seen[sent->opcode] = true;
    fit->last_counts[sent->opcode] = sent->count;
    for (int index = 0; index < controller_count(); index++) {
        fit->misfits[index][sent->opcode] |= !fits(controller_get(index), sent);
    }
    if (!fit->first_misfit.step && fit->misfits[own_index(fit)][sent->opcode]) {
        fit->first_misfit = place;
    }
}

void fit_take_level(Fit *fit, bool busy, Place place)
{
    if (fit->sent_at_level[busy]++ == 0 && busy) {
        fit->first_sent_busy = place;
    }
}

static int count_set(const bool *set)
{
    int count = 0;
    for (int opcode = 0; opcode < 256; opcode++) {
        count += set[opcode];
    }
    return count;
}

int fit_count_opcodes(const Fit *fit)
{
    return count_set(fit->seen);
}

int fit_count_misfits(const Fit *fit, int index)
{
    return count_set(fit->misfits[index]);
}

/* "A, B or C". */
static void append_name(GString *names, int index)
{
    g_string_replace(names, " or ", ", ", 1);
    g_string_append_printf(names, "%s%s", names->len ? " or " : "", controller_get(index)->name);
}

static bool judge_traffic(const Fit *fit, Findings *findings)
{
    int own = fit_count_misfits(fit, own_index(fit));
    int fewest = own;
    for (int index = 0; index < controller_count(); index++) {
        fewest = MIN(fewest, fit_count_misfits(fit, index));
    }
    if (own < FEWEST_MISFITS || 2 * fewest >= own) {
        return true;
    }
    g_autoptr(GString) names = g_string_new(NULL);
    for (int index = 0; index < controller_count(); index++) {
        if (fit_count_misfits(fit, index) == fewest) {
            append_name(names, index);
        }
    }
    findings_breach(findings, RULE_CONTROLLER_FIT, fit->first_misfit,
                    "the traffic fits the %s better: of %d opcodes, %d are unknown or of the wrong "
                    "length on the %s, and %d there",
                    names->str, fit_count_opcodes(fit), own, fit->controller->name, fewest);
    return false;
}

static bool judge_polarity(const Fit *fit, Findings *findings)
{
    uint64_t busy = fit->sent_at_level[true];
    uint64_t idle = fit->sent_at_level[false];
    if (busy < FEWEST_LEVELS || busy < 3 * idle) {
        return true;
    }
    g_autoptr(GString) names = g_string_new(NULL);
    for (int index = 0; index < controller_count(); index++) {
        if (controller_get(index)->busy_level != fit->controller->busy_level) {
            append_name(names, index);
        }
    }
    findings_breach(findings, RULE_CONTROLLER_FIT, fit->first_sent_busy,
                    "BUSY was %s, which is busy on the %s, at %" PRIu64 " of %" PRIu64
                    " commands: that fits the %s, or a BUSY line that is stuck or not connected",
                    fit->controller->busy_level ? "high" : "low", fit->controller->name, busy,
                    busy + idle, names->str);
    return false;
}

void fit_judge(const Fit *fit, Findings *findings)
{
    bool traffic_fits = judge_traffic(fit, findings);
    if (judge_polarity(fit, findings) && traffic_fits &&
        fit_count_opcodes(fit) >= FIT_FEWEST_OPCODES) {
        findings_pass(findings, RULE_CONTROLLER_FIT);
    }
}
