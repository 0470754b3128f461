/* Making, moving, searching and comparing strings of bytes. */
#include <inttypes.h>
#include <string.h>

#include "internal.h"

static int hex_digit(char digit)
{
    return digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10;
}

Bytes hex(const char *digits)
{
    Bytes result = scratch((int64_t)strlen(digits) / 2);
    for (int64_t i = 0; i < result.length; i++)
        result.start[i] = (Byte)(hex_digit(digits[2 * i]) * 16 + hex_digit(digits[2 * i + 1]));
    return result;
}

void fill_with(Bytes target, Bytes pattern)
{
    check_target(target);
    if (pattern.length == 0) stop_run("there are no bytes to fill with");
    if (pattern.length == 1) memset(target.start, pattern.start[0], (size_t)target.length);
    else for (int64_t i = 0; i < target.length; i++) target.start[i] = pattern.start[i % pattern.length];
}

Bytes fill(Bytes byte, int64_t length)
{
    Bytes result = scratch(length);
    fill_with(result, byte);
    return result;
}

Bytes padded(Bytes bytes, int64_t length, Bytes pad)
{
    Bytes result = scratch(length);
    int64_t used = bytes.length < length ? bytes.length : length;
    memcpy(result.start, bytes.start, (size_t)used);
    fill_with((Bytes){result.start + used, length - used}, pad);
    return result;
}

void set_text(Bytes target, Bytes source)
{
    check_target(target);
    if (source.length > target.length)
        stop_run("%" PRId64 " bytes do not fit in a place of %" PRId64 " bytes", source.length, target.length);
    memmove(target.start, source.start, (size_t)source.length);
    memset(target.start + source.length, BLANK, (size_t)(target.length - source.length));
}

Bytes joined(Bytes first, Bytes second)
{
    Bytes result = scratch(first.length + second.length);
    memcpy(result.start, first.start, (size_t)first.length);
    memcpy(result.start + first.length, second.start, (size_t)second.length);
    return result;
}

Bytes reversed(Bytes bytes)
{
    Bytes result = scratch(bytes.length);
    for (int64_t i = 0; i < bytes.length; i++) result.start[i] = bytes.start[bytes.length - 1 - i];
    return result;
}

static Byte table_entry(Bytes table, Byte byte)
{
    if (byte >= table.length) stop_run("the byte %d is beyond a table of %" PRId64 " bytes", byte, table.length);
    return table.start[byte];
}

void translate_into(Bytes target, Bytes table)
{
    check_target(target);
    table = reaching(table, 256);
    for (int64_t i = 0; i < target.length; i++) target.start[i] = table.start[target.start[i]];
}

Bytes translated(Bytes bytes, Bytes table)
{
    Bytes result = scratch(bytes.length);
    for (int64_t i = 0; i < bytes.length; i++) result.start[i] = table_entry(table, bytes.start[i]);
    return result;
}

int64_t scan(Bytes bytes, Bytes table)
{
    int64_t i = 0;
    while (i < bytes.length && table_entry(table, bytes.start[i]) == 0) i++;
    return i;
}

int64_t mismatch(Bytes first, Bytes second)
{
    int64_t i = 0;
    while (i < first.length && i < second.length && first.start[i] == second.start[i]) i++;
    return i;
}

int64_t order(Bytes first, Bytes second)
{
    int64_t i = mismatch(first, second);
    return i < first.length && i < second.length ? first.start[i] - second.start[i] : first.length - second.length;
}

bool equal(Bytes first, Bytes second)
{
    return order(first, second) == 0;
}

/* Defines an operation that goes from left to right, in place. */
#define LEFT_TO_RIGHT(name, combined)                         \
    void name(Bytes target, Bytes source)                     \
    {                                                         \
        check_target(target);                                 \
        source = reaching(source, target.length);             \
        for (int64_t i = 0; i < target.length; i++) {         \
            Byte *to = &target.start[i], from = source.start[i]; \
            *to = (Byte)(combined);                           \
        }                                                     \
    }

