/* What the controllers with UltraChip's command set share, and what each says for itself. */
#pragma once

#include "harness/controllers/commands.h"
#include "harness/controllers/model_private.h"

enum { UC_TRAITS = TRAIT_POWER_OFF_COMMAND | TRAIT_SLEEP_IN_POWER_OFF | TRAIT_ANSWERS_AT_CS };

enum {
    UC_PANEL_SETTING = 0x00,
    UC_POWER_SETTING = 0x01,
    UC_REFRESH = 0x12,
    UC_AUTO_SEQUENCE = 0x17,
    UC_FIRST_WAVEFORM = 0x20,
    UC_FRAME_RATE = 0x30,
    UC_DATA_INTERVAL = 0x50,
    UC_RESOLUTION = 0x61,
    UC_WINDOW = 0x90,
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
    /* With two planes: the lower of the two polarity bits of command 50, and 30 after a reset. */
    uint8_t polarity_bit, own_frame_rate;
};

/* For a Behaviour. A controller's own execute() passes on what it does not deal with. */
Work uc_execute(Model *model);
int uc_open_plane(Model *model);
PowerDown uc_powers_down(Instruction instruction);

Work uc_refresh(Model *model, Work work);
Work uc_auto_sequence(Model *model, Work work);

/* For the UcVariant of a controller with two planes. */
void uc_two_plane_colours(const Model *model, View *view);
WaveformChoice uc_two_plane_waveform(const Model *model);
const char *uc_two_plane_power_fault(const Model *model);

/* For one whose commands 91 and 92 enter and leave the window of command 90. */
bool uc_has_window(const Model *model);
Work uc_execute_with_windows(Model *model);

/* For power_fault: NULL if the power setting has all these bits, which choose internal rails. */
const char *uc_outside_rail_fault(const Model *model, uint8_t internal_supplies);

/* A source or gate in a register, high byte first, less the bits that the RAM has no use for. */
int uc_number_at(const Model *model, uint8_t opcode, int index);
