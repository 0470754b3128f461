/* Operations on mainframe data. Text is EBCDIC, decimals are packed or zoned, and binary fields are big-endian. */
#ifndef UNSPOOL_DATA_H
#define UNSPOOL_DATA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Holds the 31 digits of the longest packed number. */
#if defined(__SIZEOF_INT128__)
__extension__ typedef __int128 Wide;
#elif defined(__BITINT_MAXWIDTH__)
__extension__ typedef _BitInt(128) Wide;
#else
#error "The runtime needs a compiler with 128-bit integers."
#endif

/* A field is an array of one of these. They differ only in what they tell the reader. */
typedef unsigned char Byte, Text, Packed, Zoned, Binary, Dcb;

/* A run of bytes. Those that a function makes are scratch: use them within the same statement, or keep() them. */
typedef struct {
    Byte *start;
    int64_t length;
} Bytes;

/* A variable that holds bytes. */
typedef struct {
    int64_t length;
    Byte bytes[256];
} Buffer;

/* Storage. Addresses are integers, taken modulo the addressing mode. Offsets count from 0. */

Bytes at(int64_t address, int64_t length);
Bytes part(Bytes whole, int64_t offset, int64_t length); /* may run past the end of a field in storage */
void *record_at(int64_t address);
int64_t address_of(Bytes field);
int64_t module_address(void);
Buffer keep(Bytes value);
Bytes kept(Buffer *buffer);
Bytes field_bytes(Byte *field, size_t size, int line);
Bytes text_bytes(const char *text, size_t size, int line);
Bytes same_bytes(Bytes bytes, size_t size, int line);

/* Assignments. The target comes first. */

void move(Bytes target, Bytes source);     /* of one length; the target may not begin inside the source */
void set_text(Bytes target, Bytes source); /* pads with blanks */
void fill_with(Bytes target, Bytes pattern);
void set_int(Bytes target, Wide value);    /* the low bytes */
void set_packed(Bytes target, Wide value); /* the low digits */
void add_packed(Bytes target, Wide value);
void subtract_packed(Bytes target, Wide value);
void turn_on(Bytes flags, int64_t mask);
void turn_off(Bytes flags, int64_t mask);

/* These work a byte at a time in the machine's order, which shows where the operands overlap. */

void move_into(Bytes target, Bytes source);
void and_into(Bytes target, Bytes source);
void or_into(Bytes target, Bytes source);
void xor_into(Bytes target, Bytes source);
void move_numerics(Bytes target, Bytes source);
void move_zones(Bytes target, Bytes source);
void move_offset(Bytes target, Bytes source);
void pack_into(Bytes target, Bytes source);
void unpack_into(Bytes target, Bytes source);
void translate_into(Bytes target, Bytes table);

/* Strings of bytes. */

Bytes hex(const char *digits);
Bytes fill(Bytes byte, int64_t length);
Bytes padded(Bytes bytes, int64_t length, Bytes pad);
Bytes joined(Bytes first, Bytes second);
Bytes reversed(Bytes bytes);
Bytes translated(Bytes bytes, Bytes table);
Bytes and_bytes(Bytes first, Bytes second);
Bytes or_bytes(Bytes first, Bytes second);
Bytes xor_bytes(Bytes first, Bytes second);
Bytes with_numerics(Bytes first, Bytes second); /* the first, with the right half of each byte from the second */
Bytes with_zones(Bytes first, Bytes second);    /* the first, with the left half of each byte from the second */
Bytes with_offset(Bytes first, Bytes second);   /* the second, then the last half byte of the first */
int64_t scan(Bytes bytes, Bytes table);         /* the offset of the first byte with an entry, or the length */
int64_t mismatch(Bytes first, Bytes second);    /* the offset of the first difference, or the length */
bool equal(Bytes first, Bytes second);
int64_t order(Bytes first, Bytes second); /* negative, zero or positive, in EBCDIC order */

