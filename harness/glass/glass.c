#include <math.h>

#include "harness/glass/align.h"
#include "harness/glass/glass_private.h"
#include "harness/glass/locate.h"
#include "harness/glass/surround.h"

/* Correlations. Wrong pictures of the same layout have reached 0.71, and right ones 0.93 or more.
 */
static const double FOUND = 0.8, CERTAIN = 0.9;

void reference_free(Reference *reference)
{
    if (reference) {
        g_free(reference->surround);
        g_free(reference);
    }
}

void glass_answer_free(GlassAnswer *answer)
{
    if (answer) {
        g_free(answer->text);
        view_free(answer->view);
        picture_free(answer->wrong);
        reference_free(answer->reference);
        g_free(answer);
    }
}

void glass_answer_set(GlassAnswer *answer, Verdict verdict, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *replaced = answer->text;
    answer->text = g_strdup_vprintf(format, arguments);
    answer->verdict = verdict;
    va_end(arguments);
}

static void look_at(const Scene *scene, const Target *target, const Pose *pose, GlassAnswer *answer)
{
    answer->view = view_new(scene, pose);
    view_learn_look(answer->view, target);
}

static bool is_placed(const Scene *scene, const GlassQuestion *question, const Pose *pose)
{
    static const double MOST_SLACK = 0.5, MOST_SLACK_INSIDE = 5; /* in cells */
    const Grid *grid = &question->target->grids[question->target->searched];
    /* The edge of a blank panel on a dark table looks like a picture that is half black. */
    bool is_vouched_for =
        question->corners || align_slack(scene, grid, ALIGN_INSIDE, pose) < MOST_SLACK_INSIDE;
    return is_vouched_for && align_slack(scene, grid, ALIGN_EDGES, pose) < MOST_SLACK;
}

static void judge_found(const Scene *scene, const GlassQuestion *question, const Location *found,
                        GlassAnswer *answer)
{
    const Target *target = question->target;
    const Pose *pose = &found->pose;
    look_at(scene, target, pose, answer);
    if (spoiled_by_framing(answer) || spoiled_by_blur(answer)) {
        return;
    }
    if (!is_placed(scene, question, pose)) {
        glass_answer_set(
            answer, VERDICT_INCONCLUSIVE,
            "the picture has too little detail to place its pixels by: show the test card");
        return;
    }
    compare_pixels(scene, question, answer);
    if (answer->verdict != VERDICT_INCONCLUSIVE && found->correlation >= CERTAIN &&
        (question->corners || !target_is_symmetric(target))) {
        Reference reference = {*pose, answer->view->look, surround_take(scene, pose)};
        answer->reference = g_memdup2(&reference, sizeof reference);
    }
}

/* Returns false if the camera or the panel is no longer as it was. */
static bool judge_in_place(const Scene *scene, const GlassQuestion *question, GlassAnswer *answer)
{
    static const double MOST_SHAKE = 1.5; /* in panel pixels */
    const Reference *reference = question->reference;
    const Target *target = question->target;
    g_autoptr(Plane) surround = surround_take(scene, &reference->pose);
    double gain = surround_gain(reference->surround, surround);
    if (isnan(gain)) {
        return false;
    }
    Pose pose = reference->pose;
    bool is_there = align(scene, &target->grids[0], ALIGN_EDGES, 3, &pose) >= CERTAIN ||
                    target->counts[COLOUR_WHITE] == 0;
    double shake =
        quad_distance(&pose.corners, &reference->pose.corners) * sqrt(plane_count(target->tone));
    answer->view = view_new(scene, is_there && shake < MOST_SHAKE ? &pose : &reference->pose);
    view_adopt_look(answer->view, target, &reference->look, gain);
    compare_pixels(scene, question, answer);
    return true;
}

static bool lies_at(const Pose *pose, const Quad *corners)
{
    for (int quarters = 0; quarters < CORNERS; quarters++) {
        Quad turned = quad_turned(corners, quarters);
        Quad mirrored = quad_mirrored(&turned);
        if (locate_is_near(pose, &turned) || locate_is_near(pose, &mirrored)) {
            return true;
        }
    }
    return false;
}

static void judge_misplaced(const Scene *scene, const GlassQuestion *question, const Pose *pose,
                            GlassAnswer *answer)
{
    look_at(scene, question->target, pose, answer);
    if (spoiled_by_framing(answer) || spoiled_by_blur(answer) || spoiled_by_glare(answer)) {
        return;
    }
    if (question->corners && !lies_at(pose, question->corners)) {
        glass_answer_set(
            answer, VERDICT_INCONCLUSIVE,
            "the picture is not at the corners that were given: its top left is at %.0f,%.0f",
            pose->corners.at[0].x, pose->corners.at[0].y);
    } else if (quad_area(&pose->corners) < 0) {
        glass_answer_set(answer, VERDICT_FAIL, "the picture is mirrored");
    } else {
        glass_answer_set(answer, VERDICT_FAIL,
                         "the picture is turned: its top left is not at the first of the corners");
    }
}

/* Of the ways in which the picture should not lie, the one that fits best. */
static Location locate_misplaced(const Scene *scene, const GArray *shapes,
                                 const GlassQuestion *question)
{
    Location mirrored = locate_anywhere(scene, shapes, question->target, true);
    if (!question->corners) {
        return mirrored;
    }
    Location turned = locate_anywhere(scene, shapes, question->target, false);
    bool is_elsewhere = turned.correlation > 0 && !locate_is_near(&turned.pose, question->corners);
    return is_elsewhere && turned.correlation > mirrored.correlation - 0.01 ? turned : mirrored;
}

static void search(const Scene *scene, const GlassQuestion *question, GlassAnswer *answer)
{
    const Target *target = question->target;
    g_autoptr(GArray) shapes = shapes_find(scene);
    if (target_is_plain(target)) {
        judge_by_outline(scene, shapes, question, answer);
        return;
    }
    Location found = question->corners ? locate_near(scene, shapes, target, question->corners)
                                       : locate_anywhere(scene, shapes, target, false);
    Location misplaced =
        found.correlation < CERTAIN ? locate_misplaced(scene, shapes, question) : found;
    if (misplaced.correlation >= CERTAIN && misplaced.correlation > found.correlation + 0.05) {
        judge_misplaced(scene, question, &misplaced.pose, answer);
    } else if (found.correlation >= FOUND) {
        locate_polish(scene, target, &found.pose);
        judge_found(scene, question, &found, answer);
    } else {
        judge_by_outline(scene, shapes, question, answer);
    }
}

GlassAnswer *glass_judge(const Photo *photo, const GlassQuestion *question)
{
    g_autoptr(Scene) scene = scene_new(photo);
    GlassAnswer *answer = g_new0(GlassAnswer, 1);
    if (question->reference && judge_in_place(scene, question, answer)) {
        return answer;
    }
    search(scene, question, answer);
    if (question->reference && answer->verdict == VERDICT_INCONCLUSIVE &&
        target_is_plain(question->target)) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "the panel's outline is not as it was for the picture that located it: "
                         "keep it in view, still and sharp");
    }
    return answer;
}
