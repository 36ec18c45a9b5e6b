/* A picture that is not found fails the panel only if a panel is seen, whole and sharp, without it.
 */
#include <math.h>

#include "harness/glass/glass_private.h"
#include "harness/glass/locate.h"
#include "harness/glass/surround.h"

static const double MOST_STRETCH = 1.4, LEAST_SHARPNESS = 0.36, DIMMEST_WHITE = 0.02;
/* Of the shorter side: what is left out at each edge, where the outline is only roughly known. */
static const double RIM = 0.04;

/* The largest shape that could be the panel. */
static bool find_outline(const GArray *shapes, const GlassQuestion *question, Pose *outline)
{
    const Picture *picture = question->target->picture;
    double largest = 0;
    for (guint i = 0; i < CORNERS * shapes->len; i++) {
        const Shape *shape = &g_array_index(shapes, Shape, i / CORNERS);
        Quad quad = quad_turned(&shape->quad, (int)(i % CORNERS));
        Pose pose = pose_new(picture->width, picture->height, &quad);
        bool fits = question->corners ? locate_is_near(&pose, question->corners)
                                      : shape->kind == SHAPE_LIGHT && shape->is_alone &&
                                            pose_stretch(&pose) < MOST_STRETCH;
        if (shape->is_outline && fits && quad_area(&quad) > largest) {
            largest = quad_area(&quad);
            *outline = pose;
        }
    }
    return largest > 0;
}

typedef struct {
    double ink, halftone; /* shares of the pixels */
    double steepest;      /* of the steps between neighbours, leaving out the very steepest */
    double noise;
} Content;

static Content survey(const View *view, int rim)
{
    g_autoptr(GArray) steps = sample_new();
    Content content = {0};
    int count = (view->pose.width - 2 * rim) * (view->pose.height - 2 * rim);
    for (int y = rim; y < view->pose.height - rim; y++) {
        for (int x = rim; x < view->pose.width - rim; x++) {
            float tone = VIEW_AT(view->tone, x, y);
            content.ink += (tone < 0.65F) / (double)count;
            content.halftone += (tone > 0.35F && tone < 0.65F) / (double)count;
            sample_add(steps, fmaxf(fabsf(tone - VIEW_AT(view->tone, x + 1, y)),
                                    fabsf(tone - VIEW_AT(view->tone, x, y + 1))));
        }
    }
    content.steepest = sample_quantile(steps, 0.998);
    content.noise = sample_quantile(steps, 0.25);
    return content;
}

static View *view_inside(const Scene *scene, Pose pose, double share)
{
    double rim = share * MIN(pose.width, pose.height);
    Quad inside = quad_of_rectangle(rim, rim, pose.width - rim, pose.height - rim);
    pose_move(&pose, &inside);
    View *view = view_new(scene, &pose);
    view_guess_look(view);
    return view;
}

/* With nothing to place its pixels by, all that lies within the outline must be clean. */
static void judge_white(const Scene *scene, const GlassQuestion *question, const Pose *outline,
                        GlassAnswer *answer)
{
    g_autoptr(View) whole = view_inside(scene, *outline, 0);
    g_autoptr(View) middle = view_inside(scene, *outline, 3 * RIM);
    Content content = survey(middle, 0);
    int length = MIN(outline->width, outline->height);
    if (content.ink * outline->width * outline->height > length / 2.0 &&
        content.steepest > LEAST_SHARPNESS) {
        glass_answer_set(answer, VERDICT_FAIL,
                         "the glass should be white, and %.1f %% of it is not", 100 * content.ink);
    } else if (survey(whole, 2).ink > 0) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "there are marks on the panel, and a plain picture cannot show whether "
                         "they lie on its pixels: show the test card");
    } else if (!question->corners) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "a white shape is in view, but a plain picture cannot show that it is the "
                         "panel: give the corners");
    } else if (whole->look.light[0] > 0.9) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "the white is burnt out, which may hide a defect: expose less");
    } else {
        glass_answer_set(answer, VERDICT_PASS, "the glass is of one light colour, with no mark");
    }
}

static void judge_content(const Target *target, const Content *content, bool has_outline,
                          GlassAnswer *answer)
{
    double all = plane_count(target->tone);
    double ink = (target->counts[COLOUR_BLACK] + target->counts[COLOUR_RED]) / all;
    double lesser = fmin(ink, target->counts[COLOUR_WHITE] / all);
    bool is_print = content->steepest > LEAST_SHARPNESS && content->halftone < 0.45 * content->ink;
    if (has_outline && content->ink < 0.1 * lesser && lesser > 0.002) {
        glass_answer_set(answer, VERDICT_FAIL, "the glass is blank");
    } else if (is_print && (lesser > 0.02 || (lesser > 0 && content->ink > 5 * ink))) {
        glass_answer_set(answer, VERDICT_FAIL, "the glass shows another picture");
    } else if (target_is_plain(target)) {
        glass_answer_set(
            answer, VERDICT_INCONCLUSIVE,
            "one photograph cannot show the tone of a plain picture: show the test card");
    } else {
        glass_answer_set(
            answer, VERDICT_INCONCLUSIVE,
            "the picture was not found, and what is there is not clear enough to be another");
    }
}

void judge_by_outline(const Scene *scene, const GArray *shapes, const GlassQuestion *question,
                      GlassAnswer *answer)
{
    const Target *target = question->target;
    Pose pose;
    bool has_outline = find_outline(shapes, question, &pose);
    if (!has_outline && !question->corners) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "neither the picture nor a whole panel was found: aim the camera, light "
                         "the panel, or give its corners");
        return;
    }
    pose = has_outline
               ? pose
               : pose_new(target->picture->width, target->picture->height, question->corners);
    answer->view = view_inside(scene, pose, RIM);
    Content content = survey(answer->view, 0);
    if (spoiled_by_framing(answer)) {
        return;
    }
    if (answer->view->look.light[0] < DIMMEST_WHITE || content.noise > 0.06) {
        glass_answer_set(
            answer, VERDICT_INCONCLUSIVE,
            "the photograph is too dark or too noisy: light the panel, and take off the lens cap");
    } else if (has_outline && surround_sharpness(scene, &pose) < LEAST_SHARPNESS) {
        glass_answer_set(answer, VERDICT_INCONCLUSIVE,
                         "the photograph is too blurred to show what is on the glass");
    } else if (spoiled_by_glare(answer)) {
        return;
    } else if (has_outline && target->counts[COLOUR_WHITE] == plane_count(target->tone)) {
        judge_white(scene, question, &pose, answer);
    } else {
        judge_content(target, &content, has_outline, answer);
    }
}