/* Flags in one byte. */

Bytes set_bits(Bytes flags, int64_t mask);
Bytes clear_bits(Bytes flags, int64_t mask);
Bytes flip_bits(Bytes flags, int64_t mask);
bool all_set(Bytes flags, int64_t mask);
bool any_set(Bytes flags, int64_t mask);

/* Decimal numbers. Bad digits or signs abend S0C7. */

Wide dec(Bytes packed);
Wide zoned(Bytes zoned);
Bytes packed(Wide value, int64_t length);
Bytes packed_unsigned(Wide value, int64_t length);
Bytes decimal(Wide value);                /* packed, in as few bytes as will hold it */
Bytes digits(Wide value, int64_t length); /* text, with leading zeros and no sign */
Bytes pack(Bytes zoned, int64_t length);
Bytes unpack(Bytes packed, int64_t length);
Bytes unpack_unsigned(Bytes packed, int64_t length);
Bytes ap(Bytes packed, Wide addend);
Bytes sp(Bytes packed, Wide subtrahend);
Bytes mp(Bytes packed, Bytes multiplier);
Bytes dp(Bytes packed, Bytes divisor, int64_t length); /* the quotient, then `length` bytes of remainder */
Bytes srp(Bytes packed, int64_t shift, int64_t rounding_digit);
Wide rounded(Wide value, int64_t places); /* drops digits, and rounds halves away from zero */

/* Editing. A mark is the address of the first significant digit of a result at `address`; or `old`, if there is none. */

Bytes edit(Bytes pattern, Bytes packed);
int64_t edit_mark(Bytes pattern, Bytes packed, int64_t address, int64_t old);
int64_t edit_mark31(Bytes pattern, Bytes packed, int64_t address, int64_t old);

/* Binary numbers. */

Wide int_of(Bytes field);
Wide uint_of(Bytes field);
Bytes bytes_of(Wide value, int64_t length);
int64_t wrap(Wide value); /* the low 32 bits, signed */
int64_t wrap16(Wide value);
int64_t wrap64(Wide value);
int64_t unsigned32(Wide value);
Wide unsigned64(Wide value);
int64_t addr24(Wide value);
int64_t addr31(Wide value);
int64_t link24(Wide address, Wide top_byte);
int64_t link31(Wide address);
int64_t pair(Wide high_word, Wide low_word);
int64_t high(Wide value);   /* the high word of a pair */
int64_t binary(Wide value); /* abends S0C9 unless it fits in a word */
int64_t quotient(Wide dividend, Wide divisor);
Wide rem(Wide dividend, Wide divisor);
int64_t low_product(Wide x, Wide y); /* the low 64 bits */
Wide shift_right(Wide value, int64_t places);

/* Exact arithmetic. These stop the run sooner than give a wrong result. */

Wide total(Wide x, Wide y);
Wide product(Wide x, Wide y);
Wide power(Wide base, Wide exponent);
Wide divided(Wide dividend, Wide divisor); /* truncates */
Wide modulo(Wide dividend, Wide divisor);  /* is never negative */
Wide absolute(Wide value);
Wide minimum(Wide x, Wide y);
Wide maximum(Wide x, Wide y);
Wide huge(const char *digits);

/* Condition codes, and overflow as 0 or 1. */

int64_t compare(Wide x, Wide y); /* 0 equal, 1 low, 2 high */
int64_t sign(Wide value, int64_t overflow);
int64_t test_bits(Bytes flags, int64_t mask);   /* 0 none, 1 some, 3 all */
int64_t test_decimal(Bytes packed);             /* 1 for a bad sign, plus 2 for a bad digit */
int64_t edit_sign(Bytes pattern, Bytes packed); /* 0 zero, 1 negative, 2 positive */
int64_t overflows(Wide value);
int64_t overflows64(Wide value);
int64_t overflows_digits(Wide value, int64_t count);

#endif
