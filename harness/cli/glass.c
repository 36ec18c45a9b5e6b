/* `epdhil glass`: judges one photograph. */
#include <math.h>
#include <stdio.h>

#include "harness/base/picture_png.h"
#include "harness/cli/job.h"
#include "harness/cli/provenance.h"
#include "harness/glass/sight.h"

typedef struct {
    GBytes *file;
    Photo *photo;
} Image;

static void image_clear(Image *image)
{
    g_bytes_unref(image->file);
    photo_free(image->photo);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Image, image_clear)

static bool image_load(Image *image, const char *path, GError **error)
{
    image->file = photo_read_file(path, error);
    image->photo = image->file ? photo_decode(image->file, path, error) : NULL;
    return image->photo != NULL;
}

static Picture *load_expected(Image *image, const char *path, GError **error)
{
    if (!path) {
        error_set(error, ERROR_INPUT,
                  "--expect is missing: name the PNG that the glass should show");
        return NULL;
    }
    if (!image_load(image, path, error)) {
        return NULL;
    }
    g_autoptr(Picture) picture = picture_from_png(image->file);
    if (!picture || MIN(picture->width, picture->height) < TARGET_SHORTEST_SIDE) {
        error_set(error, ERROR_INPUT,
                  "%s must be a PNG with the panel's pixels, from %d to 4096 a side", path,
                  TARGET_SHORTEST_SIDE);
        return NULL;
    }
    return g_steal_pointer(&picture);
}

static Result *blank_result(const JobFlags *job, const Profile *profile, const Picture *picture)
{
    g_autofree char *size =
        g_strdup_printf("A panel of %d x %d pixels", picture->width, picture->height);
    Result *result =
        result_new("glass", profile ? profile->id : "glass", profile ? profile->name : size);
    result->photograph_only = true;
    result->serial = job->serial ? g_utf8_make_valid(job->serial, -1) : NULL;
    result->lot = job->lot ? g_utf8_make_valid(job->lot, -1) : NULL;
    provenance_add_revision(result, job->revision);
    result_add_fact(result, "tool", "Tool", "epdhil " EPDHIL_VERSION);
    return result;
}

ExitStatus command_glass(int argc, char **argv, GError **error)
{
    g_auto(JobFlags) job = {0};
    g_autofree char *expect = NULL;
    g_autofree char *corners_text = NULL;
    const GOptionEntry entries[] = {
        {"expect", 0, 0, CLI_TEXT, &expect, "The picture that the glass should show", "FILE.png"},
        {"corners", 0, 0, CLI_TEXT, &corners_text,
         "Roughly where it lies, clockwise from its top left", "X,Y,X,Y,X,Y,X,Y"},
        {0},
    };
    g_autoptr(GOptionContext) context = cli_context(
        "PHOTO --expect FILE.png", "Judges a JPEG or PNG photograph of a panel's glass.");
    g_option_context_add_main_entries(context, entries, NULL);
    job_flags_add(&job, context);
    g_auto(GStrv) paths = cli_parse(context, argc, argv, 1, 1, error);
    Quad corners;
    if (!paths || (corners_text && !quad_parse(corners_text, &corners, error))) {
        return STATUS_ERROR;
    }
    g_auto(Image) expected = {0};
    g_auto(Image) seen = {0};
    g_autoptr(Profile) profile = NULL;
    g_autoptr(Picture) picture = load_expected(&expected, expect, error);
    if (picture && (job.panel || job.limits)) {
        profile = job_load_profile(&job, error);
    }
    if (*error || !picture || !image_load(&seen, paths[0], error)) {
        return STATUS_ERROR;
    }
    g_autoptr(Result) result = blank_result(&job, profile, picture);
    g_autoptr(RunFolder) folder = run_folder_begin(job.out, result->panel, job.serial, error);
    if (!folder) {
        return STATUS_ERROR;
    }
    provenance_add_file(result, "photograph", "Photograph", paths[0]);
    provenance_add_file(result, "expected", "Expected picture", expect);
    g_autoptr(Target) target = target_new(picture, expected.photo);
    GlassQuestion question = {target, spot_rule_of(profile), corners_text ? &corners : NULL, NULL};
    g_autoptr(GlassAnswer) answer = glass_judge(seen.photo, &question);
    g_autofree char *name = g_filename_display_basename(expect);
    sight_record(result, &(Shot){name, picture, seen.file, seen.photo, NAN}, answer);
    return job_conclude(&job, result, folder, error);
}
