/* Judges a photograph of a panel against the picture that it should show. docs/glass.md has the
 * method. */
#pragma once

#include "harness/glass/view.h"
#include "harness/profile/profile.h"
#include "harness/result/result.h"

/* What a datasheet allows of spots, in millimetres. */
typedef struct {
    double pitch, ignored, largest;
    int most;
    bool by_length; /* and not by the mean of length and width */
} SpotRule;

/* What the profile does not say, or NULL, is as on the strictest of the built-in panels. */
SpotRule spot_rule_of(const Profile *profile);

/* What one photograph has shown of a camera and a panel that then stay where they are. */
typedef struct {
    Pose pose;
    Look look;
    Plane *surround;
} Reference;

void reference_free(Reference *reference);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reference, reference_free)

typedef struct {
    const Target *target;
    SpotRule spots;
    const Quad *corners;        /* rough; or NULL */
    const Reference *reference; /* or NULL */
} GlassQuestion;

typedef struct {
    Verdict verdict; /* pass, inconclusive or fail */
    char *text;      /* what was seen, or why nothing can be said */
    View *view;      /* NULL if no panel was found */
    Picture
        *wrong; /* NULL unless pixels were compared: unknown where they differ, else as expected */
    Reference *reference; /* NULL unless this photograph can serve as one */
} GlassAnswer;

GlassAnswer *glass_judge(const Photo *photo, const GlassQuestion *question);
void glass_answer_free(GlassAnswer *answer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GlassAnswer, glass_answer_free)

/* Replaces its verdict and its text. */
void glass_answer_set(GlassAnswer *answer, Verdict verdict, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