LEFT_TO_RIGHT(move_into, from)
LEFT_TO_RIGHT(and_into, *to & from)
LEFT_TO_RIGHT(or_into, *to | from)
LEFT_TO_RIGHT(xor_into, *to ^ from)
LEFT_TO_RIGHT(move_numerics, (*to & 0xF0) | (from & 0x0F))
LEFT_TO_RIGHT(move_zones, (*to & 0x0F) | (from & 0xF0))

/* An operand that is read from the right is extended on the left with zeros. */
static int or_zero(Bytes source, int64_t index)
{
    return index < 0 ? 0 : source.start[index];
}

void move_offset(Bytes target, Bytes source)
{
    check_target(target);
    int carried = or_zero(target, target.length - 1) & 15;
    for (int64_t from = source.length - 1, to = target.length - 1; to >= 0; from--, to--) {
        int byte = or_zero(source, from);
        target.start[to] = (Byte)(byte << 4 | carried);
        carried = byte >> 4;
    }
}

static void swap_last(Bytes target, Bytes source)
{
    check_target(target);
    int byte = or_zero(source, source.length - 1);
    if (target.length > 0) target.start[target.length - 1] = (Byte)(byte << 4 | byte >> 4);
}

void pack_into(Bytes target, Bytes source)
{
    swap_last(target, source);
    for (int64_t from = source.length - 2, to = target.length - 2; to >= 0; from -= 2, to--)
        target.start[to] = (Byte)(or_zero(source, from - 1) << 4 | (or_zero(source, from) & 15));
}

void unpack_into(Bytes target, Bytes source)
{
    swap_last(target, source);
    for (int64_t from = source.length - 2, to = target.length - 2; to >= 0; from--, to -= 2) {
        int byte = or_zero(source, from);
        target.start[to] = (Byte)(0xF0 | byte);
        if (to > 0) target.start[to - 1] = (Byte)(0xF0 | byte >> 4);
    }
}

static Bytes after(void (*operation)(Bytes, Bytes), Bytes target, Bytes source)
{
    operation(target, source);
    return target;
}

Bytes and_bytes(Bytes first, Bytes second) { return after(and_into, copy_of(first), second); }
Bytes or_bytes(Bytes first, Bytes second) { return after(or_into, copy_of(first), second); }
Bytes xor_bytes(Bytes first, Bytes second) { return after(xor_into, copy_of(first), second); }
Bytes with_numerics(Bytes first, Bytes second) { return after(move_numerics, copy_of(first), second); }
Bytes with_zones(Bytes first, Bytes second) { return after(move_zones, copy_of(first), second); }
Bytes with_offset(Bytes first, Bytes second) { return after(move_offset, copy_of(first), second); }
Bytes pack(Bytes zoned, int64_t length) { return after(pack_into, scratch(length), zoned); }
Bytes unpack(Bytes packed, int64_t length) { return after(unpack_into, scratch(length), packed); }

static int64_t first_byte(Bytes flags)
{
    return flags.length > 0 ? flags.start[0] : 0;
}

Bytes set_bits(Bytes flags, int64_t mask) { return bytes_of(first_byte(flags) | mask, 1); }
Bytes clear_bits(Bytes flags, int64_t mask) { return bytes_of(first_byte(flags) & ~mask, 1); }
Bytes flip_bits(Bytes flags, int64_t mask) { return bytes_of(first_byte(flags) ^ mask, 1); }
void turn_on(Bytes flags, int64_t mask) { move(flags, set_bits(flags, mask)); }
void turn_off(Bytes flags, int64_t mask) { move(flags, clear_bits(flags, mask)); }
bool all_set(Bytes flags, int64_t mask) { return (first_byte(flags) & mask) == mask; }
bool any_set(Bytes flags, int64_t mask) { return (first_byte(flags) & mask) != 0; }

int64_t test_bits(Bytes flags, int64_t mask)
{
    return !any_set(flags, mask) ? 0 : all_set(flags, mask) ? 3 : 1;
}
