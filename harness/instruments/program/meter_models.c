#include "harness/instruments/program/meter_models.h"

#include <stddef.h>

/* Truevolt Series Operating and Service Guide, and Siglent's SDM Series Remote Manual. CONFigure
 * puts every other setting back to its default. */
static const Dialect truevolt = {
    .setup = {"CONF:CURR:DC " METER_RANGE, "CURR:DC:NPLC 1"},
    .set_range = "CURR:DC:RANG " METER_RANGE,
    .ask_range = "CURR:DC:RANG?",
    .ask_autorange = "CURR:DC:RANG:AUTO?",
    .ask_function = "CONF?",
    .direct_current = "CURR ",
    .read = "READ?",
};

/* The DM3058 and DM3068 in Rigol's own command set. */
static const Dialect rigol = {
    .setup = {"CMDSET RIGOL", ":FUNC:CURR:DC", ":CALC:FUNC NONE", ":RATE:CURR:DC M"},
    .set_range = ":MEAS:CURR:DC " METER_RANGE,
    .ask_range = ":MEAS:CURR:DC:RANG?",
    .ask_function = ":FUNC?",
    .direct_current = "DCI",
    .read = ":MEAS:CURR:DC?",
    .counts_ranges = true,
};

/* The DMM6500 with its command set on SCPI. */
static const Dialect keithley = {
    .setup = {(":SENS:CURR:RANG " METER_RANGE), ":SENS:FUNC \"CURR:DC\"", ":SENS:CURR:NPLC 1",
              ":SENS:CURR:REL:STAT OFF", ":SENS:CURR:AVER:STAT OFF", ":SENS:COUN 1"},
    .set_range = ":SENS:CURR:RANG " METER_RANGE,
    .ask_range = ":SENS:CURR:RANG?",
    .ask_autorange = ":SENS:CURR:RANG:AUTO?",
    .ask_function = ":SENS:FUNC?",
    .direct_current = "CURR:DC",
    .read = ":READ?",
};

const MeterModel meter_models[] = {
    {"34460A", &truevolt, {100e-6, 1e-3, 10e-3, 0.1, 1, 3}},
    {"34461A", &truevolt, {100e-6, 1e-3, 10e-3, 0.1, 1, 3}},
    {"34465A", &truevolt, {1e-6, 10e-6, 100e-6, 1e-3, 10e-3, 0.1, 1, 3}},
    {"SDM3045", &truevolt, {600e-6, 6e-3, 60e-3, 0.6, 6}},
    {"SDM3055", &truevolt, {200e-6, 2e-3, 20e-3, 0.2, 2}},
    {"SDM3065", &truevolt, {200e-6, 2e-3, 20e-3, 0.2, 2}},
    {"DM3058", &rigol, {200e-6, 2e-3, 20e-3, 0.2, 2}},
    {"DM3068", &rigol, {200e-6, 2e-3, 20e-3, 0.2, 2}},
    {"MODEL DMM6500", &keithley, {10e-6, 100e-6, 1e-3, 10e-3, 0.1, 1, 3}},
    {.name = NULL},
};
