#include "harness/protocol/activity.h"

#include "harness/base/quantity.h"

static const double POWERED_AFTER_REFRESH_S = 10;

/* BUSY that returns later than this may be a supply that was cut, and is not added to the work. */
static const double LONGEST_DIP_S = 0.1;
static const double LONGEST_DIP_IN_POWER_OFF_S = 0.001;

static const char *const DOING[] = {
    [WORK_NONE] = "busy",
    [WORK_SOFT_RESET] = "busy with a software reset",
    [WORK_POWER_ON] = "powering on",
    [WORK_POWER_OFF] = "powering off",
    [WORK_FULL_REFRESH] = "refreshing",
    [WORK_PARTIAL_REFRESH] = "refreshing",
    [WORK_OTHER] = "busy",
};

Activity activity_new(const Profile *profile, Model *model, Findings *findings, Spans *spans)
{
    return (Activity){
        .model = model,
        .findings = findings,
        .spans = spans,
        .controller = controller_find(profile->controller),
        .busy_timeout_s = profile->busy_timeout_s,
        .has_busy_line = spans->sampling->lines & LINE_BIT(LINE_BUSY),
        .times = busy_times_new(profile, findings, spans),
        .wake = {.findings = findings, .spans = spans, .deadline = NEVER},
        .partials = {.findings = findings, .sampling = spans->sampling},
        .phase_deadline = NEVER,
        .last_refresh.sample = NEVER,
        .power_deadline = NEVER,
        .sleep_deadline = NEVER,
    };
}

static bool holds_busy(const Activity *activity)
{
    return activity->phase == PHASE_BUSY || activity->phase == PHASE_OVERDUE;
}

static void rest(Activity *activity)
{
    activity->phase = activity->busy ? PHASE_UNEXPLAINED : PHASE_IDLE;
    activity->phase_deadline = NEVER;
    activity->current = (BusyInterval){.work = WORK_NONE};
    activity->early_step = 0;
}

static void end_work(Activity *activity, int64_t now)
{
    bool was_refreshing = activity_is_refreshing(activity);
    rest(activity);
    model_work_done(activity->model);
    if (!was_refreshing) {
        return;
    }
    if (model_booster(activity->model) == BOOSTER_OFF) {
        findings_pass(activity->findings, RULE_LEFT_POWERED);
    } else if (model_booster(activity->model) == BOOSTER_ON) {
        activity->power_deadline = now + spans_samples(activity->spans, POWERED_AFTER_REFRESH_S);
    }
}

/* Standby or deep sleep may follow work that has ended. */
static void enter_state_after(Activity *activity, Work work, bool is_idle, int64_t ended)
{
    bool may_stand_by = work == WORK_POWER_OFF || work_is_refresh(work);
    if (work != WORK_NONE && model_sleep_mode(activity->model)) {
        spans_enter(activity->spans, SPAN_DEEP_SLEEP, ended);
    } else if (may_stand_by && is_idle && model_booster(activity->model) == BOOSTER_OFF) {
        spans_enter(activity->spans, SPAN_STANDBY, ended);
    }
}

static bool has_released(const Activity *activity)
{
    return activity->released.work != WORK_NONE;
}

static void settle_released(Activity *activity)
{
    BusyInterval *released = &activity->released;
    if (!has_released(activity)) {
        return;
    }
    busy_times_add(&activity->times, released);
    spans_note_activity(activity->spans, released->to);
    enter_state_after(activity, released->work, true, released->to);
    released->work = WORK_NONE;
}

static void cut_interval(Activity *activity, int64_t now)
{
    if (holds_busy(activity)) {
        activity->current.to = now;
        activity->current.doubts |= DOUBT_BIT(DOUBT_CUT);
        busy_times_add(&activity->times, &activity->current);
    }
}

/* Ends work whose end BUSY did not show. */
static void abandon_work(Activity *activity, int64_t now)
{
    Work work = activity->current.work;
    cut_interval(activity, now);
    end_work(activity, now);
    enter_state_after(activity, work, !activity->busy, now);
}

static double time_allowed_s(const Activity *activity)
{
    Work work = activity->current.work;
    bool is_chore = work == WORK_SOFT_RESET || work == WORK_POWER_ON || work == WORK_POWER_OFF;
    return is_chore ? BUSY_LONGEST_CHORE_S : activity->busy_timeout_s;
}

