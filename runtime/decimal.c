/* Packed decimal arithmetic, exact to the machine: negative zero, lost digits and data exceptions included. */
#include "internal.h"

enum { PLUS = 0xC, MINUS = 0xD, UNSIGNED = 0xF, MOST_DIGITS = 36 };

bool is_minus_sign(int nibble)
{
    return nibble == 0xB || nibble == MINUS;
}

static _Noreturn void data_exception(Bytes bytes, const char *fault)
{
    char shown[2 * 32 + 1] = "";
    for (int64_t i = 0; i < bytes.length && i < 32; i++) snprintf(shown + 2 * i, 3, "%02X", bytes.start[i]);
    abend_with("S0C7", "X'%s' %s", shown, fault);
}

void not_packed(Bytes bytes)
{
    data_exception(bytes, "is not a packed decimal number");
}

static int sign_of(Bytes packed)
{
    return packed.length > 0 ? packed.start[packed.length - 1] & 15 : 0;
}

/* True of a negative zero too. */
static bool is_minus(Bytes packed)
{
    return is_minus_sign(sign_of(packed));
}

int64_t test_decimal(Bytes packed)
{
    int64_t code = sign_of(packed) <= 9;
    for (int64_t i = 0; i < packed.length; i++)
        if (packed.start[i] > 0x9F || (i < packed.length - 1 && (packed.start[i] & 15) > 9)) code |= 2;
    return code;
}

Wide dec(Bytes packed)
{
    if (test_decimal(packed) != 0) not_packed(packed);
    Wide value = 0;
    for (int64_t i = 0; i < packed.length; i++) {
        int left = packed.start[i] >> 4, right = packed.start[i] & 15;
        int scale = i < packed.length - 1 ? 100 : 10;
        value = (2 * i < MOST_DIGITS ? value * scale : product(value, scale)) + (scale == 100 ? 10 * left + right : left);
    }
    return is_minus(packed) ? -value : value;
}

Wide zoned(Bytes zoned)
{
    return dec(pack(zoned, zoned.length / 2 + 1));
}

/* Takes the last digit off a number that is not negative. Most numbers fit in 64 bits, where dividing is far quicker. */
static int take_digit(Wide *rest)
{
    Wide before = *rest;
    *rest = before <= INT64_MAX ? (Wide)((uint64_t)before / 10) : before / 10;
    return (int)(before - 10 * *rest);
}

static Bytes store(Bytes target, Wide value, int sign)
{
    check_target(target);
    Wide rest = absolute(value);
    for (int64_t i = target.length - 1; i >= 0; i--) {
        int right = i == target.length - 1 ? sign : take_digit(&rest);
        target.start[i] = (Byte)(take_digit(&rest) << 4 | right);
    }
    return target;
}

void set_packed(Bytes target, Wide value) { store(target, value, value < 0 ? MINUS : PLUS); }
void add_packed(Bytes target, Wide value) { set_packed(target, dec(target) + value); }
void subtract_packed(Bytes target, Wide value) { set_packed(target, dec(target) - value); }

Bytes packed(Wide value, int64_t length) { return store(scratch(length), value, value < 0 ? MINUS : PLUS); }
Bytes packed_unsigned(Wide value, int64_t length) { return store(scratch(length), value, UNSIGNED); }
Bytes ap(Bytes field, Wide addend) { return packed(dec(field) + addend, field.length); }
Bytes sp(Bytes field, Wide subtrahend) { return packed(dec(field) - subtrahend, field.length); }

static int64_t digit_count(Wide value)
{
    int64_t count = 0;
    for (Wide rest = absolute(value); rest > 0; take_digit(&rest)) count++;
    return count;
}

int64_t overflows_digits(Wide value, int64_t count)
{
    return value != 0 && digit_count(value) > count;
}

Bytes decimal(Wide value)
{
    return packed(value, digit_count(value) / 2 + 1);
}

Bytes digits(Wide value, int64_t length)
{
    Bytes result = scratch(length);
    Wide rest = absolute(value);
    for (int64_t i = length - 1; i >= 0; i--) result.start[i] = (Byte)(0xF0 | take_digit(&rest));
    return result;
}

Bytes unpack_unsigned(Bytes packed, int64_t length)
{
    Bytes result = unpack(packed, length);
    if (length > 0) result.start[length - 1] |= 0xF0;
    return result;
}

Bytes mp(Bytes field, Bytes multiplier)
{
    Wide x = dec(field), y = dec(multiplier);
    for (int64_t i = 0; i < multiplier.length; i++)
        if (i >= field.length || field.start[i] != 0) data_exception(field, "has too few leading zeros to be multiplied");
    return store(scratch(field.length), product(x, y), is_minus(field) != is_minus(multiplier) ? MINUS : PLUS);
}

Bytes dp(Bytes field, Bytes divisor, int64_t length)
{
    Wide x = dec(field), y = dec(divisor);
    if (y == 0) abend_with("S0CB", "decimal division by zero");
    int64_t quotient_length = field.length - length;
    if (overflows_digits(x / y, 2 * quotient_length - 1)) abend_with("S0CB", "the quotient does not fit");
    return joined(store(scratch(quotient_length), x / y, is_minus(field) != is_minus(divisor) ? MINUS : PLUS),
                  store(scratch(length), x % y, is_minus(field) ? MINUS : PLUS));
}

static Wide shifted_right(Wide value, int64_t places, int64_t rounding_digit)
{
    Wide rest = absolute(value);
    for (; places > 1 && rest > 0; places--) take_digit(&rest);
    rest += rounding_digit;
    take_digit(&rest);
    return value < 0 ? -rest : rest;
}

Wide rounded(Wide value, int64_t places)
{
    return shifted_right(value, places, 5);
}

Bytes srp(Bytes field, int64_t shift, int64_t rounding_digit)
{
    Wide value = dec(field);
    if (rounding_digit > 9) abend_with("S0C7", "%d is not a rounding digit", (int)rounding_digit);
    if (shift < 0) return packed(shifted_right(value, -shift, rounding_digit), field.length);
    /* Digits that will be lost go first, so that the product fits. The sign stays even if they all go. */
    int64_t kept_digits = 2 * field.length - 1 - shift;
    Wide shifted = kept_digits > 0 ? product(value % power(10, kept_digits), power(10, shift)) : 0;
    return store(scratch(field.length), shifted, value < 0 ? MINUS : PLUS);
}
