/* Laying packed digits out under the control of a pattern, as ED and EDMK do. */
#include "internal.h"

enum { DIGIT_SELECTOR = 0x20, SIGNIFICANCE_STARTER = 0x21, FIELD_SEPARATOR = 0x22, NO_MARK = -1 };

typedef struct {
    Bytes text;
    int64_t sign, mark;
} Edited;

static Edited run_pattern(Bytes pattern, Bytes source)
{
    Edited result = {scratch(pattern.length), 0, NO_MARK};
    int64_t nibble = 0;
    bool significant = false, zero = true;
    for (int64_t i = 0; i < pattern.length; i++) {
        Byte control = pattern.start[i], filler = pattern.start[0];
        if (control == FIELD_SEPARATOR) {
            significant = false;
            zero = true;
        }
        if (control != DIGIT_SELECTOR && control != SIGNIFICANCE_STARTER) {
            result.text.start[i] = significant ? control : filler;
            continue;
        }
        if (nibble >= 2 * source.length) stop_run("an edit pattern asks for more digits than its source has");
        int byte = source.start[nibble / 2], digit = nibble % 2 == 0 ? byte >> 4 : byte & 15;
        if (digit > 9) not_packed((Bytes){source.start, nibble / 2 + 1});
        if (digit != 0) {
            if (!significant) result.mark = i;
            significant = true;
            zero = false;
        }
        result.text.start[i] = significant ? (Byte)(0xF0 | digit) : filler;
        if (control == SIGNIFICANCE_STARTER) significant = true;
        bool sign_follows = (byte & 15) > 9;
        if (sign_follows && !is_minus_sign(byte & 15)) significant = false;
        nibble += sign_follows ? 2 : 1;
    }
    result.sign = zero ? 0 : significant ? 1 : 2;
    return result;
}

Bytes edit(Bytes pattern, Bytes packed)
{
    return run_pattern(pattern, packed).text;
}

int64_t edit_sign(Bytes pattern, Bytes packed)
{
    return run_pattern(pattern, packed).sign;
}

int64_t edit_mark(Bytes pattern, Bytes packed, int64_t address, int64_t old)
{
    int64_t mark = run_pattern(pattern, packed).mark;
    return mark == NO_MARK ? old : link24(address + mark, shift_right(old, 24));
}

int64_t edit_mark31(Bytes pattern, Bytes packed, int64_t address, int64_t old)
{
    int64_t mark = run_pattern(pattern, packed).mark;
    return mark == NO_MARK ? old : addr31(address + mark);
}
