/* Binary integers: to and from bytes, wrapping to a register's width, division, and exact arithmetic. */
#include "internal.h"

/* No function gives more than this, which leaves room to add something smaller. */
#define LARGEST ((Wide)1 << 126)

static _Noreturn void too_large(void)
{
    stop_run("an integer is too large for the 128 bits that the C runtime has");
}

static Wide appended(Wide value, Bytes bytes)
{
    for (int64_t i = 0; i < bytes.length; i++)
        value = (i < 14 ? value * 256 : product(value, 256)) + bytes.start[i];
    return value;
}

Wide uint_of(Bytes field)
{
    return appended(0, field);
}

Wide int_of(Bytes field)
{
    return appended(field.length > 0 && field.start[0] & 0x80 ? -1 : 0, field);
}

Wide shift_right(Wide value, int64_t places)
{
    if (places < 0) return product(value, power(2, -places));
    if (places > 126) return value < 0 ? -1 : 0;
    return value < 0 ? ~(~value >> places) : value >> places;
}

void set_int(Bytes target, Wide value)
{
    check_target(target);
    for (int64_t i = target.length - 1; i >= 0; i--, value = shift_right(value, 8)) target.start[i] = (Byte)value;
}

Bytes bytes_of(Wide value, int64_t length)
{
    Bytes result = scratch(length);
    set_int(result, value);
    return result;
}

int64_t unsigned32(Wide value) { return (uint32_t)value; }
Wide unsigned64(Wide value) { return (uint64_t)value; }
int64_t wrap16(Wide value) { return (int64_t)((uint16_t)value ^ 0x8000) - 0x8000; }
int64_t wrap(Wide value) { return (unsigned32(value) ^ 0x80000000) - 0x80000000; }
int64_t wrap64(Wide value) { return (int64_t)((unsigned64(value) ^ (Wide)1 << 63) - ((Wide)1 << 63)); }
int64_t addr24(Wide value) { return unsigned32(value) & 0xFFFFFF; }
int64_t addr31(Wide value) { return unsigned32(value) & 0x7FFFFFFF; }
int64_t link24(Wide address, Wide top_byte) { return wrap(unsigned32(top_byte) << 24 | addr24(address)); }
int64_t link31(Wide address) { return wrap(addr31(address) | 0x80000000); }
int64_t pair(Wide high_word, Wide low_word) { return wrap(high_word) * 0x100000000 + unsigned32(low_word); }
int64_t high(Wide value) { return wrap(shift_right(value, 32)); }

int64_t overflows(Wide value) { return value != wrap(value); }
int64_t overflows64(Wide value) { return value != wrap64(value); }
int64_t compare(Wide x, Wide y) { return x < y ? 1 : x > y ? 2 : 0; }
int64_t sign(Wide value, int64_t overflow) { return overflow == 1 ? 3 : compare(value, 0); }

Wide absolute(Wide value) { return value < 0 ? -value : value; }
Wide minimum(Wide x, Wide y) { return x < y ? x : y; }
Wide maximum(Wide x, Wide y) { return x > y ? x : y; }

int64_t binary(Wide value)
{
    if (overflows(value)) abend_with("S0C9", "a number does not fit in a word");
    return (int64_t)value;
}

Wide rem(Wide dividend, Wide divisor)
{
    if (divisor == 0) abend_with("S0C9", "division by zero");
    return dividend % divisor;
}

int64_t quotient(Wide dividend, Wide divisor)
{
    return binary((dividend - rem(dividend, divisor)) / divisor);
}

Wide divided(Wide dividend, Wide divisor)
{
    if (divisor == 0) stop_run("division by zero");
    return dividend / divisor;
}

Wide modulo(Wide dividend, Wide divisor)
{
    Wide rest = dividend - divided(dividend, divisor) * divisor;
    return rest < 0 ? rest + absolute(divisor) : rest;
}

Wide product(Wide x, Wide y)
{
    if ((overflows(x) || overflows(y)) && y != 0 && absolute(x) > LARGEST / absolute(y)) too_large();
    return x * y;
}

Wide total(Wide x, Wide y)
{
    if ((x < 0) == (y < 0) && absolute(x) > LARGEST - absolute(y)) too_large();
    return x + y;
}

int64_t low_product(Wide x, Wide y)
{
    return wrap64((uint64_t)x * (uint64_t)y);
}

Wide power(Wide base, Wide exponent)
{
    if (exponent < 0) stop_run("an exponent is negative");
    Wide result = 1;
    for (; exponent > 0; exponent /= 2) {
        if (exponent % 2) result = product(result, base);
        if (exponent > 1) base = product(base, base);
    }
    return result;
}

Wide huge(const char *digits)
{
    if (*digits == '-') return -huge(digits + 1);
    Wide value = 0;
    for (; *digits; digits++) value = product(value, 10) + (*digits - '0');
    return value;
}
