#include "harness/capture/supply_gate.h"

#include <inttypes.h>

#include "harness/capture/batch.h"
#include "harness/capture/unpowered_drive.h"

/* A slow supply chatters at the analyser's threshold too, so VDD must keep a new level for a time.
 * As it decays, reset and BUSY may chatter first: in one public capture by 185 ms. */
static const double ON_FOR_S = 1e-3, BRIEF_S = 1e-6, LONGEST_DECAY_S = 0.5;

enum {
    VDD = SUPPLY_OFF,
    SLOW_LINES = VDD | LINE_BIT(LINE_RST) | LINE_BIT(LINE_BUSY),
    EDGES_OF_A_WORD = 16,
    MOST_WAITING = 256 << 10,
};

#define NEVER SIZE_MAX

/* What the waiting changes show, while the supply is still taken to be on. */
typedef struct {
    size_t vdd_fell; /* NEVER while VDD is high */
    uint32_t moved;
    bool chatters;   /* a slow line has made a brief pulse */
    int clock_edges; /* since a slow line moved: traffic shows that it was no decay */
} Doubt;

struct SupplyGate {
    Sampling sampling;
    int64_t on_for, brief, decay;
    bool is_on, was_ever_on;
    Doubt doubt;
    UnpoweredDrive drive;
    int64_t first_dropped;
    uint64_t dropped;
    uint32_t levels; /* of the last change that was passed on or dropped */
    Batch batch;
    size_t waiting_count;
    Change waiting[MOST_WAITING]; /* until it is known whether the supply was on for them */
};

SupplyGate *supply_gate_new(const Sampling *sampling, ChangeSink sink)
{
    SupplyGate *gate = g_new0(SupplyGate, 1);
    gate->sampling = *sampling;
    gate->on_for = (int64_t)(ON_FOR_S * (double)sampling->samplerate_hz);
    gate->brief = MAX(2, (int64_t)(BRIEF_S * (double)sampling->samplerate_hz));
    gate->decay = (int64_t)(LONGEST_DECAY_S * (double)sampling->samplerate_hz);
    gate->doubt.vdd_fell = NEVER;
    gate->drive = unpowered_drive_new(sampling);
    gate->batch.sink = sink;
    return gate;
}

void supply_gate_free(SupplyGate *gate)
{
    g_free(gate);
}

static void mark_drive_before(SupplyGate *gate, int64_t now)
{
    int64_t shown_at = unpowered_drive_shown_at(&gate->drive);
    if (shown_at < now && gate->batch.levels & SUPPLY_OFF) {
        batch_add(&gate->batch, shown_at, gate->batch.levels | UNPOWERED_DRIVE);
    }
}

static void pass(SupplyGate *gate, Change change)
{
    if (!gate->is_on || gate->batch.levels & SUPPLY_OFF) {
        mark_drive_before(gate, change.sample);
        unpowered_drive_take(&gate->drive, change, gate->is_on || change.levels & VDD);
    }
    if (gate->is_on) {
        gate->was_ever_on = true;
        batch_add(&gate->batch, change.sample, change.levels & ~VDD);
    } else {
        uint32_t held = gate->batch.started ? gate->batch.levels : change.levels;
        if (gate->batch.started && (change.levels ^ gate->levels) & ~VDD && gate->dropped++ == 0) {
            gate->first_dropped = change.sample;
        }
        batch_add(&gate->batch, change.sample, held | SUPPLY_OFF);
    }
    gate->levels = change.levels;
}

/* The supply takes its other state at the waiting change of this index. */
static void settle(SupplyGate *gate, size_t turn)
{
    for (size_t i = 0; i < gate->waiting_count; i++) {
        gate->is_on ^= i == turn;
        pass(gate, gate->waiting[i]);
    }
    gate->waiting_count = 0;
    gate->doubt = (Doubt){.vdd_fell = NEVER};
}

static void take_while_off(SupplyGate *gate, Change change)
{
    if (change.levels & VDD) {
        gate->waiting[gate->waiting_count++] = change;
    } else {
        settle(gate, NEVER);
        pass(gate, change);
    }
}

static void take_while_on(SupplyGate *gate, Change change)
{
    Doubt *doubt = &gate->doubt;
    size_t count = gate->waiting_count;
    uint32_t moved = change.levels ^ (count ? gate->waiting[count - 1].levels : gate->levels);
    if (count == 0 && !(moved & SLOW_LINES)) {
        pass(gate, change);
        return;
    }
    if (moved & VDD) {
        doubt->vdd_fell = change.levels & VDD ? NEVER : count;
    }
    doubt->chatters |= (moved & doubt->moved & SLOW_LINES) != 0;
    doubt->moved |= moved;
    doubt->clock_edges = moved & SLOW_LINES ? 0 : doubt->clock_edges + (moved >> LINE_SCL & 1);
    gate->waiting[gate->waiting_count++] = change;
}

/* Settles the waiting changes if enough is known of them at this time. */
static void decide(SupplyGate *gate, int64_t now)
{
    const Doubt *doubt = &gate->doubt;
    int64_t waited = now - gate->waiting[0].sample;
    bool is_full = gate->waiting_count == MOST_WAITING;
    if (!gate->is_on) {
        if (is_full || waited >= gate->on_for) {
            settle(gate, 0);
        }
    } else if (doubt->vdd_fell != NEVER) {
        if (is_full || now - gate->waiting[doubt->vdd_fell].sample >= gate->brief) {
            settle(gate, doubt->chatters ? 0 : doubt->vdd_fell);
        }
    } else if (is_full || doubt->clock_edges >= EDGES_OF_A_WORD ||
               waited >= (doubt->chatters ? gate->decay : gate->brief)) {
        settle(gate, NEVER);
    }
}

static void take_changes(void *context, const Change *changes, size_t count)
{
    SupplyGate *gate = context;
    for (const Change *change = changes; change < changes + count; change++) {
        if (!gate->batch.started) {
            gate->is_on = change->levels & VDD;
            pass(gate, *change);
            continue;
        }
        if (gate->waiting_count > 0) {
            decide(gate, change->sample);
        }
        (gate->is_on ? take_while_on : take_while_off)(gate, *change);
    }
}

ChangeSink supply_gate_sink(SupplyGate *gate)
{
    return (ChangeSink){take_changes, gate};
}

void supply_gate_finish(SupplyGate *gate, int64_t end_sample, Recording *recording,
                        const char *name)
{
    if (gate->waiting_count > 0) {
        decide(gate, INT64_MAX);
    }
    mark_drive_before(gate, end_sample);
    batch_flush(&gate->batch);
    if (gate->batch.started && !gate->was_ever_on) {
        recording_note(recording,
                       "%s is never high, so nothing was judged. If it is not the panel's supply, "
                       "give --map vdd=none.",
                       name);
    } else if (gate->dropped > 0) {
        recording_note(recording,
                       "%s shows that the panel's supply was off or decaying for %" PRIu64
                       " changes of other lines, the first at %.6f s. They are left out.",
                       name, gate->dropped, sampling_time(&gate->sampling, gate->first_dropped));
    }
}
