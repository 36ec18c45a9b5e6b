/* Photographs each refresh, and judges the photographs when the capture has ended. */
#include <glib/gstdio.h>
#include <math.h>

#include "harness/base/process.h"
#include "harness/glass/ghost.h"
#include "harness/glass/sight.h"
#include "harness/result/judge.h"
#include "harness/rig/rig_private.h"

typedef struct {
    char *name;
    Picture *picture; /* NULL for one that only watches the camera, before or after the others */
    GBytes *file;
    bool is_old;
    guint mark;
    int chessboard_side; /* 0 unless its ghost is to be looked for in the next */
    GlassAnswer *answer;
} Frame;

struct Camera {
    GPtrArray *frames;
    guint left_out;
    bool is_inspecting, has_corners;
    Quad corners;
};

static void free_frame(void *pointer)
{
    Frame *frame = pointer;
    g_free(frame->name);
    picture_free(frame->picture);
    g_bytes_unref(frame->file);
    glass_answer_free(frame->answer);
    g_free(frame);
}

void rig_free_camera(Camera *camera)
{
    if (camera) {
        g_ptr_array_unref(camera->frames);
        g_free(camera);
    }
}

static void keep_alive(void *rig)
{
    if (((Rig *)rig)->live && !((Rig *)rig)->has_settled) {
        rig_keep_alive(rig);
    }
}

static bool run_command(Rig *rig, const char *path, Frame *frame, GError **error)
{
    /* A file system may round a file's time down by this much. */
    enum { ROUNDING_S = 2 };
    const Hook *hook = &rig->file->camera;
    g_autofree char *quoted = g_shell_quote(path);
    g_autoptr(GString) command = g_string_new(hook->command);
    g_string_replace(command, "\"" RIG_FILE_PHOTO "\"", RIG_FILE_PHOTO, 0);
    g_string_replace(command, RIG_FILE_PHOTO, quoted, 0);
    gint64 started_s = g_get_real_time() / G_USEC_PER_SEC;
    GStatBuf status;
    if (!process_run_shell_while(command->str, "takes the photograph", hook->timeout_s, keep_alive,
                                 rig, error)) {
        return false;
    }
    if (g_stat(path, &status) != 0) {
        return error_set(error, ERROR_RIG, "the camera's command left no photograph: %s",
                         hook->command);
    }
    frame->is_old = status.st_mtime < started_s - ROUNDING_S;
    frame->file = photo_read_file(path, error);
    return frame->file != NULL;
}

static void take_frame(Rig *rig, const char *name, const Picture *picture)
{
    g_autoptr(GError) cause = NULL;
    g_autofree char *folder = g_dir_make_tmp("epdhil-camera-XXXXXX", &cause);
    g_autofree char *path = folder ? g_build_filename(folder, "photograph.jpg", NULL) : NULL;
    Frame frame = {.mark = rig->mark.number};
    if (folder && run_command(rig, path, &frame, &cause)) {
        frame.name = g_strdup(name);
        frame.picture = picture ? picture_copy(picture) : NULL;
        g_ptr_array_add(rig->camera->frames, g_memdup2(&frame, sizeof frame));
    } else if (!rig->fault) {
        error_set(&rig->fault, cause->code == ERROR_INTERRUPTED ? ERROR_INTERRUPTED : ERROR_RIG,
                  "%s", cause->message);
    }
    if (folder) {
        g_unlink(path);
        g_rmdir(folder);
    }
}

bool rig_start_camera(Rig *rig)
{
    if (!rig->file->camera.command || rig->session->leaves_camera) {
        return true;
    }
    Camera *camera = rig->camera = g_new0(Camera, 1);
    camera->frames = g_ptr_array_new_with_free_func(free_frame);
    camera->has_corners = rig->file->camera_corners != NULL;
    if (camera->has_corners &&
        !quad_parse(rig->file->camera_corners, &camera->corners, &rig->fault)) {
        g_prefix_error(&rig->fault, "camera.corners of rig %s: ", rig->file->name);
        return false;
    }
    take_frame(rig, "before the first refresh", NULL);
    return !rig->fault;
}

bool rig_begin_inspection(Rig *rig)
{
    if (rig->camera) {
        rig->camera->is_inspecting = true;
    }
    return rig->camera != NULL;
}

void rig_photograph(Rig *rig, const char *name)
{
    if (!rig->camera || !rig_is_running(rig)) {
        return;
    }
    if (rig->camera->frames->len > RESULT_MAX_SIGHTS) {
        rig->camera->left_out++;
        return;
    }
    rig_wait(rig, rig->file->camera_settle_s);
    take_frame(rig, name, rig->glass);
}

void rig_look_for_ghost(Rig *rig, int side)
{
    if (rig->camera && rig_is_running(rig)) {
        ((Frame *)rig->camera->frames->pdata[rig->camera->frames->len - 1])->chessboard_side = side;
    }
}

static Frame *frame_at(const Rig *rig, guint index)
{
    return rig->camera->frames->pdata[index];
}

static Photo *decode(Rig *rig, const Frame *frame)
{
    g_autoptr(GError) cause = NULL;
    Photo *photo = photo_decode(frame->file, "the camera's photograph", &cause);
    if (!photo && !rig->fault) {
        error_set(&rig->fault, ERROR_RIG, "%s", cause->message);
    }
    return photo;
}