static void expire_phase(Activity *activity)
{
    if (activity->phase == PHASE_BUSY) {
        findings_breach(activity->findings, RULE_BUSY_ANSWERS, activity->current.command,
                        "BUSY was still active %s after the command",
                        quantity_format(time_allowed_s(activity), "s").text);
        activity->current.is_overdue = true;
        activity->phase = PHASE_OVERDUE;
        activity->phase_deadline = NEVER;
        return;
    }
    if (activity_is_refreshing(activity)) {
        findings_breach(activity->findings, RULE_BUSY_ANSWERS, activity->current.command,
                        "BUSY did not go active within %s of the refresh command",
                        quantity_format(BUSY_ANSWER_S, "s").text);
    }
    abandon_work(activity, activity->phase_deadline);
}

/* Only its first moment counts: later, the supply may be cut where the capture cannot show it. */
static void judge_busy_in_sleep(Activity *activity)
{
    activity->sleep_deadline = NEVER;
    if (activity->busy) {
        findings_pass(activity->findings, RULE_BUSY_IN_SLEEP);
        return;
    }
    findings_breach(activity->findings, RULE_BUSY_IN_SLEEP, activity->slept,
                    "BUSY did not go active within %s of the deep-sleep command",
                    quantity_format(BUSY_ANSWER_S, "s").text);
}

void activity_expire(Activity *activity, int64_t now)
{
    busy_wake_expire(&activity->wake, activity->busy, now);
    if (now > activity->phase_deadline) {
        expire_phase(activity);
    }
    if (now > activity->sleep_deadline) {
        judge_busy_in_sleep(activity);
    }
    if (now > activity->power_deadline) {
        findings_breach(activity->findings, RULE_LEFT_POWERED,
                        (Place){activity->power_deadline, activity->last_refresh.step},
                        "the booster was still on %s after the refresh had ended",
                        quantity_format(POWERED_AFTER_REFRESH_S, "s").text);
        activity->power_deadline = NEVER;
    }
}

static void judge_intrusion(Activity *activity, const Sent *sent, uint64_t step)
{
    const BusyInterval *current = &activity->current;
    g_autoptr(GString) text = g_string_new(NULL);
    sent_name(sent, text);
    int64_t since = current->work == WORK_NONE ? current->from : current->command.sample;
    double seconds =
        (double)(sent->sample - since) / (double)activity->spans->sampling->samplerate_hz;
    g_string_append_printf(text, " came while the panel had been %s for %s", DOING[current->work],
                           quantity_format(seconds, "s").text);
    bool may_be_power_off =
        current->work == WORK_POWER_OFF ||
        (current->work == WORK_NONE && model_booster(activity->model) == BOOSTER_UNKNOWN);
    bool is_tolerated = may_be_power_off && sent_has_flag(sent, COMMAND_SLEEP) &&
                        activity->controller->traits & TRAIT_SLEEP_IN_POWER_OFF;
    /* Some drivers begin by powering down, twice and without waiting. */
    is_tolerated |= current->work == WORK_POWER_OFF && activity->was_off_already &&
                    (sent->opcode == SENT_RESET ||
                     sent_powers_down(sent, activity->controller) != POWER_DOWN_NONE);
    findings_remark(activity->findings, RULE_BUSY_RESPECTED,
                    is_tolerated ? BREACH_MINOR : BREACH_FULL, (Place){sent->sample, step},
                    text->str);
}

static void enter_busy(Activity *activity)
{
    const BusyInterval *current = &activity->current;
    activity->phase = current->is_overdue ? PHASE_OVERDUE : PHASE_BUSY;
    /* With no command to explain it, the panel may just have lost its supply. */
    bool has_deadline = current->work != WORK_NONE && !current->is_overdue;
    int64_t allowed = spans_samples(activity->spans, time_allowed_s(activity));
    activity->phase_deadline = has_deadline ? current->command.sample + allowed : NEVER;
}

static bool is_within_a_dip(const Activity *activity, int64_t now)
{
    const BusyInterval *released = &activity->released;
    double longest_s =
        released->work == WORK_POWER_OFF ? LONGEST_DIP_IN_POWER_OFF_S : LONGEST_DIP_S;
    return has_released(activity) &&
           now - released->to <= spans_samples(activity->spans, longest_s);
}

static void resume_released(Activity *activity)
{
    activity->current = activity->released;
    activity->current.doubts |= DOUBT_BIT(DOUBT_BUSY_DIP);
    activity->released.work = WORK_NONE;
    activity->power_deadline = NEVER;
    enter_busy(activity);
}

