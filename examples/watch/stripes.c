/* A whole driver for ws-2in66b on a Raspberry Pi, wired as Waveshare's HAT. It knows nothing of
 * epdhil, and runs unchanged on the virtual bench:
 *
 *     cc -o stripes stripes.c
 *     epdhil watch --rig virtual --panel ws-2in66b --exec ./stripes
 */
#include <err.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/spi/spidev.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { GPIO_RST = 17, GPIO_DC = 25, GPIO_BUSY = 24 };
enum { ROW_BYTES = 19, ROWS = 296, BUSY_TIMEOUT_MS = 30000 };

static int spi, reset_line, dc_line, busy_line;

static int take_line(int chip, unsigned gpio, bool is_output)
{
    struct gpio_v2_line_request request = {
        .offsets = {gpio},
        .num_lines = 1,
        .config = {.flags = is_output ? GPIO_V2_LINE_FLAG_OUTPUT : GPIO_V2_LINE_FLAG_INPUT,
                   .num_attrs = is_output,
                   .attrs = {{{.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = 1}, 1}}},
    };
    if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request) != 0) {
        err(1, "GPIO %u", gpio);
    }
    return request.fd;
}

static void set_line(int line, bool level)
{
    ioctl(line, GPIO_V2_LINE_SET_VALUES_IOCTL, &(struct gpio_v2_line_values){level, 1});
}

static void wait_until_idle(void)
{
    struct gpio_v2_line_values busy = {.bits = 1, .mask = 1};
    for (int waited_ms = 0; busy.bits; waited_ms += 10) {
        if (waited_ms > BUSY_TIMEOUT_MS) {
            errx(1, "the panel stays busy");
        }
        usleep(10000);
        ioctl(busy_line, GPIO_V2_LINE_GET_VALUES_IOCTL, &busy);
    }
}

static void send(bool is_data, const void *bytes, size_t count)
{
    set_line(dc_line, is_data);
    if (count > 0 && write(spi, bytes, count) < 0) {
        err(1, "SPI");
    }
}

static void command(uint8_t opcode, const char *parameters, size_t count)
{
    send(false, &opcode, 1);
    send(true, parameters, count);
}

static void write_plane(uint8_t opcode, uint8_t even_rows, uint8_t odd_rows)
{
    command(opcode, "", 0);
    for (int y = 0; y < ROWS; y++) {
        uint8_t row[ROW_BYTES];
        memset(row, y / 8 % 2 ? odd_rows : even_rows, sizeof row);
        send(true, row, sizeof row);
    }
}

int main(void)
{
    int chip = open("/dev/gpiochip0", O_RDWR);
    spi = open("/dev/spidev0.0", O_RDWR);
    if (chip < 0 || spi < 0 || ioctl(spi, SPI_IOC_WR_MAX_SPEED_HZ, &(uint32_t){2000000}) != 0) {
        err(1, "/dev/gpiochip0 and /dev/spidev0.0");
    }
    reset_line = take_line(chip, GPIO_RST, true);
    dc_line = take_line(chip, GPIO_DC, true);
    busy_line = take_line(chip, GPIO_BUSY, false);

    set_line(reset_line, false);
    usleep(2000);
    set_line(reset_line, true);
    wait_until_idle();
    command(0x12, "", 0); /* software reset */
    wait_until_idle();

    command(0x11, "\x03", 1);             /* count X, then Y, upwards */
    command(0x21, "\x00\x80", 2);         /* the glass starts at source 8 */
    command(0x44, "\x00\x12", 2);         /* the window, in bytes */
    command(0x45, "\x00\x00\x27\x01", 4); /* and in rows */
    command(0x4E, "\x00", 1);
    command(0x4F, "\x00\x00", 2);
    write_plane(0x24, 0xFF, 0x0F); /* 0 is black */
    write_plane(0x26, 0x0F, 0x00); /* 1 is red */

    command(0x22, "\xF7", 1); /* a full refresh, and then power off */
    command(0x20, "", 0);
    wait_until_idle();
    command(0x10, "\x03", 1); /* deep sleep */
    return 0;
}
