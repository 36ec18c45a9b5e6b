/* The host's side of the RPC link: one function a call, over a serial port.
 *
 *     link_open, link_configure, link_select, link_identify, link_init,
 *     link_upload_plane..., link_refresh, link_wait_idle..., link_power, link_sleep, link_park
 *
 * A call blocks until its reply comes. It is sent again when the target gives no sign of life for
 * the timeout, and fails after LINK_ATTEMPTS, which take 9 timeouts in all; the target never runs
 * it twice. Errors are EPDHIL_ERROR, and link_failure() tells their kinds apart. A link belongs to
 * one thread. */
#pragma once

#include "fixtures/stub/rpc.h"
#include "harness/base/error.h"

#define LINK_ATTEMPTS 4

typedef struct Link Link;

typedef struct {
    const char *port;          /* a device, a pseudo-terminal or a symbolic link to one */
    unsigned baud;             /* 0 for 115200 */
    unsigned timeout_ms;       /* 0 for 500 */
    unsigned hello_timeout_ms; /* how long the target may take to start; 0 for 4000 */
    unsigned max_baud;         /* for link_speed_up() */
} LinkOptions;

typedef struct {
    char board[RPC_MAX_TEXT + 1];
    char build[RPC_MAX_TEXT + 1];
    unsigned version;
    bool simulated;
    bool sets_edges; /* link_set_edges() works */
    bool samples;    /* link_arm_burst() works */
    bool describes;  /* link_describe() works */
    bool queries;    /* link_query() works */
    bool touches;    /* the calls of touch.h work */
} LinkTarget;

typedef struct {
    uint32_t clock_hz;
    uint32_t cs_setup_ns; /* CS falls to the first rising edge */
    uint32_t cs_hold_ns;  /* the last falling edge to CS rises */
    uint32_t cs_high_ns;
    uint32_t clock_high_ns; /* 0 for half a period; any other needs a target that sets edges */
} LinkFrameTiming;

typedef struct {
    uint32_t high_ns, low_ns;
    uint32_t data_hold_ns; /* a rising edge to SDA moves; up to a period */
    uint32_t cs_setup_ns, cs_hold_ns, cs_high_ns;
} LinkEdges;

typedef struct {
    unsigned wires;
    bool readable; /* the target can read SDA back */
    LinkFrameTiming write;
    LinkFrameTiming read;   /* read words, and the CS times of a frame that holds one */
    uint32_t data_delay_ns; /* falling edge to SDA moves; under half a write period */
    uint32_t reset_low_us;
} LinkSettings;

typedef struct {
    uint32_t write_hz;
    uint32_t read_hz;
} LinkClocks;

typedef struct {
    unsigned width;
    unsigned height;
    unsigned colours;      /* 2, 3 (a red plane) or 4 (2 bits a pixel) */
    uint32_t capabilities; /* RPC_CAN_* bits, less what an unreadable data line rules out */
    char controller[RPC_MAX_TEXT + 1];
} LinkPanel;

/* A panel for which the firmware needs no row. */
typedef struct {
    char controller[RPC_MAX_TEXT + 1];
    unsigned width, height, colours, first_source;
    unsigned wiring; /* RPC_GLASS_* bits */
    uint8_t set_up[RPC_MAX_SET_UP];
    size_t set_up_size;
} LinkDescription;

typedef struct {
    uint8_t bytes[16];
    size_t count;
} LinkBytes;

/* Of RPC_REGISTER_TEMPERATURE, whose first byte holds whole degrees in two's complement. */
static inline int link_celsius(const LinkBytes *value)
{
    return value->bytes[0] > INT8_MAX ? value->bytes[0] - 256 : value->bytes[0];
}

typedef struct {
    bool confirmed; /* by its ID; otherwise only BUSY was seen to fit */
    uint32_t capabilities;
    LinkBytes id; /* what was read, also when it did not fit */
} LinkIdentity;

typedef struct {
    uint64_t time_us;        /* of the edge, by the target's clock; its wraps are undone */
    uint32_t uncertainty_us; /* either way, not counting the drift of that clock */
    bool mark_high;          /* after the edge */
    bool busy_high;          /* the line's level, whatever it means on this panel */
} LinkMark;

