/* A driver for ws-2in66b on a Linux board, which does the steps that its arguments name. The first
 * says how it reaches the GPIO lines. It exits with 9 if the board is not as a real one is. */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <poll.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>
#ifdef HAVE_GPIOD
#include <gpiod.h>
#endif

#define EXPECT(condition) ((condition) ? (void)0 : err(9, "line %d: %s", __LINE__, #condition))

enum { RST = 17, DC = 25, BUSY = 24, LINES = 28, ROW_BYTES = 19, ROWS = 296 };

typedef struct {
    const char *name;
    void (*take)(unsigned line);
    void (*set)(unsigned line, bool level);
    bool (*is_busy)(void);
    bool (*await_fall)(int timeout_ms); /* of BUSY; may be NULL */
} Gpio;

static const Gpio *gpio;
static int spi, files[LINES];

static int request_line(unsigned line)
{
    struct gpio_v2_line_request request = {.offsets = {line}, .num_lines = 1};
    request.config.flags = line == BUSY ? GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_FALLING
                                        : GPIO_V2_LINE_FLAG_OUTPUT | GPIO_V2_LINE_FLAG_ACTIVE_LOW;
    int chip = open("/dev/gpiochip0", O_RDWR);
    int outcome = ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request);
    close(chip);
    return outcome == 0 ? request.fd : -1;
}

static void v2_take(unsigned line)
{
    files[line] = request_line(line);
    EXPECT(files[line] >= 0);
}

static void v2_set(unsigned line, bool level)
{
    struct gpio_v2_line_values values = {!level, 1};
    EXPECT(ioctl(files[line], GPIO_V2_LINE_SET_VALUES_IOCTL, &values) == 0);
}

static bool v2_is_busy(void)
{
    struct gpio_v2_line_values values = {0, 1};
    EXPECT(ioctl(files[BUSY], GPIO_V2_LINE_GET_VALUES_IOCTL, &values) == 0);
    return values.bits;
}

static bool v2_await_fall(int timeout_ms)
{
    struct gpio_v2_line_event event;
    return poll(&(struct pollfd){files[BUSY], POLLIN, 0}, 1, timeout_ms) == 1 &&
           read(files[BUSY], &event, sizeof event) == sizeof event &&
           event.id == GPIO_V2_LINE_EVENT_FALLING_EDGE;
}

static void sysfs_take(unsigned line)
{
    char path[64];
    snprintf(path, sizeof path, "/sys/class/gpio/gpio%u/direction", line);
    FILE *direction = fopen(path, "w");
    EXPECT(direction && fputs(line == BUSY ? "in" : "high", direction) >= 0);
    fclose(direction);
    snprintf(path, sizeof path, "/sys/class/gpio/gpio%u/value", line);
    files[line] = open(path, O_RDWR);
}

static void sysfs_set(unsigned line, bool level)
{
    EXPECT(write(files[line], level ? "1" : "0", 1) == 1);
}

static bool sysfs_is_busy(void)
{
    char text[2];
    EXPECT(lseek(files[BUSY], 0, SEEK_SET) == 0 && read(files[BUSY], text, 2) == 2);
    return text[0] == '1';
}

#ifdef HAVE_GPIOD
static struct gpiod_line *lines[LINES];

static void library_take(unsigned line)
{
    static struct gpiod_chip *chip;
    chip = chip ? chip : gpiod_chip_open_by_number(0);
    EXPECT(chip);
    lines[line] = gpiod_chip_get_line(chip, line);
    EXPECT((line == BUSY ? gpiod_line_request_falling_edge_events(lines[line], "test")
                         : gpiod_line_request_output(lines[line], "test", 1)) == 0);
}

static void library_set(unsigned line, bool level)
{
    EXPECT(gpiod_line_set_value(lines[line], level) == 0);
}

static bool library_is_busy(void)
{
    return gpiod_line_get_value(lines[BUSY]) != 0;
}

