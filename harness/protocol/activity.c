#include "harness/protocol/activity.h"

#include "harness/base/quantity.h"

/* No datasheet gives a figure, and drivers first look at BUSY after 0.2 to 1 ms. */
static const double BUSY_ANSWER_S = 0.1;
static const double POWERED_AFTER_REFRESH_S = 10;

enum { UC_DEEP_SLEEP = 0x07 };

static const struct {
    SpanKind span;
    RuleId duration; /* RULE_COUNT for none */
    const char *doing;
} KINDS[] = {
    [WORK_NONE] = {SPAN_OTHER_BUSY, RULE_COUNT, "busy"},
    [WORK_SOFT_RESET] = {SPAN_OTHER_BUSY, RULE_COUNT, "busy with a software reset"},
    [WORK_POWER_ON] = {SPAN_POWER_ON, RULE_POWER_ON, "powering on"},
    [WORK_POWER_OFF] = {SPAN_POWER_OFF, RULE_POWER_OFF, "powering off"},
    [WORK_FULL_REFRESH] = {SPAN_FULL_REFRESH, RULE_FULL_REFRESH, "refreshing"},
    [WORK_PARTIAL_REFRESH] = {SPAN_PARTIAL_REFRESH, RULE_PARTIAL_REFRESH, "refreshing"},
    [WORK_OTHER] = {SPAN_OTHER_BUSY, RULE_COUNT, "busy"},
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
        .phase_deadline = NEVER,
        .last_refresh.sample = NEVER,
        .power_deadline = NEVER,
    };
}

bool activity_is_refresh(Work work)
{
    return work == WORK_FULL_REFRESH || work == WORK_PARTIAL_REFRESH;
}

static bool holds_busy(const Activity *activity)
{
    return activity->phase == PHASE_BUSY || activity->phase == PHASE_OVERDUE;
}

static void rest(Activity *activity)
{
    activity->phase = activity->busy ? PHASE_UNEXPLAINED : PHASE_IDLE;
    activity->work = WORK_NONE;
    activity->phase_deadline = NEVER;
}

static void end_work(Activity *activity, int64_t now)
{
    Work work = activity->work;
    rest(activity);
    if (model_work_done(activity->model) == WORK_SLEEP) {
        spans_enter(activity->spans, SPAN_DEEP_SLEEP, now);
    } else if ((work == WORK_POWER_OFF || activity_is_refresh(work)) && !activity->busy &&
               model_booster(activity->model) == BOOSTER_OFF) {
        spans_enter(activity->spans, SPAN_STANDBY, now);
    }
    if (!activity_is_refresh(work)) {
        return;
    }
    if (model_booster(activity->model) == BOOSTER_OFF) {
        findings_pass(activity->findings, RULE_LEFT_POWERED);
    } else if (model_booster(activity->model) == BOOSTER_ON) {
        activity->power_deadline = now + spans_samples(activity->spans, POWERED_AFTER_REFRESH_S);
    }
}

static void cut_span(Activity *activity, int64_t now)
{
    if (holds_busy(activity)) {
        spans_add(activity->spans, KINDS[activity->work].span, activity->busy_since, now, true, 0);
    }
}

/* Ends work whose end BUSY did not show. */
static void abandon_work(Activity *activity, int64_t now)
{
    cut_span(activity, now);
    end_work(activity, now);
}

static void expire_phase(Activity *activity)
{
    int64_t deadline = activity->phase_deadline;
    if (activity->phase == PHASE_BUSY) {
        findings_breach(activity->findings, RULE_BUSY_ANSWERS, activity->started,
                        "BUSY was still active %s after the command",
                        quantity_format(activity->busy_timeout_s, "s").text);
        activity->phase = PHASE_OVERDUE;
        activity->phase_deadline = NEVER;
        return;
    }
    if (activity_is_refresh(activity->work)) {
        findings_breach(activity->findings, RULE_BUSY_ANSWERS, activity->started,
                        "BUSY did not go active within %s of the refresh command",
                        quantity_format(BUSY_ANSWER_S, "s").text);
    }
    end_work(activity, deadline);
}

void activity_expire(Activity *activity, int64_t now)
{
    if (now > activity->phase_deadline) {
        expire_phase(activity);
    }
    if (now > activity->power_deadline) {
        findings_breach(activity->findings, RULE_LEFT_POWERED,
                        (Place){activity->power_deadline, activity->last_refresh.step},
                        "the booster was still on %s after the refresh had ended",
                        quantity_format(POWERED_AFTER_REFRESH_S, "s").text);
        activity->power_deadline = NEVER;
    }
}

static void enter_busy(Activity *activity)
{
    activity->phase = PHASE_BUSY;
    /* With no command to explain it, the panel may just have lost its supply. */
    activity->phase_deadline =
        activity->work == WORK_NONE
            ? NEVER
            : activity->started.sample + spans_samples(activity->spans, activity->busy_timeout_s);
}

static void busy_released(Activity *activity, int64_t now)
{
    Work work = activity->work;
    activity->busy_spans++;
    activity->stray_busy_spans += work == WORK_NONE && activity->follows_command;
    spans_add(activity->spans, KINDS[work].span, activity->busy_since, now, !activity->measurable,
              0);
    if (activity->measurable && KINDS[work].duration != RULE_COUNT) {
        findings_measure(activity->findings, KINDS[work].duration,
                         (Place){activity->busy_since, activity->started.step},
                         now - activity->busy_since, "BUSY was active for");
    }
    if (activity_is_refresh(work) && activity->phase == PHASE_BUSY && activity->measurable) {
        findings_pass(activity->findings, RULE_BUSY_ANSWERS);
    }
    if (work != WORK_NONE) {
        spans_note_activity(activity->spans, now);
    }
    end_work(activity, now);
}

