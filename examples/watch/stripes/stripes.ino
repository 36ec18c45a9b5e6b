/* A whole driver for ws-2in66b on an Arduino Uno, wired as Waveshare's examples are. It knows
 * nothing of epdhil, and runs unchanged on the virtual bench. Build it, and then:
 *
 *     epdhil watch --rig virtual --panel ws-2in66b --sketch stripes.ino.elf --updates 1
 */
#include <SPI.h>

const int PIN_CS = 10, PIN_DC = 9, PIN_RST = 8, PIN_BUSY = 7;
const int ROW_BYTES = 19, ROWS = 296;

void send(bool isData, uint8_t value)
{
    digitalWrite(PIN_DC, isData);
    digitalWrite(PIN_CS, LOW);
    SPI.transfer(value);
    digitalWrite(PIN_CS, HIGH);
}

void command(uint8_t opcode, const char *parameters, int count)
{
    send(false, opcode);
    for (int i = 0; i < count; i++) {
        send(true, parameters[i]);
    }
}

void waitUntilIdle()
{
    while (digitalRead(PIN_BUSY) == HIGH) {
    }
}

void writePlane(uint8_t opcode, uint8_t evenRows, uint8_t oddRows)
{
    command(opcode, "", 0);
    for (int i = 0; i < ROWS * ROW_BYTES; i++) {
        send(true, i / ROW_BYTES / 8 % 2 ? oddRows : evenRows);
    }
}

void setup()
{
    Serial.begin(115200);
    digitalWrite(PIN_CS, HIGH);
    digitalWrite(PIN_RST, HIGH);
    pinMode(PIN_CS, OUTPUT);
    pinMode(PIN_RST, OUTPUT);
    pinMode(PIN_DC, OUTPUT);
    SPI.begin();
    SPI.beginTransaction(SPISettings(2000000, MSBFIRST, SPI_MODE0));
}

void loop()
{
    digitalWrite(PIN_RST, LOW);
    delay(2);
    digitalWrite(PIN_RST, HIGH);
    waitUntilIdle();
    command(0x12, "", 0); /* software reset */
    waitUntilIdle();

    command(0x11, "\x03", 1);             /* count X, then Y, upwards */
    command(0x21, "\x00\x80", 2);         /* the glass starts at source 8 */
    command(0x44, "\x00\x12", 2);         /* the window, in bytes */
    command(0x45, "\x00\x00\x27\x01", 4); /* and in rows */
    command(0x4E, "\x00", 1);
    command(0x4F, "\x00\x00", 2);
    writePlane(0x24, 0xFF, 0x0F); /* 0 is black */
    writePlane(0x26, 0x0F, 0x00); /* 1 is red */

    command(0x22, "\xF7", 1); /* a full refresh, and then power off */
    command(0x20, "", 0);
    waitUntilIdle();
    command(0x10, "\x03", 1); /* deep sleep */
    Serial.println("Asleep.");
    delay(180000);
}
