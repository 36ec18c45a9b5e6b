#include "drivers/tests/fake.h"

#include <string.h>

static void note(Fake *fake, bool reading, const char *name, uint64_t ns)
{
    if (!fake->shortest_wanted) {
        return;
    }
    char id[40];
    g_strlcpy(id, reading ? "read." : "write.", sizeof id);
    g_strlcat(id, name, sizeof id);
    int64_t known = fake_shortest(fake, id);
    if (known < 0 || ns < (uint64_t)known) {
        g_hash_table_insert(fake->shortest, g_strdup(id), GSIZE_TO_POINTER(ns + 1));
    }
}

int64_t fake_shortest(const Fake *fake, const char *id)
{
    return (int64_t)GPOINTER_TO_SIZE(g_hash_table_lookup(fake->shortest, id)) - 1;
}

static bool is_working(Fake *fake)
{
    if (fake->busy_until && fake->now_ns >= fake->busy_until) {
        fake->busy_until = 0;
        model_work_done(fake->model);
    }
    return fake->busy_until != 0;
}

static uint8_t next_answer(Fake *fake)
{
    unsigned index = fake->answered++;
    if (fake->forced_answer >= 0) {
        return fake->forced_answer;
    }
    uint8_t opcode = model_current_command(fake->model)->opcode;
    switch (opcode) {
    case 0x27:
        return index < fake->ram_dummies ? 0x5D : model_read_ram(fake->model, fake->ram_advances);
    case 0x2F:
        return 0x01;
    case 0x70:
        if (g_str_equal(fake->controller->id, "uc8179")) {
            return model_register(fake->model, opcode, (int)index);
        }
        return g_str_equal(fake->controller->id, "jd79661") ? fake->revision[MIN(index, 2)] : 0x0E;
    case 0x71:
        return (model_booster(fake->model) == BOOSTER_ON ? 0x04 : 0x02) | !is_working(fake) |
               (model_has_frame(fake->model) ? 0x08 : 0);
    default:
        return opcode + index;
    }
}

static void take_word(Fake *fake, bool is_data, uint8_t byte)
{
    const Command *named = controller_command(fake->controller, byte);
    if (is_working(fake) && !is_data && !(named && (named->flags & COMMAND_WHILE_BUSY))) {
        g_string_append_printf(fake->breaches, "%02X while busy. ", byte);
    }
    if (model_sleep_mode(fake->model)) {
        g_string_append(fake->breaches, "A word in deep sleep. ");
    }
    if (fake->log->len < 4000) {
        g_string_append_printf(fake->log, " %c%02X", fake->reading ? 'R' : "CD"[is_data], byte);
    }
    epd_tally_add(&fake->tally, is_data, byte);
    fake->words++;
    if (fake->reading) {
        return;
    }
    Work work = is_data ? model_data(fake->model, byte) : model_command(fake->model, byte);
    if (!is_data) {
        fake->answered = 0;
    }
    if (work != WORK_NONE && work != WORK_SLEEP && !fake->busy_until) {
        bool refresh = work == WORK_FULL_REFRESH || work == WORK_PARTIAL_REFRESH;
        if (refresh && model_hazard(fake->model) != HAZARD_NONE) {
            g_string_append(fake->breaches, "A refresh that may show nothing. ");
        }
        fake->busy_until = fake->now_ns + (refresh ? fake->refresh_ns : fake->step_ns);
    }
}

/* Where nothing drives SDA, a pull-up does. */
static bool sda_level(const Fake *fake)
{
    return fake->driving ? fake->pins[EPD_PIN_SDA] : !fake->panel_drives || fake->panel_bit;
}