static void busy_began(Activity *activity, int64_t now)
{
    if (model_sleep_mode(activity->model)) {
        if (activity->sleep_deadline != NEVER) {
            judge_busy_in_sleep(activity);
        }
        rest(activity);
        return;
    }
    if (is_within_a_dip(activity, now)) {
        resume_released(activity);
        return;
    }
    /* Only after a power off is it usual to cut the supply. */
    if (activity->released.work != WORK_POWER_OFF) {
        activity->released.doubts |= DOUBT_BIT(DOUBT_BUSY_DIP);
    }
    if (activity->early_step) {
        judge_intrusion(activity, &activity->early, activity->early_step);
    }
    activity->current.from = now;
    enter_busy(activity);
}

static void busy_ended(Activity *activity, int64_t now)
{
    /* BUSY that has returned and ends by itself was neither deep sleep nor a lost supply. */
    activity->released.doubts |= DOUBT_BIT(DOUBT_BUSY_DIP);
    settle_released(activity);
    if (!holds_busy(activity)) {
        rest(activity);
        return;
    }
    activity->busy_spans++;
    activity->current.to = now;
    activity->released = activity->current;
    if (activity->current.work == WORK_NONE) {
        activity->stray_busy_spans += activity->follows_command;
        busy_times_add(&activity->times, &activity->current);
    }
    end_work(activity, now);
}

void activity_busy(Activity *activity, bool level, bool initial, int64_t now)
{
    bool was_busy = activity->busy;
    activity->busy = level == activity->controller->busy_level;
    if (initial) {
        rest(activity);
        return;
    }
    if (activity->busy == was_busy) {
        return;
    }
    busy_wake_take_level(&activity->wake, activity->busy, now);
    if (activity->busy) {
        busy_began(activity, now);
    } else {
        busy_ended(activity, now);
    }
}

static bool is_working(const Activity *activity)
{
    return activity->phase == PHASE_BUSY ||
           (activity->phase == PHASE_AWAITING_BUSY && activity_is_refreshing(activity));
}

static uint64_t latest_step(const Activity *activity)
{
    return findings_here(activity->findings, 0).step;
}

static void take_reset(Activity *activity, const Sent *sent)
{
    settle_released(activity);
    busy_wake_stop(&activity->wake);
    activity->sleep_deadline = NEVER;
    /* Only work at high voltage is harmed by a reset, and drivers pulse it several times. */
    if (is_working(activity) && busy_times_measures(activity->current.work)) {
        judge_intrusion(activity, sent, latest_step(activity));
    }
    cut_interval(activity, sent->sample);
    rest(activity);
    spans_note_activity(activity->spans, sent->sample);
}

/* Whether it came too soon shows only if BUSY still answers the command before. */
static void note_early(Activity *activity, const Sent *sent)
{
    if (sent_has_flag(sent, COMMAND_WORKS)) {
        abandon_work(activity, sent->sample);
    } else if (!activity->early_step) {
        activity->early = *sent;
        activity->early_step = latest_step(activity);
    }
}

static void take_command(Activity *activity, const Sent *sent)
{
    bool is_status_read = sent_has_flag(sent, COMMAND_WHILE_BUSY);
    /* A driver that polls may do so all through a dip. */
    if (!is_status_read || sent_has_flag(sent, COMMAND_WORKS) ||
        !is_within_a_dip(activity, sent->sample)) {
        settle_released(activity);
    }
    if (!activity->busy) {
        busy_wake_stop(&activity->wake);
    }
    if (is_status_read || activity->phase == PHASE_IDLE) {
        findings_pass(activity->findings, RULE_BUSY_RESPECTED);
    } else if (activity->has_busy_line && is_working(activity)) {
        judge_intrusion(activity, sent, latest_step(activity));
    } else if (activity->phase == PHASE_OVERDUE || !activity->has_busy_line) {
        abandon_work(activity, sent->sample);
    } else if (activity->phase == PHASE_AWAITING_BUSY) {
        note_early(activity, sent);
    }
    if (!model_sleep_mode(activity->model)) {
        spans_note_activity(activity->spans, sent->sample);
    }
}

void activity_step(Activity *activity, const Sent *sent)
{
    activity->command_sample = sent->sample;
    activity->booster_before = model_booster(activity->model);
    activity->follows_command = sent->opcode != SENT_RESET;
    if (activity->follows_command) {
        take_command(activity, sent);
    } else {
        take_reset(activity, sent);
    }
}

