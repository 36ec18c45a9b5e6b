/* What the datasheets say of each controller: its RAM, its BUSY line and its commands. */
#pragma once

#include <glib.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    COMMAND_READ = 1 << 0,        /* the data words after it come from the panel */
    COMMAND_OTP = 1 << 1,         /* programs OTP or MTP, or arms the programming */
    COMMAND_WHILE_BUSY = 1 << 2,  /* a status read that may be sent while the panel works */
    COMMAND_PIXELS = 1 << 3,      /* pixels follow its parameters */
    COMMAND_VENDOR = 1 << 4,      /* in no datasheet, but vendors' drivers send it */
    COMMAND_WORKS = 1 << 5,       /* holds BUSY active for a while */
    COMMAND_SLEEP = 1 << 6,       /* enters deep sleep */
    COMMAND_MAY_BE_BARE = 1 << 7, /* a working driver sends it with no parameter, to no effect */
    COMMAND_WAVEFORM = 1 << 8,    /* writes a waveform table */
    COMMAND_VOLTAGE = 1 << 9,     /* sets a drive voltage or VCOM */
    COMMAND_LAYOUT = 1 << 10,     /* says where in the RAM pixels go, or how much of it is shown */
};

/* What only some controllers have, or do. */
enum {
    TRAIT_POWER_OFF_COMMAND = 1 << 0,  /* deep sleep does not switch the booster off by itself */
    TRAIT_SLEEP_IN_POWER_OFF = 1 << 1, /* vendors' drivers send deep sleep while it powers off */
    TRAIT_PARTIAL_REFRESH = 1 << 2,    /* one that drives only what differs from the old plane */
    TRAIT_CS_PER_WORD = 1 << 3,        /* takes bursts badly */
    TRAIT_SCAN_ORDER = 1 << 4,         /* can scan its gates in another order than the glass's */
    TRAIT_NO_ID = 1 << 5,              /* nothing that it answers tells it from its relatives */
    TRAIT_ANSWERS_AT_CS =
        1 << 6, /* an answer starts at a falling CS, not straight after its opcode */
    TRAIT_SLEEP_KEEPS_RAM = 1 << 7, /* it has a lighter deep sleep, which does */
    TRAIT_SHARED_ID = 1 << 8, /* all with this trait answer alike, within the RAM that they have */
    TRAIT_BUSY_IN_SLEEP = 1 << 9,       /* BUSY is documented to stay active in deep sleep */
    TRAIT_NO_PARTIAL_COMMAND = 1 << 10, /* only a waveform makes one, so libepd offers none */
};

/* For arrays with a place for each controller. */
enum { CONTROLLER_LIMIT = 16 };

typedef struct {
    uint8_t opcode;
    uint16_t least, most; /* parameter bytes; for a read, `most` is the length of the answer */
    uint16_t flags;
    const char *name;
    const char *fields;   /* for command_describe(); may be NULL */
    const char *defaults; /* the bytes after a reset, as "27 01 00"; may be NULL */
} Command;

/* What its commands do: model_private.h. */
typedef struct Behaviour Behaviour;

typedef enum { FAMILY_SOLOMON, FAMILY_ULTRACHIP } Family;

/* The command that gives the whole OTP; all 0 if there is none. */
typedef struct {
    uint8_t opcode, dummy_bytes;
    int bytes;
} OtpRead;

typedef struct {
    const char *id;               /* "ssd1680" */
    const char *name;             /* "SSD1680" */
    const char *command_table;    /* where the commands are documented */
    bool busy_level;              /* of BUSY while the panel works */
    bool dc_timed_to_clock;       /* D/C setup and hold are stated to SCL, and not to CS */
    int sources, gates;           /* the size of the RAM in pixels */
    int bits_per_pixel;           /* in one plane */
    const Command *const *tables; /* private: use controller_command() */
    const Behaviour *behaviour;
    unsigned traits;
    Family family;
    OtpRead otp_read;
} Controller;

/* NULL if there is no such controller. */
const Controller *controller_find(const char *id);

/* All of them, by an index below controller_count(). */
int controller_count(void);
const Controller *controller_get(int index);

/* NULL for an opcode that is neither in the datasheets nor a known vendor register. */
const Command *controller_command(const Controller *controller, uint8_t opcode);
bool controller_is_read(const Controller *controller, uint8_t opcode);
bool controller_is_otp(const Controller *controller, uint8_t opcode);

/* A command as it was sent, for telling what it is meant to do. */
typedef struct {
    int opcode, previous_opcode; /* negative for none */
    uint8_t first_parameter;
} Instruction;

/* Its part in powering down. A panel that is off already loses nothing by such a sequence. */
typedef enum { POWER_DOWN_NONE, POWER_DOWN_PREPARES, POWER_DOWN_ITSELF } PowerDown;
PowerDown controller_powers_down(const Controller *controller, Instruction instruction);

/* Appends the fields that `count` parameter bytes hold, in plain words: "296 gates, ...".
 *
 * `fields` is a list of clauses with ';' between them; one whose bytes are missing is left out.
 * Braces in a clause hold a number: its parts, most significant first, each a byte ("2"), a bit
 * ("2.7") or a run of bits ("2.7-4"), with ',' between them. Then may follow, in this order, "<N"
 * to cap it, "*N" to multiply and "+N" to add; or "s" for a signed byte; or "?zero|one|two" to name
 * the values. */
void command_describe(const Command *command, const uint8_t *bytes, size_t count, GString *text);