static GlassAnswer *judge(Rig *rig, const Frame *frame, const Picture *picture,
                          const Reference *reference)
{
    g_autoptr(Photo) photo = decode(rig, frame);
    g_autoptr(Target) target = target_new(picture, NULL);
    GlassQuestion question = {target, spot_rule_of(rig_profile(rig)),
                              rig->camera->has_corners ? &rig->camera->corners : NULL, reference};
    return photo ? glass_judge(photo, &question) : NULL;
}

/* Judges the pictures that can locate the panel, until one has. Returns whether there are any. */
static bool locate(Rig *rig, const Reference **reference)
{
    bool has_any = false;
    for (guint i = 0; i < rig->camera->frames->len && !*reference && !rig->fault; i++) {
        Frame *frame = frame_at(rig, i);
        g_autoptr(Target) target = frame->picture ? target_new(frame->picture, NULL) : NULL;
        if (target && !target_is_plain(target) && !target_is_symmetric(target)) {
            has_any = true;
            frame->answer = judge(rig, frame, frame->picture, NULL);
            *reference = frame->answer ? frame->answer->reference : NULL;
        }
    }
    return has_any;
}

/* A sensor's noise makes every frame differ. A camera that queues frames shows a picture late. */
static bool is_stale(Rig *rig, guint index)
{
    enum { LONGEST_LAG = 2 };
    const Frame *frame = frame_at(rig, index);
    if (frame->is_old || g_bytes_equal(frame->file, frame_at(rig, index - 1)->file)) {
        return true;
    }
    bool is_late = false;
    for (guint later = index + 1; frame->answer->verdict == VERDICT_FAIL && !is_late &&
                                  later <= index + LONGEST_LAG && later < rig->camera->frames->len;
         later++) {
        const Frame *next = frame_at(rig, later);
        if (!next->answer || next->answer->verdict != VERDICT_PASS) {
            g_autoptr(GlassAnswer) again = judge(rig, next, frame->picture, NULL);
            is_late = again && again->verdict == VERDICT_PASS;
        }
    }
    return is_late;
}

static void record_ghost(Rig *rig, const Frame *pattern, const Frame *white)
{
    Ghost ghost = ghost_measure(white->answer->view, pattern->picture, pattern->chessboard_side);
    double at = live_mark_time(rig->live, white->mark);
    Figure figure = figure_of("glass.ghosting");
    judge_add(rig->result, result_add_check(rig->result, &figure),
              measurement_of_value(ghost.ghost, ghost.control, at, at));
    figure = figure_of("glass.ghosting_control");
    judge_add(rig->result, result_add_check(rig->result, &figure),
              measurement_of_value(ghost.control, 0, at, at));
}

static void record(Rig *rig, guint index, bool is_camera_stale)
{
    Frame *frame = frame_at(rig, index);
    const Frame *before = frame_at(rig, index - 1);
    g_autoptr(Photo) photo = decode(rig, frame);
    if (is_camera_stale) {
        glass_answer_set(frame->answer, VERDICT_INCONCLUSIVE,
                         "the camera gives frames that are older than the refresh: make its "
                         "command drop those that are queued");
    }
    if (photo) {
        Shot shot = {frame->name, frame->picture, frame->file, photo,
                     live_mark_time(rig->live, frame->mark)};
        sight_record(rig->result, &shot, frame->answer);
    }
    if (before->chessboard_side && before->answer->verdict == VERDICT_PASS &&
        frame->answer->verdict == VERDICT_PASS) {
        record_ghost(rig, before, frame);
    }
}

/* The frames from 1 to `last` are of refreshes. */
static void judge_frames(Rig *rig, guint last)
{
    const Reference *reference = NULL;
    if (!locate(rig, &reference) && !rig->camera->is_inspecting) {
        check_set_note(sight_check(rig->result),
                       "the glass was not seen: no picture could locate it, as the test card does");
        return;
    }
    sight_check(rig->result)->promised = true;
    for (guint i = 1; i <= last && !rig->fault; i++) {
        Frame *frame = frame_at(rig, i);
        if (!frame->answer || (reference && !frame->answer->reference)) {
            glass_answer_free(frame->answer);
            frame->answer = judge(rig, frame, frame->picture, reference);
        }
    }
    bool is_camera_stale = false;
    for (guint i = 1; i <= last && !rig->fault && !is_camera_stale; i++) {
        is_camera_stale = is_stale(rig, i);
    }
    for (guint i = 1; i <= last && !rig->fault; i++) {
        record(rig, i, is_camera_stale);
    }
}

void rig_judge_glass(Rig *rig)
{
    if (!rig->camera && !isnan(rig->refreshed_s)) {
        check_set_note(sight_check(rig->result), "the glass was not seen: the rig has no camera");
    }
    if (!rig->camera || rig->camera->frames->len < 2 || rig->fault) {
        return;
    }
    guint last = rig->camera->frames->len - 1;
    take_frame(rig, "after the last refresh", NULL);
    judge_frames(rig, last);
    if (rig->camera->left_out > 0) {
        result_add_note(rig->result, "Only the first %u refreshes were photographed.", last);
    }
}