static bool library_await_fall(int timeout_ms)
{
    struct timespec timeout = {timeout_ms / 1000, timeout_ms % 1000 * 1000000L};
    struct gpiod_line_event event;
    return gpiod_line_event_wait(lines[BUSY], &timeout) == 1 &&
           gpiod_line_event_read(lines[BUSY], &event) == 0 &&
           event.event_type == GPIOD_LINE_EVENT_FALLING_EDGE;
}
#endif

static const Gpio GPIOS[] = {
    {"v2", v2_take, v2_set, v2_is_busy, v2_await_fall},
    {"sysfs", sysfs_take, sysfs_set, sysfs_is_busy, NULL},
#ifdef HAVE_GPIOD
    {"libgpiod", library_take, library_set, library_is_busy, library_await_fall},
#endif
};

static void send(bool is_data, const void *bytes, size_t count)
{
    gpio->set(DC, is_data);
    struct spi_ioc_transfer transfer = {.tx_buf = (uintptr_t)bytes, .len = count};
    EXPECT(count == 0 || ioctl(spi, SPI_IOC_MESSAGE(1), &transfer) == (int)count);
}

static void command(uint8_t opcode, const char *parameters, size_t count)
{
    send(false, &opcode, 1);
    send(true, parameters, count);
}

/* It reads BUSY straight after the byte. */
static void wait_for_busy(void)
{
    while (gpio->is_busy()) {
        usleep(10000);
    }
}

static void spin_on_busy(void)
{
    while (gpio->is_busy()) {
    }
}

static void wait_for_edge(void)
{
    while (gpio->await_fall(0)) {
    }
    EXPECT(!gpio->await_fall(100) && gpio->is_busy());
    EXPECT(gpio->await_fall(60000) && !gpio->is_busy());
}

static void wake(void)
{
    gpio->set(RST, false);
    usleep(2000);
    gpio->set(RST, true);
    wait_for_busy();
    command(0x11, "\x03", 1);
    command(0x21, "\x00\x80", 2);
    command(0x44, "\x00\x12", 2);
    command(0x45, "\x00\x00\x27\x01", 4);
    command(0x4E, "\x00", 1);
    command(0x4F, "\x00\x00", 2);
}

static void draw(void)
{
    uint8_t half[ROW_BYTES * ROWS / 2];
    for (int plane = 0; plane < 2; plane++) {
        memset(half, plane ? 0 : 0xF0, sizeof half);
        command(plane ? 0x26 : 0x24, (const char *)half, sizeof half);
        send(true, half, sizeof half);
    }
}

static void refresh(void)
{
    command(0x22, "\xF7", 1);
    command(0x20, "", 0);
}

static void refresh_and_stay_on(void)
{
    command(0x22, "\xF4", 1);
    command(0x20, "", 0);
}

static void go_to_sleep(void)
{
    command(0x10, "\x03", 1);
}

static double now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Two seconds, by three ways to wait. */
static void pass_time(void)
{
    double start_s = now_s();
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec++;
    EXPECT(clock_nanosleep(CLOCK_REALTIME, TIMER_ABSTIME, &until, NULL) == 0);
    EXPECT(poll(NULL, 0, 900) == 0 && now_s() - start_s > 1.899);
    while (now_s() - start_s < 2) {
    }
}

static void *update(void *unused)
{
    wake();
    draw();
    refresh();
    wait_for_busy();
    return unused;
}