static void clock_rises(Fake *fake)
{
    if (fake->bits == 0) {
        const Command *command = model_current_command(fake->model);
        bool is_data = fake->wires == 3 ? sda_level(fake) : fake->pins[EPD_PIN_DC];
        fake->reading = is_data && command && (command->flags & COMMAND_READ);
        fake->frame_reads |= fake->reading;
        bool waits_for_cs = fake->words > 0 && (fake->controller->traits & TRAIT_ANSWERS_AT_CS);
        fake->answer = fake->reading && !waits_for_cs ? next_answer(fake) : 0xFF;
    }
    unsigned size = fake->wires == 3 ? 9 : 8;
    fake->panel_drives = fake->reading && size - fake->bits <= 8;
    if (fake->panel_drives) {
        fake->panel_bit = fake->answer >> (size - 1 - fake->bits) & 1;
        g_string_append(fake->breaches, fake->driving ? "Both drive SDA. " : "");
    } else {
        note(fake, false, "data_setup", fake->now_ns - fake->sda_moved);
    }
    if (fake->edges++ == 0) {
        fake->frame_setup = fake->now_ns - fake->cs_fell;
    } else {
        note(fake, fake->reading, "clock", fake->now_ns - fake->rose);
        note(fake, fake->reading, "clock_low", fake->now_ns - fake->fell);
    }
    fake->rose = fake->now_ns;
    fake->word = fake->word << 1 | sda_level(fake);
    if (++fake->bits == size) {
        fake->bits = 0;
        take_word(fake, size == 9 ? fake->word >> 8 & 1 : fake->pins[EPD_PIN_DC], fake->word);
    }
}

static void frame_ends(Fake *fake)
{
    bool reads = fake->frame_reads;
    note(fake, reads, "cs_high", fake->frame_high);
    note(fake, reads, "cs_setup", fake->frame_setup);
    note(fake, reads, "cs_hold", fake->now_ns - fake->fell);
    note(fake, reads, "cs_hold_rise", fake->now_ns - fake->rose);
    if (fake->bits || fake->pins[EPD_PIN_SCL]) {
        g_string_append(fake->breaches, "CS rose mid-word. ");
    }
    if (!reads) {
        fake->most_words_in_write_frame = MAX(fake->most_words_in_write_frame, (int)fake->words);
    }
    fake->cs_rose = fake->now_ns;
    fake->panel_drives = fake->reading = false;
}

static void frame_begins(Fake *fake)
{
    note(fake, false, "dc_setup", fake->now_ns - fake->dc_moved);
    fake->frame_high = fake->now_ns - fake->cs_rose;
    fake->cs_fell = fake->now_ns;
    fake->bits = fake->edges = fake->words = 0;
    fake->frame_reads = false;
}

static void reset_moves(Fake *fake, bool high)
{
    if (!high) {
        fake->reset_fell = fake->now_ns;
        return;
    }
    fake->reset_low_ns = fake->now_ns - fake->reset_fell;
    fake->busy_until = 0;

    fake->tally.resets++;
    model_reset(fake->model);
    g_string_append(fake->log, " reset");
}

static void set_pin(void *context, enum epd_pin pin, bool high)
{
    Fake *fake = context;
    if (fake->pins[pin] == high) {
        return;
    }
    fake->pins[pin] = high;
    bool selected = !fake->pins[EPD_PIN_CS];
    if (pin == EPD_PIN_RESET) {
        reset_moves(fake, high);
    } else if (pin == EPD_PIN_CS) {
        (high ? frame_ends : frame_begins)(fake);
    } else if (pin == EPD_PIN_DC) {
        fake->dc_moved = fake->now_ns;
        if (!selected) {
            note(fake, false, "dc_hold", fake->now_ns - fake->cs_rose);
        }
    } else if (pin == EPD_PIN_SDA) {
        fake->sda_moved = fake->now_ns;
        if (selected && fake->edges > 0) {
            note(fake, false, "data_hold", fake->now_ns - fake->rose);
        }
    } else if (selected && high) {
        clock_rises(fake);
    } else if (selected) {
        note(fake, fake->reading, "clock_high", fake->now_ns - fake->rose);
        fake->fell = fake->now_ns;
    }
}

static bool read_pin(void *context, enum epd_pin pin)
{
    Fake *fake = context;
    if (pin == EPD_PIN_SDA) {
        return sda_level(fake);
    }
    bool sleeping =
        model_sleep_mode(fake->model) && (fake->controller->traits & TRAIT_BUSY_IN_SLEEP);
    bool active = fake->busy_stuck || ((is_working(fake) || sleeping) && !fake->busy_dead);
    return active == fake->controller->busy_level;
}

static void drive_sda(void *context, bool output)
{
    ((Fake *)context)->driving = output;
}

