/*
 * The header of every translated module. data.h and system.h list the functions.
 *
 * Wherever one of them takes Bytes, the macros here let you pass any of these:
 *
 *     ws->total             a field, whose declaration gives its length (an array, never a pointer)
 *     "TOTAL"               text, which is turned into the module's EBCDIC
 *     whole(ws->record)     a struct or a table
 *     at(address, 8)        Bytes from a function, such as at, part or hex
 */
#ifndef UNSPOOL_H
#define UNSPOOL_H

#include "system.h"

#define BYTES(x) _Generic((x), Bytes: same_bytes, Byte *: field_bytes, default: text_bytes)((x), sizeof(x), __LINE__)

#define whole(record) field_bytes((Byte *)&(record), sizeof(record), __LINE__)

/* table[index], from 0, where the index may stray outside the table. */
#define element(table, index) part(whole(table), (index) * (int64_t)sizeof *(table), sizeof *(table))

#define OFFSET(type, member) ((int64_t)offsetof(type, member))

#define define_dcb(dcb, ...) define_dcb(BYTES(dcb), (DcbOperands){__VA_ARGS__})
#define add_packed(x, ...) add_packed(BYTES(x), __VA_ARGS__)
#define address_of(x) address_of(BYTES(x))
#define all_set(x, ...) all_set(BYTES(x), __VA_ARGS__)
#define and_bytes(x, y) and_bytes(BYTES(x), BYTES(y))
#define and_into(x, y) and_into(BYTES(x), BYTES(y))
#define any_set(x, ...) any_set(BYTES(x), __VA_ARGS__)
#define ap(x, ...) ap(BYTES(x), __VA_ARGS__)
#define call_module(x, ...) call_module(BYTES(x), __VA_ARGS__)
#define clear_bits(x, ...) clear_bits(BYTES(x), __VA_ARGS__)
#define close_file(x) close_file(BYTES(x))
#define dec(x) dec(BYTES(x))
#define delete_module(x, ...) delete_module(BYTES(x), __VA_ARGS__)
#define dp(x, y, ...) dp(BYTES(x), BYTES(y), __VA_ARGS__)
#define edit(x, y) edit(BYTES(x), BYTES(y))
#define edit_mark(x, y, ...) edit_mark(BYTES(x), BYTES(y), __VA_ARGS__)
#define edit_mark31(x, y, ...) edit_mark31(BYTES(x), BYTES(y), __VA_ARGS__)
#define edit_sign(x, y) edit_sign(BYTES(x), BYTES(y))
#define end_of_file(x) end_of_file(BYTES(x))
#define entry_of(x) entry_of(BYTES(x))
#define equal(x, y) equal(BYTES(x), BYTES(y))
#define fill(x, ...) fill(BYTES(x), __VA_ARGS__)
#define fill_with(x, y) fill_with(BYTES(x), BYTES(y))
#define flip_bits(x, ...) flip_bits(BYTES(x), __VA_ARGS__)
#define get_locate(x, ...) get_locate(BYTES(x), __VA_ARGS__)
#define get_record(x, y) get_record(BYTES(x), BYTES(y))
#define int_of(x) int_of(BYTES(x))
#define joined(x, y) joined(BYTES(x), BYTES(y))
#define keep(x) keep(BYTES(x))
#define link_module(x, ...) link_module(BYTES(x), __VA_ARGS__)
#define load_module(x, ...) load_module(BYTES(x), __VA_ARGS__)
#define mismatch(x, y) mismatch(BYTES(x), BYTES(y))
#define missing(x) missing(BYTES(x))
#define move(x, y) move(BYTES(x), BYTES(y))
#define move_into(x, y) move_into(BYTES(x), BYTES(y))
#define move_numerics(x, y) move_numerics(BYTES(x), BYTES(y))
#define move_offset(x, y) move_offset(BYTES(x), BYTES(y))
#define move_zones(x, y) move_zones(BYTES(x), BYTES(y))
#define mp(x, y) mp(BYTES(x), BYTES(y))
#define open_file(x, ...) open_file(BYTES(x), __VA_ARGS__)
#define or_bytes(x, y) or_bytes(BYTES(x), BYTES(y))
#define or_into(x, y) or_into(BYTES(x), BYTES(y))
#define order(x, y) order(BYTES(x), BYTES(y))
#define pack(x, ...) pack(BYTES(x), __VA_ARGS__)
#define pack_into(x, y) pack_into(BYTES(x), BYTES(y))
#define padded(x, y, z) padded(BYTES(x), y, BYTES(z))
#define part(x, ...) part(BYTES(x), __VA_ARGS__)
#define program_check(x) program_check(BYTES(x))
#define put_locate(x, ...) put_locate(BYTES(x), __VA_ARGS__)
#define put_record(x, y) put_record(BYTES(x), BYTES(y))
#define record_length(x) record_length(BYTES(x))
#define reversed(x) reversed(BYTES(x))
#define scan(x, y) scan(BYTES(x), BYTES(y))
#define set_bits(x, ...) set_bits(BYTES(x), __VA_ARGS__)
#define set_int(x, ...) set_int(BYTES(x), __VA_ARGS__)
#define set_packed(x, ...) set_packed(BYTES(x), __VA_ARGS__)
#define set_text(x, y) set_text(BYTES(x), BYTES(y))
#define sp(x, ...) sp(BYTES(x), __VA_ARGS__)
#define srp(x, ...) srp(BYTES(x), __VA_ARGS__)
#define subtract_packed(x, ...) subtract_packed(BYTES(x), __VA_ARGS__)
#define test_bits(x, ...) test_bits(BYTES(x), __VA_ARGS__)
#define test_decimal(x) test_decimal(BYTES(x))
#define time_and_date(x, y) time_and_date(x, BYTES(y))
#define translate_into(x, y) translate_into(BYTES(x), BYTES(y))
#define translated(x, y) translated(BYTES(x), BYTES(y))
#define turn_off(x, ...) turn_off(BYTES(x), __VA_ARGS__)
#define turn_on(x, ...) turn_on(BYTES(x), __VA_ARGS__)
#define uint_of(x) uint_of(BYTES(x))
#define unpack(x, ...) unpack(BYTES(x), __VA_ARGS__)
#define unpack_into(x, y) unpack_into(BYTES(x), BYTES(y))
#define unpack_unsigned(x, ...) unpack_unsigned(BYTES(x), __VA_ARGS__)
#define with_numerics(x, y) with_numerics(BYTES(x), BYTES(y))
#define with_offset(x, y) with_offset(BYTES(x), BYTES(y))
#define with_zones(x, y) with_zones(BYTES(x), BYTES(y))
#define wto(x) wto(BYTES(x))
#define xdeco(x, y) xdeco(x, BYTES(y))
#define xhexo(x, y) xhexo(x, BYTES(y))
#define xor_bytes(x, y) xor_bytes(BYTES(x), BYTES(y))
#define xor_into(x, y) xor_into(BYTES(x), BYTES(y))
#define xprnt(x) xprnt(BYTES(x))
#define xread(x, ...) xread(BYTES(x), __VA_ARGS__)
#define zoned(x) zoned(BYTES(x))

/* For testing: counts each turn of every loop, so that UNSPOOL_MAX_STEPS can bound a run. */
#ifdef UNSPOOL_COUNT_STEPS
#define while(...) while (take_step() && (__VA_ARGS__))
#define for(...) for (__VA_ARGS__) if (!take_step()) {} else
#define goto if (take_step()) goto
#endif

#endif
