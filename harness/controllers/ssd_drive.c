/* The codes are from section 7 of the datasheets. */
#include "harness/controllers/ssd_drive.h"

#include <math.h>

enum { DRIVER_OUTPUT = 0x01, GATE_VOLTAGE = 0x03, SOURCE_VOLTAGE = 0x04 };

/* 2.66inch e-Paper (B) specification, 6.3 and 7. The 13.3inch (K) and the DC tables of all four
 * controllers state the same voltages. */
static const double SOURCE_V = 15, GATE_V = 20, TOLERANCE_V = 0.5;

/* Each gives the size of the voltage, or NAN for a code that is not defined. */
static double gate_volts(uint8_t code)
{
    if (code == 0x00) {
        return 20;
    }
    return code >= 0x03 && code <= 0x17 ? 10 + 0.5 * (code - 0x03) : NAN;
}

static double source_high_volts(uint8_t code)
{
    if (code >= 0x23 && code <= 0x4B) {
        return 9 + 0.2 * (code - 0x23);
    }
    return code >= 0x8E && code <= 0xCE ? 2.4 + 0.1 * (code - 0x8E) : NAN;
}

static double source_low_volts(uint8_t code)
{
    return code >= 0x0A && code <= 0x3A ? 5 + 0.25 * (code - 0x0A) : NAN;
}

static bool judge_rail(const Model *model, const char *name, uint8_t opcode, int index,
                       double (*volts_of)(uint8_t), double least_v, double stated_v)
{
    uint8_t code = model_register(model, opcode, index);
    double volts = volts_of(code);
    if (isnan(volts)) {
        model_remarked(model, TOPIC_DRIVE_VOLTAGES,
                       "%02X gave %s the code %02X, which stands for no voltage", opcode, name,
                       code);
        return false;
    }
    if (volts < least_v - TOLERANCE_V || volts > stated_v + TOLERANCE_V) {
        model_remarked(model, TOPIC_DRIVE_VOLTAGES,
                       "%02X set %s to %g V, and the datasheet states %g V", opcode, name, volts,
                       stated_v);
        return false;
    }
    return true;
}

void ssd_judge_voltages(const Model *model)
{
    if (!model_knows(model, GATE_VOLTAGE) && !model_knows(model, SOURCE_VOLTAGE)) {
        return;
    }
    /* VSH2 drives the red particles, at a voltage that each glass has for itself. */
    bool uses_vsh2 = model->geometry.colours > 2;
    bool sound =
        judge_rail(model, "VGH", GATE_VOLTAGE, 0, gate_volts, GATE_V, GATE_V) &&
        judge_rail(model, "VSH1", SOURCE_VOLTAGE, 0, source_high_volts, SOURCE_V, SOURCE_V) &&
        judge_rail(model, "-VSL", SOURCE_VOLTAGE, 2, source_low_volts, SOURCE_V, SOURCE_V) &&
        (!uses_vsh2 ||
         judge_rail(model, "VSH2", SOURCE_VOLTAGE, 1, source_high_volts, 0, SOURCE_V));
    if (sound) {
        model_passed(model, TOPIC_DRIVE_VOLTAGES);
    }
}

void ssd_judge_scan_order(const Model *model)
{
    enum { INTERLEAVED = 0x02, PAIRS_SWAPPED = 0x04 };
    uint8_t order = model_register(model, DRIVER_OUTPUT, 2);
    bool wants_interleaving = model->geometry.gates_interleaved;
    /* The OTP of such a glass may preset it. */
    bool is_known = wants_interleaving ? model_was_given(model, DRIVER_OUTPUT, 2)
                                       : model_knows(model, DRIVER_OUTPUT);
    if (!is_known) {
        return;
    }
    const char *fault = NULL;
    if ((bool)(order & INTERLEAVED) != wants_interleaving) {
        fault = wants_interleaving ? "scans the gates in order, but this glass has them interleaved"
                                   : "scans the even gates first and then the odd ones";
    } else if (order & PAIRS_SWAPPED) {
        fault = "swaps each even gate with its neighbour";
    }
    if (fault) {
        model_remarked(model, TOPIC_SCAN_ORDER, "the third byte of 01, %02X, %s", order, fault);
    } else {
        model_passed(model, TOPIC_SCAN_ORDER);
    }
}
