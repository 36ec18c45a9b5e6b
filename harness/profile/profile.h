/* A panel as its datasheet describes it. docs/panels.md gives the file format. */
#pragma once

#include "harness/base/error.h"
#include "harness/controllers/model.h"
#include "harness/profile/figure.h"
#include "harness/profile/reliability.h"
#include "harness/profile/touch_screen.h"

/* There is no model of it, so only bus timing is judged, and the size may be 0. */
#define PROFILE_UNKNOWN_CONTROLLER "unknown"

/* How a datasheet takes the diameter of a spot or a bubble. */
typedef enum { DIAMETER_MEAN, DIAMETER_MAJOR_AXIS } Diameter;

typedef struct {
    char *id;
    char *name;
    char *datasheet;  /* its title */
    char *controller; /* an id for controller_find(), or PROFILE_UNKNOWN_CONTROLLER */
    char *driver;     /* the row of the drivers' table that it insists on, or NULL */
    char *note;       /* what a reader of a result must know about this profile, or NULL */
    int width, height;
    int colours;           /* 2: white and black, 3: and red, 4: and yellow */
    int first_source;      /* the controller's source output that drives the glass's first column */
    double busy_timeout_s; /* BUSY active for longer than this will never come back */
    bool has_partial_waveform; /* in its OTP */
    bool gates_interleaved, gates_reversed;
    GByteArray *set_up; /* commands, each written as opcode, count, parameters */
    Diameter defect_diameter;
    TouchScreen touch;
    GArray *checks;      /* of Figure: write.*, read.*, refresh.*, power.* and protocol.* */
    GArray *ratings;     /* of Figure: supply, temperature, optical, inspection and rating */
    GArray *reliability; /* of ReliabilityRow */
} Profile;

/* The ids of the panels that are built in, NULL-terminated. The caller frees them. */
char **profile_builtin_ids(void);

Profile *profile_load(const char *id_or_path, GError **error);
/* One with no name and no figure. */
Profile *profile_new(void);
void profile_free(Profile *profile);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Profile, profile_free)

Geometry profile_geometry(const Profile *profile);

/* "SSD1680", or "unknown". */
const char *profile_controller_name(const Profile *profile);

/* A check or a rating; NULL if the profile has none of that id. */
const Figure *profile_figure(const Profile *profile, const char *id);

/* Lets the panel work over [temperature.operating_widest], unless house limits give the range. */
void profile_widen_operating_range(Profile *profile);

/* Lays the limits in a file over the profile's. */
bool profile_apply_house_limits(Profile *profile, const char *path, GError **error);

/* Lays one limit over the profile's, in the name of `house`. NAN leaves a side as it is. */
void profile_set_house_limit(Profile *profile, const char *id, double min, double max,
                             const char *house);