static void delay_ns(void *context, uint32_t ns)
{
    assert_true(ns > 0);
    ((Fake *)context)->now_ns += ns;
}

static void delay_us(void *context, uint32_t us)
{
    ((Fake *)context)->now_ns += 1000ULL * us;
}

static void judged(void *context, Topic topic, uint64_t command, const char *breach,
                   bool is_minor G_GNUC_UNUSED)
{
    (void)topic;
    (void)command;
    if (breach) {
        g_string_append_printf(((Fake *)context)->breaches, "%s. ", breach);
    }
}

Fake *fake_new(const char *id, int wires)
{
    Fake *fake = g_new0(Fake, 1);
    fake->port = (struct epd_port){.context = fake,
                                   .set_pin = set_pin,
                                   .read_pin = read_pin,
                                   .drive_sda = drive_sda,
                                   .delay_ns = delay_ns,
                                   .delay_us = delay_us};
    const Profile *profile = fake->profile = profile_load(id, NULL);
    assert_non_null(profile);
    fake->controller = controller_find(profile->controller);
    Geometry geometry = profile_geometry(profile);
    geometry.lacks_partial_waveform = false;
    fake->model = model_new(fake->controller, geometry);
    model_observe(fake->model, (ModelObserver){judged, fake});
    fake->wires = wires;
    fake->step_ns = 2 * MS;
    fake->refresh_ns = 3000 * MS;
    fake->forced_answer = -1;
    fake->ram_dummies = 1;
    fake->ram_advances = true;
    memcpy(fake->revision, (uint8_t[]){0x03, 0x02, 0x01}, sizeof fake->revision);
    fake->shortest_wanted = true;
    fake->now_ns = MS;
    fake->log = g_string_new("");
    fake->breaches = g_string_new("");
    fake->shortest = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    fake->pins[EPD_PIN_CS] = fake->pins[EPD_PIN_RESET] = true;
    epd_open(&fake->epd, &fake->port);
    return fake;
}

void fake_free(Fake *fake)
{
    model_free(fake->model);
    profile_free(fake->profile);
    profile_free(fake->named);
    g_string_free(fake->log, TRUE);
    g_string_free(fake->breaches, TRUE);
    g_hash_table_unref(fake->shortest);
    g_free(fake);
}

static const struct epd_panel *describe(Fake *fake, const char *id)
{
    profile_free(fake->named);
    const Profile *named = fake->named = profile_load(id, NULL);
    assert_non_null(named);
    fake->glass = (struct epd_glass){named->first_source,
                                     (named->gates_interleaved ? EPD_GLASS_INTERLEAVED : 0) |
                                         (named->gates_reversed ? EPD_GLASS_REVERSED : 0),
                                     named->set_up->len, named->set_up->data};
    fake->described = (struct epd_panel){.id = named->id,
                                         .width = named->width,
                                         .height = named->height,
                                         .colours = named->colours,
                                         .glass = &fake->glass};
    assert_ok(epd_panel_describe(&fake->described, named->controller));
    return &fake->described;
}

enum epd_error fake_identify(Fake *fake, const char *id, bool readable)
{
    struct epd_settings settings = epd_default_settings();
    settings.wires = fake->wires;
    settings.readable = readable;
    assert_ok(epd_configure(&fake->epd, &settings));
    assert_ok(epd_select(&fake->epd, NULL));
    assert_ok(epd_select(&fake->epd, epd_panel_find(id) ? epd_panel_find(id) : describe(fake, id)));
    struct epd_identity identity;
    enum epd_error error = epd_identify(&fake->epd, &identity);
    assert_int_equal(identity.confirmed, readable && !error);
    return error;
}

Fake *fake_ready(const char *id, int wires)
{
    Fake *fake = fake_new(id, wires);
    assert_ok(fake_identify(fake, id, true));
    assert_ok(epd_init(&fake->epd));
    fake_log(fake);
    return fake;
}

const char *fake_log(Fake *fake)
{
    static char taken[4096];
    g_strlcpy(taken, fake->log->str + (fake->log->len > 0), sizeof taken);
    g_string_truncate(fake->log, 0);
    return taken;
}
