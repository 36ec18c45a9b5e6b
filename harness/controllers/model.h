/* A controller as a state machine on words. It has no clock: it says what work a word starts, and
 * its owner says when that work is over.
 *
 * A new model knows nothing of the panel's past. Registers are known after a reset, and RAM once
 * it is written. Words in deep sleep are ignored, and so are those during a refresh, except for
 * the permitted status reads. */
#pragma once

#include "harness/base/picture.h"
#include "harness/controllers/controller.h"

typedef struct {
    int width, height; /* of the glass; what lies outside the controller's RAM stays unknown */
    int colours;       /* 2: white and black, 3: and red, 4: and yellow */
    int first_source;  /* the source output that drives the glass's first column */
    bool lacks_partial_waveform; /* its OTP is not known to hold one */
    bool gates_interleaved;      /* the glass needs the even gates scanned before the odd ones */
    bool gates_reversed;         /* the first gate drives the bottom row */
} Geometry;

typedef enum {
    WORK_NONE,
    WORK_SOFT_RESET,
    WORK_POWER_ON,
    WORK_POWER_OFF,
    WORK_FULL_REFRESH,
    WORK_PARTIAL_REFRESH,
    WORK_OTHER, /* a temperature reading, a waveform load, a RAM fill and the like */
    WORK_SLEEP, /* needs no model_work_done(): only a reset ends it */
} Work;

/* What drives a refresh. */
typedef struct {
    bool is_known; /* the capture showed enough to tell */
    /* It is the panel's own, at the real temperature and its own frame rate, so that the
     * datasheet's typical time applies. */
    bool is_own;
    /* Equal for two refreshes that should take equally long. That holds for an unknown waveform
     * too, while nothing that the capture shows has changed it. */
    uint32_t settings;
} Waveform;

typedef enum { BOOSTER_UNKNOWN, BOOSTER_OFF, BOOSTER_ON } Booster;

/* What a model can tell about the words without a clock. */
typedef enum {
    TOPIC_KNOWN_COMMAND,
    TOPIC_OTP,
    TOPIC_PARAMETERS,
    TOPIC_SURPLUS_DATA,
    TOPIC_WINDOW,
    TOPIC_PLANE_SIZE,
    TOPIC_POWERED_REFRESH,
    TOPIC_POWER_OFF_BEFORE_SLEEP,
    TOPIC_OLD_PLANE,
    TOPIC_GLASS_COVERED,
    TOPIC_WAVEFORM_LOADED,
    TOPIC_DRIVE_VOLTAGES,
    TOPIC_SCAN_ORDER,
    TOPIC_COUNT,
} Topic;

/* Hears of each occasion on which a topic was judged. `breach` is NULL if all was well, and is
 * valid only during the call; a minor one only warns. `command` counts the model's commands from 1,
 * and names the one at fault: a plane, for one, is judged only when a later command shows that it
 * is over. */
typedef struct {
    void (*judged)(void *context, Topic topic, uint64_t command, const char *breach, bool is_minor);
    void *context;
} ModelObserver;

typedef struct Model Model;

Model *model_new(const Controller *controller, Geometry geometry);
void model_free(Model *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Model, model_free)

void model_observe(Model *model, ModelObserver observer);

/* The reset line is not recorded, so a reset may come unseen after any refresh. */
void model_expect_unseen_resets(Model *model);

/* A pulse on the reset line. It ends any work and deep sleep. */
void model_reset(Model *model);

/* The supply is off: as a reset, and the RAM is empty. */
void model_lose_supply(Model *model);

/* A word with D/C low, or a written word with D/C high. Each returns the work that it starts. */
Work model_command(Model *model, uint8_t opcode);
Work model_data(Model *model, uint8_t byte);

/* BUSY went idle. Returns WORK_SLEEP if an auto sequence now goes on into deep sleep. */
Work model_work_done(Model *model);

/* No more words will come: judges the last command and plane. If the traffic was `cut` off, what
 * is missing from them is no breach. */
void model_finish(Model *model, bool cut);

/* The command that data words now belong to; NULL if it is unknown or is being ignored. */
const Command *model_current_command(const Model *model);

/* For RAM read-back (27 on the SSD family): the byte at the address counter, in the plane chosen by
 * 41. RAM that was never written reads 0. The datasheets disagree on whether the counter
 * `advances`. */
uint8_t model_read_ram(Model *model, bool advances);

/* Parameter `index` (below 16) of a command: as last written, else its power-on value, else 0. */
uint8_t model_register(const Model *model, uint8_t opcode, int index);

/* Whether it has carried that command out since the last reset. */
bool model_has_had(const Model *model, uint8_t opcode);

/* Whether an SSD controller's temperature register holds what its sensor read. */
bool model_has_sensed_temperature(const Model *model);

/* For a faulty panel on the bench. */
void model_ignore_soft_resets(Model *model);

/* As it will be when the work in hand is over. */
Booster model_booster(const Model *model);

/* Whether both planes have been filled since the reset, which its status shows. */
bool model_has_frame(const Model *model);

/* Why the refresh that started last may not be carried out, though its command is in order. */
typedef enum {
    HAZARD_NONE,
    HAZARD_NO_PARTIAL_WAVEFORM, /* SSD1677 datasheet, page 18 */
    HAZARD_WINDOW_TOO_TALL,     /* IL91874, as GxEPD2 reports */
    HAZARD_NOT_SET_UP_AGAIN,    /* JD79661, likewise */
} Hazard;
Hazard model_hazard(const Model *model);

/* Whether a command has put it into partial mode, which its status shows. */
bool model_in_partial_mode(const Model *model);

/* Of the refresh that started last. */
Waveform model_waveform(const Model *model);

/* The largest plane that was sent. Its sides are in pixels, and 0 unless it exactly filled a window
 * that lies in the RAM. */
typedef struct {
    uint64_t bytes;
    int width, height;
} Upload;
Upload model_largest_upload(const Model *model);

/* 0 awake; 1 deep sleep that keeps the RAM; 2 deep sleep that loses it. */
int model_sleep_mode(const Model *model);

/* Whether a command that programs OTP or MTP was ever executed. */
bool model_otp_touched(const Model *model);

/* What the glass shows, from the start of the last refresh on. The model owns it. */
const Picture *model_glass(const Model *model);