void activity_busy(Activity *activity, bool level, bool initial, int64_t now)
{
    activity->busy = level == activity->controller->busy_level;
    if (!activity->busy && holds_busy(activity)) {
        busy_released(activity, now);
    } else if (initial || !activity->busy || model_sleep_mode(activity->model)) {
        rest(activity);
    } else {
        activity->busy_since = now;
        activity->measurable = true;
        enter_busy(activity);
    }
}

static bool is_working(const Activity *activity)
{
    return activity->phase == PHASE_BUSY ||
           (activity->phase == PHASE_AWAITING_BUSY && activity_is_refresh(activity->work));
}

static void judge_intrusion(Activity *activity, const Sent *sent)
{
    g_autoptr(GString) text = g_string_new(NULL);
    sent_name(sent, text);
    int64_t since = activity->work == WORK_NONE ? activity->busy_since : activity->started.sample;
    double seconds =
        (double)(sent->sample - since) / (double)activity->spans->sampling->samplerate_hz;
    g_string_append_printf(text, " came while the panel had been %s for %s",
                           KINDS[activity->work].doing, quantity_format(seconds, "s").text);
    /* The vendor's own drivers do not wait between power off and deep sleep. */
    bool may_be_power_off =
        activity->work == WORK_POWER_OFF ||
        (activity->work == WORK_NONE && model_booster(activity->model) == BOOSTER_UNKNOWN);
    bool tolerated = may_be_power_off && sent->opcode == UC_DEEP_SLEEP &&
                     !controller_is_ssd(activity->controller);
    findings_remark(activity->findings, RULE_BUSY_RESPECTED, tolerated ? BREACH_MINOR : BREACH_FULL,
                    findings_here(activity->findings, sent->sample), text->str);
}

static void take_reset(Activity *activity, const Sent *sent)
{
    /* Only work at high voltage is harmed by a reset, and drivers pulse it several times. */
    if (is_working(activity) && KINDS[activity->work].duration != RULE_COUNT) {
        judge_intrusion(activity, sent);
    }
    cut_span(activity, sent->sample);
    rest(activity);
    spans_note_activity(activity->spans, sent->sample);
}

void activity_step(Activity *activity, const Sent *sent)
{
    activity->command_sample = sent->sample;
    activity->follows_command = sent->opcode != SENT_RESET;
    if (sent->opcode == SENT_RESET) {
        take_reset(activity, sent);
        return;
    }
    if (sent_has_flag(sent, COMMAND_WHILE_BUSY) || activity->phase == PHASE_IDLE) {
        findings_pass(activity->findings, RULE_BUSY_RESPECTED);
    } else if (activity->has_busy_line && is_working(activity)) {
        judge_intrusion(activity, sent);
    } else if (activity->phase == PHASE_OVERDUE || !activity->has_busy_line) {
        abandon_work(activity, sent->sample);
    }
    if (!model_sleep_mode(activity->model)) {
        spans_note_activity(activity->spans, sent->sample);
    }
}

static void start_work(Activity *activity, Work work, int64_t now)
{
    /* BUSY may answer an opcode before its parameters are in. */
    bool answered = activity->phase == PHASE_BUSY && activity->work == WORK_NONE &&
                    activity->busy_since >= activity->command_sample;
    if (activity->busy && !answered) {
        cut_span(activity, now);
        activity->busy_since = now;
        activity->measurable = false;
    }
    activity->work = work;
    activity->started = findings_here(activity->findings, now);
    if (activity->busy) {
        enter_busy(activity);
        return;
    }
    bool unseen = !activity->has_busy_line && activity_is_refresh(work);
    activity->phase = PHASE_AWAITING_BUSY;
    activity->phase_deadline =
        now + spans_samples(activity->spans, unseen ? activity->busy_timeout_s : BUSY_ANSWER_S);
}

static void count_refresh(Activity *activity, int64_t now)
{
    Place here = findings_here(activity->findings, now);
    if (activity->last_refresh.sample != NEVER) {
        findings_measure(activity->findings, RULE_UPDATE_INTERVAL, here,
                         now - activity->last_refresh.sample,
                         "the time since the last refresh began was");
    }
    activity->last_refresh = here;
    activity->power_deadline = NEVER;
}

void activity_follow(Activity *activity, Work work, int64_t now)
{
    if (activity_is_refresh(work)) {
        count_refresh(activity, now);
    }
    if (work == WORK_SLEEP) {
        if (activity->work != WORK_NONE) {
            cut_span(activity, now);
        }
        rest(activity);
        spans_enter(activity->spans, SPAN_DEEP_SLEEP, now);
    } else if (work != WORK_NONE) {
        start_work(activity, work, now);
    }
    if (activity->power_deadline != NEVER && model_booster(activity->model) == BOOSTER_OFF) {
        findings_pass(activity->findings, RULE_LEFT_POWERED);
        activity->power_deadline = NEVER;
    }
}

void activity_finish(Activity *activity, int64_t end_sample)
{
    activity_expire(activity, end_sample);
    cut_span(activity, end_sample);
}
