/* What the controllers with UltraChip's command set share, and what each says for itself. */
#pragma once

#include "harness/controllers/model_private.h"

enum {
    UC_PANEL_SETTING = 0x00,
    UC_POWER_SETTING = 0x01,
    UC_FIRST_WAVEFORM = 0x20,
    UC_FRAME_RATE = 0x30,
    UC_DATA_INTERVAL = 0x50,
    UC_RESOLUTION = 0x61,
    UC_CHECK_CODE = 0xA5,
};

enum { UC_PLANE_OLD, UC_PLANE_NEW };

typedef struct {
    int x, y;
} Point;

/* What the registers ask of the waveform. */
typedef struct {
    bool from_registers, without_red, at_own_rate;
    int missing_table; /* the opcode of one that it needs and that was not written, or 0 */
} WaveformChoice;

struct UcVariant {
    /* Pixels across and down, from a register that was written. */
    Point (*resolution)(const Model *model);
    /* The first source and gate; NULL if they cannot be moved. */
    Point (*start)(const Model *model);
    /* False if the command in hand works on the whole screen. */
    bool (*partial_window)(const Model *model, Window *window);
    void (*choose_colours)(const Model *model, View *view);
    WaveformChoice (*choose_waveform)(const Model *model);
    /* What is wrong with the power setting, or NULL. */
    const char *(*power_fault)(const Model *model);
    uint8_t force_temperature; /* the opcode */
};

/* For a Behaviour. A controller's own execute() passes on what it does not deal with. */
Work uc_execute(Model *model);
int uc_open_plane(Model *model);
PowerDown uc_powers_down(Instruction instruction);

Work uc_refresh(Model *model, Work work);
Work uc_wrong_check_code(const Model *model, const char *wanted);

/* For power_fault: NULL if the power setting has all these bits, which choose internal rails. */
const char *uc_outside_rail_fault(const Model *model, uint8_t internal_supplies);

/* Nine bits of a register, high byte first. */
int uc_number_at(const Model *model, uint8_t opcode, int index);