typedef struct {
    uint32_t words; /* written and read */
    uint32_t crc;
    uint32_t resets;
} LinkTally;

typedef struct {
    uint64_t calls;
    uint64_t retries;        /* requests sent again, not counting HELLO */
    uint64_t damaged_frames; /* received */
} LinkCounts;

typedef enum {
    LINK_FAILURE_NONE,
    LINK_FAILURE_PORT_LOST,
    LINK_FAILURE_SILENCE,      /* the port is there, but no reply came */
    LINK_FAILURE_TARGET_RESET, /* it restarted, and the panel's state is unknown */
    LINK_FAILURE_IDENTITY,     /* no panel, or not the one named; link_status() says how */
    LINK_FAILURE_BUSY_SILENT,  /* BUSY did not go active after a command that drives it */
    LINK_FAILURE_BUSY_STUCK,   /* BUSY did not come back, or was active when it should not be */
    LINK_FAILURE_REFUSED,      /* any other error from the target; link_status() says which */
} LinkFailure;

/* Opens and locks the port, and greets the target. Parks a panel that an earlier host left awake.
 * The tally starts at zero. */
Link *link_open(const LinkOptions *options, GError **error);

/* Moves both ends to the highest rate up to `max_baud` at which a call gets through. It is no error
 * if there is none. After a long silence both are back at `baud`, until this is called again. */
bool link_speed_up(Link *link, GError **error);
unsigned link_baud(const Link *link);

/* Parks the panel, and restarts the target into its boot loader. Only link_close() may follow. */
bool link_enter_boot_loader(Link *link, GError **error);

/* Does not park: call link_park() first. */
void link_close(Link *link);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Link, link_close)

const LinkTarget *link_target(const Link *link);
LinkCounts link_counts(const Link *link);

/* Of the last call. The status is RPC_OK if no reply came. */
LinkFailure link_failure(const Link *link);
enum rpc_status link_status(const Link *link);
/* The call that link_failure() speaks of. */
enum rpc_call link_failed_call(const Link *link);

/* 4 wires, readable, 4 MHz write, 2 MHz read, CS 250/250/500 ns, reset 2 ms. */
LinkSettings link_default_settings(void);

/* May be called between steps, but after a change of `wires` or `readable` the panel must be
 * identified again. Here and below, a result that is not wanted may be NULL. */
bool link_configure(Link *link, const LinkSettings *settings, LinkClocks *achieved, GError **error);

/* Gives the pixels of planes a timing of their own, to find a panel's real limit; commands keep the
 * settings'. NULL ends it, and so does link_configure(). Refused on 3 wires. */
bool link_set_plane_timing(Link *link, const LinkFrameTiming *timing, uint32_t data_delay_ns,
                           uint32_t *achieved_hz, GError **error);

LinkEdges link_edges_of(const LinkFrameTiming *timing, uint32_t data_delay_ns);

/* Sets each time of these words apart, until link_configure(). Pixels and answers are refused on 3
 * wires. */
bool link_set_edges(Link *link, enum rpc_words words, const LinkEdges *edges, GError **error);

/* The target samples its own pins through the next call that moves them. */
bool link_arm_burst(Link *link, uint32_t *samplerate_hz, GError **error);

/* Appends what it saw to an array of Change, and gives its length and its RPC_BURST_* flags. */
bool link_read_burst(Link *link, GArray *changes, int64_t *samples, unsigned *flags,
                     GError **error);

bool link_select(Link *link, const char *panel_id, LinkPanel *panel, GError **error);

/* In its place. `panel_id` only serves messages. The width comes back rounded up to whole bytes. */
bool link_describe(Link *link, const char *panel_id, const LinkDescription *description,
                   LinkPanel *panel, GError **error);

/* Resets the panel and checks that it is the one selected. Nothing can be written before. */
bool link_identify(Link *link, LinkIdentity *identity, GError **error);

bool link_reset(Link *link, GError **error);

/* Sets the controller up, after a reset if it is asleep. Planes need this after every reset.
 * Controllers other than the SSD ones are left with the booster on. */
