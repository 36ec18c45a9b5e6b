/* What the parts of a model share: model.c takes the words, each controller's Behaviour gives
 * them their meaning, ram.c stores the planes and glass.c turns them into a picture. */
#pragma once

#include "harness/controllers/model.h"

enum {
    REGISTER_BYTES = 16,
    PLANE_COUNT = 2,
    CELL_KNOWN = 0x100, /* set in a RAM cell beside its byte, once that is written */
    CELL_EMPTY = 0x200, /* in place of both, where the RAM is known to have lost its content */
    PIXEL_UNKNOWN = 4,  /* after the values that two bits can have */
};

/* X counts RAM bytes. Both ends are inside, and a start lies after its end when counting down. */
typedef struct {
    int x_start, x_end, y_start, y_end;
} Window;

/* The address counter and how it moves. */
typedef struct {
    Window window;
    int x, y;
    int x_step, y_step;
    bool y_first;
    bool guessed; /* the window may have been set before the capture began */
} Counter;

/* The bytes that a plane has had in one window. */
typedef struct {
    Window window;
    bool guessed;
    uint64_t bytes;
    uint64_t command; /* the last that wrote */
} Filling;

/* How a refresh maps the RAM to the glass. */
typedef struct {
    int x_origin, y_origin; /* the RAM pixel behind the top left of the glass */
    int x_step, y_step;
    Window area;    /* what is driven; rising */
    bool is_window; /* the area is less than the screen on purpose */
    int main_plane;
    bool may_show_greys; /* from both planes, so that the other need be no previous picture */
    uint8_t colours[PIXEL_UNKNOWN + 1][PIXEL_UNKNOWN + 1]; /* by the main and the other plane */
} View;

/* What differs within a family. */
typedef struct SsdVariant SsdVariant;
typedef struct UcVariant UcVariant;

struct Behaviour {
    /* The command in hand has the parameters that it needs, or one more of those it may have. */
    Work (*execute)(Model *model);
    /* The command in hand is about to get its first pixel: sets the counter, returns the plane. */
    int (*open_plane)(Model *model);
    PowerDown (*powers_down)(Instruction instruction);
    /* NULL if the table's `least` is all that a command ever needs. */
    unsigned (*needed_parameters)(const Model *model);
    /* NULL if the RAM cannot be read back. */
    uint8_t (*read_ram)(Model *model, bool advances);
    bool continues_planes; /* a second write command goes on where the first stopped */
    union {
        const SsdVariant *ssd;
        const UcVariant *uc;
    };
};

typedef enum { LOADED_NOTHING, LOADED_FROM_OTP, LOADED_BY_HOST } Loaded;

/* SSD: the waveform register, and the temperature by which the next load from OTP chooses. */
typedef struct {
    Loaded loaded;
    Waveform waveform;
    bool has_temperature, is_temperature_real;
} WaveformRegister;

/* All that a reset restores. */
typedef struct {
    uint8_t bytes[256][REGISTER_BYTES];
    bool written[256];
    uint8_t lengths[256];    /* how many of the bytes were written */
    uint32_t checksums[256]; /* of all the parameters, of which `bytes` keeps only the first */
    WaveformRegister lut;
    bool partial_in;                   /* between 91 and 92 */
    bool x_counter_set, y_counter_set; /* SSD */
    uint64_t entry_mode_command;       /* SSD: the number of the last that set it */
    bool is_spent;                     /* JD79661: a refresh has run since the set-up */
    bool filled[PLANE_COUNT];
    bool wrote_byte_zero; /* SSD: pixels went into a window that holds the first byte of a row */
} Registers;

struct Model {
    const Controller *controller;
    const Behaviour *behaviour;
    const Command *commands[256];
    Geometry geometry;
    ModelObserver observer;

    Registers registers;
    bool reset_seen; /* so a register that was not written holds its default */
    bool misses_resets, ignores_soft_resets;
    Booster booster;
    int sleep_mode;
    bool refreshing, sleep_after_refresh;
    bool otp_touched;
    Waveform waveform;
    Hazard hazard;
    uint64_t last_refresh; /* its command's number */
    bool was_upside_down;  /* SSD: at that refresh */

    const Command *current;
    uint64_t command_number; /* of the latest, even if it is ignored */
    uint64_t data_count;     /* parameters of the current command, or bytes that it has read */
    int open_plane;          /* that takes data words now, or -1 */

    int stride; /* RAM bytes a row */
    uint16_t *planes[PLANE_COUNT];
    Filling fillings[PLANE_COUNT];
    Upload largest;
    Counter counter;
    Picture *glass;
};

/* model.c */
void model_passed(const Model *model, Topic topic);
void model_breached(const Model *model, Topic topic, uint64_t command, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
/* A breach that only warns, at the command in hand. */
void model_remarked(const Model *model, Topic topic, const char *format, ...) G_GNUC_PRINTF(3, 4);
bool model_knows(const Model *model, uint8_t opcode);
/* Whether the host has written that parameter since the reset. If not, the OTP may preset it. */
bool model_was_given(const Model *model, uint8_t opcode, int index);
Work model_soft_reset(Model *model);
/* One step of FNV-1a. */
static inline uint32_t hash_add(uint32_t hash, uint32_t value)
{
    return (hash ^ value) * 16777619U;
}
Work model_sleep(Model *model, int mode);
/* Judges the booster and the planes, and draws the glass. */
Work model_refresh(Model *model, const View *view, Work work);

/* ram.c */
void ram_forget(Model *model, int plane);
void ram_empty(Model *model);
/* Forgets the cells of `plane` that differ from the other plane's. */
void ram_forget_differences(Model *model, int plane);
/* From the other plane. The window is rising. */
void ram_copy_window(Model *model, int to, const Window *window);
/* Judges the counter's window. It must lie in the RAM, and should end where the glass does. */
void ram_judge_window(const Model *model, int glass_last_byte, int glass_last_row);
/* Starts or goes on filling the counter's window. */
void ram_open(Model *model, int plane);
void ram_judge_fillings(Model *model, bool cut);

/* The cell at the counter, or NULL outside the RAM. The counter moves on. */
uint16_t *ram_next(Model *model, int plane);

/* glass.c */
void glass_draw(Model *model, const View *view);
/* Judges whether the other plane holds what the glass shows, before a partial refresh. */
void glass_judge_old_plane(const Model *model, const View *view);
