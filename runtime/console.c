/* The console, and the card reader and printer of ASSIST, which need no DCB. */
#include <inttypes.h>
#include <string.h>

#include "internal.h"

enum { CARD_LENGTH = 80, PRINT_LINE_LENGTH = 133, PLUS = 0x4E, MINUS = 0x60, ZERO = 0xF0, MOST_DIGITS = 9 };

static DataSet *reader, *printer;

void wto(Bytes line)
{
    if (hooks.console) {
        hooks.console(line);
        return;
    }
    for (int64_t i = 0; i < line.length; i++) {
        char bytes[4];
        fwrite(bytes, 1, encode_character(bytes, system_page->to_unicode[line.start[i]]), stdout);
    }
    putchar('\n');
}

static const Bytes blank = {(Byte[]){BLANK}, 1};

void xread(Bytes area, int64_t *code)
{
    static Byte card[LONGEST_RECORD];
    check_target(area);
    if (!reader) {
        Dd dd = find_dd("XREAD", true);
        reader = open_data_set(&dd, INPUT, false, dd.lrecl ? dd.lrecl : CARD_LENGTH);
    }
    int64_t length = read_record(reader, card);
    *code = length == END_OF_DATA;
    if (length != END_OF_DATA) move(area, padded((Bytes){card, length}, area.length, blank));
}

void xprnt(Bytes line)
{
    if (!has_dd("XPRNT")) {
        wto(line);
        return;
    }
    if (!printer) {
        Dd dd = find_dd("XPRNT", false);
        printer = open_data_set(&dd, OUTPUT, false, PRINT_LINE_LENGTH);
    }
    write_record(printer, padded(line, PRINT_LINE_LENGTH, blank));
}

void close_assist(void)
{
    DataSet *sets[] = {reader, printer};
    reader = printer = NULL;
    for (int i = 0; i < 2; i++)
        if (sets[i]) close_data_set(sets[i]);
}

void xdeco(int64_t value, Bytes area)
{
    char text[24];
    snprintf(text, sizeof text, "%12" PRId64, value);
    move(area, encoded(system_page, text));
}

void xhexo(int64_t value, Bytes area)
{
    char text[24];
    snprintf(text, sizeof text, "%08" PRIX32, (uint32_t)value);
    move(area, encoded(system_page, text));
}

/* Skips blanks, then reads a sign and one to nine digits. The zeros that follow storage end any scan. */
void xdeci(int64_t address, int64_t old, int64_t *value, int64_t *end, int64_t *code)
{
    const Byte *next = storage + addr24(address);
    while (*next == BLANK) next++;
    bool negative = *next == MINUS;
    if (negative || *next == PLUS) next++;
    int64_t number = 0, count = 0;
    for (; *next >= ZERO && *next <= ZERO + 9; next++)
        if (count++ < MOST_DIGITS) number = 10 * number + (*next - ZERO);
    bool valid = count >= 1 && count <= MOST_DIGITS;
    if (negative) number = -number;
    *value = valid ? number : old;
    *end = next - storage;
    *code = valid ? compare(number, 0) : 3;
}