void activity_wake(Activity *activity, int64_t now)
{
    busy_wake_start(&activity->wake, now);
}

static void start_work(Activity *activity, Work work, int64_t now)
{
    BusyInterval next = {.work = work, .command = findings_here(activity->findings, now)};
    if (work_is_refresh(work)) {
        next.waveform = model_waveform(activity->model);
    }
    /* BUSY may answer an opcode before its parameters are in. */
    bool has_answered = activity->phase == PHASE_BUSY && activity->current.work == WORK_NONE &&
                        activity->current.from >= activity->command_sample;
    next.from = has_answered ? activity->current.from : now;
    if (activity->busy && !has_answered) {
        cut_interval(activity, now);
        next.doubts = DOUBT_BIT(DOUBT_BUSY_BEFORE);
    }
    activity->was_off_already = activity->booster_before != BOOSTER_ON &&
                                (!holds_busy(activity) || activity->was_off_already);
    activity->current = next;
    activity->early_step = 0;
    if (activity->busy) {
        enter_busy(activity);
        return;
    }
    bool is_unseen = !activity->has_busy_line && work_is_refresh(work);
    activity->phase = PHASE_AWAITING_BUSY;
    activity->phase_deadline =
        now + spans_samples(activity->spans, is_unseen ? activity->busy_timeout_s : BUSY_ANSWER_S);
}

static void start_sleep(Activity *activity, int64_t now)
{
    if (activity->current.work != WORK_NONE) {
        cut_interval(activity, now);
    }
    rest(activity);
    spans_enter(activity->spans, SPAN_DEEP_SLEEP, now);
    activity->slept = findings_here(activity->findings, now);
    activity->sleep_deadline = now + spans_samples(activity->spans, BUSY_ANSWER_S);
}

static void count_refresh(Activity *activity, Work work, int64_t now)
{
    Place here = findings_here(activity->findings, now);
    if (activity->last_refresh.sample != NEVER) {
        findings_measure(activity->findings, RULE_UPDATE_INTERVAL, here,
                         now - activity->last_refresh.sample,
                         "the time since the last refresh began was");
    }
    partials_count(&activity->partials, work == WORK_PARTIAL_REFRESH, here);
    activity->last_refresh = here;
    activity->power_deadline = NEVER;
}

void activity_follow(Activity *activity, Work work, int64_t now)
{
    if (work_is_refresh(work)) {
        count_refresh(activity, work, now);
    }
    if (work != WORK_NONE) {
        settle_released(activity);
        busy_wake_stop(&activity->wake);
    }
    if (work == WORK_SLEEP) {
        start_sleep(activity, now);
    } else if (work != WORK_NONE) {
        start_work(activity, work, now);
    }
    if (activity->power_deadline != NEVER && model_booster(activity->model) == BOOSTER_OFF) {
        findings_pass(activity->findings, RULE_LEFT_POWERED);
        activity->power_deadline = NEVER;
    }
}

/* A refresh that the capture cuts is doubted where it is measured. */
static void doubt_unfinished_chore(Activity *activity, int64_t end_sample)
{
    const BusyInterval *current = &activity->current;
    bool is_waking = activity->busy && activity->wake.deadline != NEVER;
    bool is_at_work = activity->phase == PHASE_BUSY && current->work != WORK_NONE &&
                      !work_is_refresh(current->work);
    Place start = is_waking ? activity->wake.released : current->command;
    if ((is_waking || is_at_work) &&
        end_sample - start.sample > spans_samples(activity->spans, BUSY_ANSWER_S)) {
        findings_doubt(activity->findings, RULE_BUSY_ANSWERS, DOUBT_NOT_SHOWN, start,
                       "BUSY was still active when the capture ended");
    }
}

void activity_finish(Activity *activity, int64_t end_sample)
{
    activity_expire(activity, end_sample);
    settle_released(activity);
    doubt_unfinished_chore(activity, end_sample);
    if (activity->phase == PHASE_AWAITING_BUSY && activity_is_refreshing(activity)) {
        findings_doubt(activity->findings, RULE_BUSY_ANSWERS, DOUBT_NOT_SHOWN,
                       activity->current.command, "the capture ended before BUSY had answered");
    }
    cut_interval(activity, end_sample);
    partials_finish(&activity->partials);
    busy_times_finish(&activity->times);
}