static void update_in_a_thread(void)
{
    pthread_t thread;
    EXPECT(pthread_create(&thread, NULL, update, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

static void update_for_ever(void)
{
    for (;;) {
        update(NULL);
    }
}

static void use_mode_1(void)
{
    EXPECT(ioctl(spi, SPI_IOC_WR_MODE, &(uint8_t){SPI_MODE_1}) == 0);
}

static void use_mode_3(void)
{
    EXPECT(ioctl(spi, SPI_IOC_WR_MODE, &(uint8_t){SPI_MODE_3}) == 0);
}

static void use_32_mhz(void)
{
    EXPECT(ioctl(spi, SPI_IOC_WR_MAX_SPEED_HZ, &(uint32_t){32000000}) == 0);
}

static void read_status(void)
{
    uint8_t status = 0;
    EXPECT(ioctl(spi, SPI_IOC_WR_MODE, &(uint8_t){SPI_3WIRE}) == 0);
    struct spi_ioc_transfer opcode = {.tx_buf = (uintptr_t) "\x2F", .len = 1, .cs_change = 1};
    gpio->set(DC, false);
    EXPECT(ioctl(spi, SPI_IOC_MESSAGE(1), &opcode) == 1);
    gpio->set(DC, true);
    EXPECT(read(spi, &status, 1) == 1 && (status & 0x03) == 0x01);
}

static void meet_limits(void)
{
    static uint8_t bytes[4097];
    struct spi_ioc_transfer halves[] = {{.tx_buf = (uintptr_t)bytes, .len = 2048},
                                        {.tx_buf = (uintptr_t)bytes, .len = 2049}};
    EXPECT(write(spi, bytes, sizeof bytes) < 0 && errno == EMSGSIZE);
    EXPECT(ioctl(spi, SPI_IOC_MESSAGE(2), halves) < 0 && errno == EMSGSIZE);
    EXPECT(ioctl(spi, SPI_IOC_WR_BITS_PER_WORD, &(uint8_t){9}) < 0 && errno == EINVAL);
    EXPECT(ioctl(spi, SPI_IOC_WR_MODE, &(uint8_t){SPI_LSB_FIRST}) < 0 && errno == EINVAL);
    EXPECT(open("/dev/spidev1.0", O_RDWR) < 0 && errno == ENOENT);
    EXPECT(request_line(DC) < 0 && errno == EBUSY);
    struct gpio_v2_line_values values = {1, 1};
    EXPECT(ioctl(files[BUSY], GPIO_V2_LINE_SET_VALUES_IOCTL, &values) < 0 && errno == EPERM);
    close(files[DC]);
    v2_take(DC);
}

static void hang(void)
{
    for (;;) {
        sleep(1);
    }
}

static const struct {
    const char *name;
    void (*run)(void);
} STEPS[] = {
    {"wake", wake},
    {"draw", draw},
    {"refresh", refresh},
    {"refresh-and-stay-on", refresh_and_stay_on},
    {"wait", wait_for_busy},
    {"spin", spin_on_busy},
    {"edge", wait_for_edge},
    {"sleep", go_to_sleep},
    {"pass-time", pass_time},
    {"thread", update_in_a_thread},
    {"for-ever", update_for_ever},
    {"mode-1", use_mode_1},
    {"mode-3", use_mode_3},
    {"32-mhz", use_32_mhz},
    {"status", read_status},
    {"limits", meet_limits},
    {"hang", hang},
    {"crash", abort},
};

static void run_step(const char *name)
{
    for (size_t i = 0; i < sizeof STEPS / sizeof *STEPS; i++) {
        if (strcmp(name, STEPS[i].name) == 0) {
            STEPS[i].run();
            return;
        }
    }
    errx(9, "no step %s", name);
}

int main(int argc, char **argv)
{
    /* On a real board, its faults would reach a real panel. */
    EXPECT(argc > 1 && getenv("EPDHIL_BENCH_BOARD"));
    for (size_t i = 0; i < sizeof GPIOS / sizeof *GPIOS; i++) {
        gpio = strcmp(argv[1], GPIOS[i].name) == 0 ? &GPIOS[i] : gpio;
    }
    spi = open("/dev/spidev0.0", O_RDWR);
    EXPECT(gpio && ioctl(spi, SPI_IOC_WR_MAX_SPEED_HZ, &(uint32_t){1000000}) == 0);
    gpio->take(RST);
    gpio->take(DC);
    gpio->take(BUSY);
    for (int i = 2; i < argc; i++) {
        run_step(argv[i]);
    }
    return 0;
}
