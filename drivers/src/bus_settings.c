#include "bus_settings.h"

#define NS_PER_S UINT32_C(1000000000)

struct epd_settings epd_default_settings(void)
{
    /* Field by field: an initializer would be a table, which an AVR keeps in RAM. */
    struct epd_settings settings;
    settings.wires = 4;
    settings.readable = true;
    settings.write.clock_hz = 4000000;
    settings.write.cs_setup_ns = 250;
    settings.write.cs_hold_ns = 250;
    settings.write.cs_high_ns = 500;
    settings.read = settings.write;
    settings.read.clock_hz = 2000000;
    settings.data_delay_ns = 0;
    /* The IL91874 needs over 1.5 ms, and 5 ms cuts the supply on some Waveshare boards. */
    settings.reset_low_us = 2000;
    return settings;
}

static uint32_t period_ns(uint32_t clock_hz)
{
    return (NS_PER_S + clock_hz - 1) / clock_hz;
}

static uint32_t real_clock_hz(const struct epd_bus *bus, uint32_t clock_hz, bool reading)
{
    const struct epd_port *port = bus->port;
    return port->real_clock_hz ? port->real_clock_hz(port->context, clock_hz, reading)
                               : NS_PER_S / period_ns(clock_hz);
}

static bool accepts_timing(const struct epd_bus *bus, const struct epd_frame_timing *timing,
                           uint32_t data_delay_ns, bool reading)
{
    return timing->clock_hz >= EPD_MIN_CLOCK_HZ && timing->clock_hz <= EPD_MAX_CLOCK_HZ &&
           timing->cs_setup_ns <= EPD_MAX_TIME_NS && timing->cs_hold_ns <= EPD_MAX_TIME_NS &&
           timing->cs_high_ns <= EPD_MAX_TIME_NS && data_delay_ns <= EPD_MAX_TIME_NS &&
           2 * data_delay_ns < period_ns(timing->clock_hz) &&
           real_clock_hz(bus, timing->clock_hz, reading) > 0;
}

bool epd_bus_accepts(const struct epd_bus *bus, const struct epd_settings *settings)
{
    return (settings->wires == 3 || settings->wires == 4) && settings->reset_low_us > 0 &&
           settings->reset_low_us <= EPD_MAX_RESET_US &&
           accepts_timing(bus, &settings->write, settings->data_delay_ns, false) &&
           accepts_timing(bus, &settings->read, 0, true);
}

static void set_edges(struct epd_edges *edges, const struct epd_frame_timing *timing,
                      uint32_t data_delay_ns)
{
    uint32_t whole_ns = period_ns(timing->clock_hz);
    edges->high_ns = whole_ns / 2;
    edges->low_ns = whole_ns - whole_ns / 2;
    edges->data_hold_ns = whole_ns / 2 + data_delay_ns;
    edges->cs_setup_ns = timing->cs_setup_ns;
    edges->cs_hold_ns = timing->cs_hold_ns;
    edges->cs_high_ns = timing->cs_high_ns;
}

static void end_trial(struct epd_bus *bus)
{
    bus->plane_clock_hz = bus->settings.write.clock_hz;
    bus->trial_words = EPD_WORDS_WRITTEN;
}

void epd_bus_adopt(struct epd_bus *bus, const struct epd_settings *settings)
{
    bus->settings = *settings;
    set_edges(&bus->write, &settings->write, settings->data_delay_ns);
    set_edges(&bus->read, &settings->read, 0);

    end_trial(bus);
}

enum epd_error epd_bus_configure(struct epd_bus *bus, const struct epd_settings *settings)
{
    if (!epd_bus_accepts(bus, settings)) {
        return EPD_ERROR_ARGUMENT;
    }
    epd_bus_adopt(bus, settings);
    return EPD_OK;
}

enum epd_error epd_bus_set_plane_timing(struct epd_bus *bus, const struct epd_frame_timing *timing,
                                        uint32_t data_delay_ns)
{
    if (!timing) {
        end_trial(bus);
        return EPD_OK;
    }
    if (bus->settings.wires == 3) {
        return EPD_ERROR_UNSUPPORTED;
    }
    if (!accepts_timing(bus, timing, data_delay_ns, false)) {
        return EPD_ERROR_ARGUMENT;
    }
    set_edges(&bus->trial, timing, data_delay_ns);
    bus->plane_clock_hz = timing->clock_hz;
    bus->trial_words = EPD_WORDS_PIXELS;
    return EPD_OK;
}

static bool accepts_edges(const struct epd_edges *edges)
{
    return edges->high_ns > 0 && edges->high_ns <= EPD_MAX_TIME_NS && edges->low_ns > 0 &&
           edges->low_ns <= EPD_MAX_TIME_NS && edges->data_hold_ns > 0 &&
           edges->data_hold_ns <= edges->high_ns + edges->low_ns &&
           edges->cs_setup_ns <= EPD_MAX_TIME_NS && edges->cs_hold_ns <= EPD_MAX_TIME_NS &&
           edges->cs_high_ns <= EPD_MAX_TIME_NS;
}

enum epd_error epd_bus_set_edges(struct epd_bus *bus, enum epd_words words,
                                 const struct epd_edges *edges)
{
    if (!edges || words > EPD_WORDS_ANSWERS || !accepts_edges(edges)) {
        return EPD_ERROR_ARGUMENT;
    }
    if (bus->port->shift_out || (words >= EPD_WORDS_PIXELS && bus->settings.wires == 3)) {
        return EPD_ERROR_UNSUPPORTED;
    }
    if (words == EPD_WORDS_WRITTEN) {
        bus->write = *edges;
    } else if (words == EPD_WORDS_READ) {
        bus->read = *edges;
    } else {
        bus->trial = *edges;
        bus->trial_words = words;
    }
    return EPD_OK;
}

uint32_t epd_bus_write_clock_hz(const struct epd_bus *bus)
{
    return real_clock_hz(bus, bus->settings.write.clock_hz, false);
}

uint32_t epd_bus_read_clock_hz(const struct epd_bus *bus)
{
    return real_clock_hz(bus, bus->settings.read.clock_hz, true);
}

uint32_t epd_bus_plane_clock_hz(const struct epd_bus *bus)
{
    return real_clock_hz(bus, bus->plane_clock_hz, false);
}
