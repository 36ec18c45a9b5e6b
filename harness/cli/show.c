#include "harness/cli/show.h"

#include <stdio.h>
#include <string.h>

#include "harness/analysis/analysis.h"
#include "harness/base/picture_png.h"
#include "harness/cli/progress.h"
#include "harness/cli/rig_options.h"
#include "harness/glass/photo.h"
#include "suites/patterns.h"

static void show_and_sleep(Rig *rig)
{
    const RigShowing *showing = rig_context(rig);
    rig_step(rig, "Set up");
    rig_wake(rig);
    rig_read_registers(rig);

    rig_step(rig, "Show the picture");
    rig_show(rig, showing);
    rig_sleep_deepest(rig);
}

static Result *make_blank(const void *profile)
{
    return analysis_blank_result("show", profile);
}

bool show_picture(Lab *lab, const Profile *profile, const char *name, const Picture *picture,
                  GError **error)
{
    static const char *const needed[] = {"picture.match", "protocol.busy_answers"};
    ProgressLine line;
    RigShowing showing = {name, picture,
                          .window = {0, 0, (uint16_t)picture->width, (uint16_t)picture->height}};
    Session session = {lab,
                       profile,
                       show_and_sleep,
                       .progress = progress_line_open(&line),
                       .context = &showing,
                       .leaves_camera = true};
    line.brief = true;
    g_autoptr(Result) result = session_run_with_repeats(&session, make_blank, profile);
    progress_line_clear();
    if (result->error) {
        return error_set(error, ERROR_RIG, "%s", result->error);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(needed); i++) {
        const Check *check = result_check(result, needed[i]);
        if (check && check->verdict == VERDICT_FAIL) {
            return error_set(error, ERROR_RIG,
                             "%s was not shown: %s failed; `epdhil run --suite smoke` says more",
                             name, needed[i]);
        }
    }
    return true;
}

static Picture *load_png(const Profile *profile, const char *path, GError **error)
{
    g_autoptr(GBytes) file = photo_read_file(path, error);
    g_autoptr(Picture) picture = file ? picture_from_png(file) : NULL;
    if (picture && picture->width == profile->width && picture->height == profile->height) {
        return g_steal_pointer(&picture);
    }
    if (picture) {
        error_set(error, ERROR_INPUT, "%s has %d x %d pixels, and the glass %d x %d", path,
                  picture->width, picture->height, profile->width, profile->height);
    } else if (file) {
        error_set(error, ERROR_INPUT, "%s is not a whole PNG file of a panel's size", path);
    }
    return NULL;
}

static Picture *find_picture(const Profile *profile, const char *name, GError **error)
{
    if (strpbrk(name, "./")) {
        return load_png(profile, name, error);
    }
    Picture *pattern = pattern_named(profile, name);
    if (!pattern) {
        g_autofree char *names = g_strjoinv(", ", (char **)pattern_names);
        error_set(error, ERROR_INPUT, "there is no pattern '%s': name a PNG file, or one of %s",
                  name, names);
    }
    return pattern;
}

ExitStatus command_show(int argc, char **argv, GError **error)
{
    g_auto(JobFlags) job = {0};
    g_auto(RigFlags) rig = {0};
    const GOptionEntry entries[] = {
        {"panel", 0, 0, CLI_TEXT, &job.panel, "The panel's id, or the path of a profile", "ID"},
        {0},
    };
    g_autoptr(GOptionContext) context =
        cli_context("PATTERN|FILE.png --rig FILE|virtual --panel ID",
                    "Leaves a picture on the glass, with the panel asleep.");
    g_option_context_add_main_entries(context, entries, NULL);
    rig_flags_add(&rig, context);
    g_auto(GStrv) names = cli_parse(context, argc, argv, 1, 1, error);
    g_autoptr(Profile) profile = names ? job_load_profile(&job, error) : NULL;
    g_autoptr(Picture) picture = profile ? find_picture(profile, names[0], error) : NULL;
    if (!picture || !pattern_check_colours(profile, names[0], picture, error)) {
        return STATUS_ERROR;
    }
    g_autoptr(Lab) lab = rig_flags_open(&rig, job.panel, NULL, error);
    if (!lab || !show_picture(lab, profile, names[0], picture, error)) {
        return STATUS_ERROR;
    }
    printf("Showing %s%s. The panel is asleep; show white before you store it.\n", names[0],
           lab_file(lab)->simulated ? " (simulated)" : "");
    return STATUS_PASS;
}