bool link_init(Link *link, GError **error);

/* Holds until the next link_init(). */
bool link_set_option(Link *link, enum rpc_option option, int value, GError **error);

/* A whole plane, or a window of it if `window` is not NULL. `count` must be exactly its size. A
 * window that ends within the last byte of a row takes all of that byte. */
bool link_upload_plane(Link *link, enum rpc_plane plane, const struct rpc_window *window,
                       const uint8_t *bytes, size_t count, GError **error);

/* Of the selected panel. */
unsigned link_pixels_per_byte(const Link *link);
size_t link_row_bytes(const Link *link);

/* The same in steps. Both link_data() and link_fill() take any count. */
bool link_begin_plane(Link *link, enum rpc_plane plane, const struct rpc_window *window,
                      GError **error);
bool link_data(Link *link, const uint8_t *bytes, size_t count, GError **error);
bool link_fill(Link *link, uint8_t byte, size_t count, GError **error);

/* Refreshes use the caller's tables until the next link_init(). docs/drivers.md lists them. */
bool link_upload_waveform(Link *link, unsigned table, const uint8_t *bytes, size_t count,
                          GError **error);

/* Powers on if need be, and returns once BUSY is active. Power off or sleep soon after it ends:
 * only the SSD controllers and RPC_REFRESH_AUTO turn the booster off themselves. */
bool link_refresh(Link *link, enum rpc_refresh kind, GError **error);

/* Waits up to `timeout_ms` of the target's time; 0 only looks. A panel that is still busy is no
 * error: *idle says so. With a NULL `idle` it is one. */
bool link_wait_idle(Link *link, uint32_t timeout_ms, bool *idle, GError **error);

/* Waits for BUSY. Sends nothing if the booster is already so. */
bool link_power(Link *link, bool on, GError **error);

/* Powers off, waits, and enters deep sleep. */
bool link_sleep(Link *link, enum rpc_sleep mode, GError **error);

bool link_read(Link *link, enum rpc_register reg, LinkBytes *value, GError **error);

/* `count` must be exactly the window's size. */
bool link_read_ram(Link *link, enum rpc_plane plane, const struct rpc_window *window,
                   uint8_t *bytes, size_t count, GError **error);

/* Any read that the target's guard allows, with the first `skip` bytes dropped. Only the UltraChip
 * controllers can give more than RPC_MAX_REPLY bytes. */
bool link_query(Link *link, uint8_t opcode, uint8_t skip, uint8_t *bytes, size_t count,
                GError **error);

/* Any command that the target's guard allows, with fewer than RPC_MAX_REQUEST parameters. */
bool link_command(Link *link, uint8_t opcode, const uint8_t *data, size_t count, GError **error);

/* Lets the target's time pass. */
bool link_delay(Link *link, uint32_t ms, GError **error);

/* Toggles the MARK line. Needs no panel. */
bool link_mark(Link *link, LinkMark *mark, GError **error);

/* Pulses one line `count` times with the others at rest, and gives the time afterwards, on the
 * scale of link_mark(). Needs no panel, and sends no word. */
bool link_pulse(Link *link, enum rpc_line line, uint8_t count, uint64_t *time_us, GError **error);

/* As of the last link_pulse(): how often SCL pulses for each pulse on SCL or SDA, on a target where
 * only the SPI block can move those two. Otherwise 0. */
unsigned link_clocks_in_a_pulse(const Link *link);

/* Parks the panel and holds every line low, for its supply to go off. link_select() ends it. */
bool link_ground(Link *link, GError **error);

/* What has crossed the bus since link_open() or the last `restart`. */
bool link_tally(Link *link, bool restart, LinkTally *tally, GError **error);

/* Counts a decoded word as the target does. A tally starts as all zeros; read words are data. */
void link_tally_add(LinkTally *tally, bool is_data, uint8_t byte);

/* Leaves the panel powered off and asleep from any state. A refresh gets `timeout_ms` to finish,
 * and is then ended by a reset. Sends nothing to an unidentified or sleeping panel. If the target
 * has restarted, this greets it and identifies the panel again first. */
bool link_park(Link *link, uint32_t timeout_ms, GError **error);
