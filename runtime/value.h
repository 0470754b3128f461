/*
 * The header of a program from plain WSL, whose values are integers of any size, strings, lists and hash tables.
 *
 * A value never changes, so assigning one is cheap. Positions count from 1. Memory is not given back until the program ends.
 */
#ifndef UNSPOOL_VALUE_H
#define UNSPOOL_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum { UNSET, INTEGER, STRING, LIST, TABLE } Kind;

typedef struct {
    Kind kind;
    int64_t small;       /* an integer with no store; or the sign of one that has */
    struct Store *store; /* the digits, characters, items or entries */
    int64_t start, length;
} Value;

#define NO_VALUE ((Value){0})

typedef Value (*Mapper)(Value);
typedef Value (*Combiner)(Value, Value);

/* Making values. */

Value num(int64_t value);
Value big(const char *digits);
Value str(const char *utf8);
Value list_of(size_t count, const Value *items);
#define list(...) list_of(sizeof((Value[]){__VA_ARGS__}) / sizeof(Value), (Value[]){__VA_ARGS__})
Value empty_list(void);
Value array(Value count, Value item);
Value hash_table(void);

/* Integers. */

Value add(Value x, Value y);
Value subtract(Value x, Value y);
Value multiply(Value x, Value y);
Value divide(Value x, Value y); /* must be exact */
Value div_of(Value x, Value y); /* truncates */
Value mod_of(Value x, Value y); /* is never negative */
Value raise_to(Value base, Value exponent);
Value negative(Value x);
Value abs_of(Value x);
Value sgn_of(Value x);

/* Comparing. */

bool same(Value x, Value y);
int collate(Value x, Value y); /* negative, zero or positive, for two values of one kind */
Value larger(Value x, Value y);
Value smaller(Value x, Value y);
bool is_even(Value x);
bool is_odd(Value x);
bool is_empty(Value x);
bool is_number(Value x);
bool is_string(Value x);
bool is_sequence(Value x);

/* Lists and strings. */

Value length(Value x);
Value item(Value x, Value position);
Value segment(Value x, Value start, Value count);
Value range(Value x, Value start, Value end);
Value rest(Value x, Value start);
Value head(Value x);
Value tail(Value x);
Value last(Value x);
Value butlast(Value x);
Value reverse(Value x);
Value concat(Value x, Value y);
Value as_string(Value x);
Value index_of(Value part, Value whole, Value from); /* counts from 0, and gives -1 if it is absent */
Value with_item(Value x, Value position, Value item);
Value with_segment(Value x, Value start, Value count, Value part);

/* Sets, which are sorted lists. */

Value set_union(Value x, Value y);
Value intersection(Value x, Value y);
Value difference(Value x, Value y);
Value powerset(Value x);
bool is_member(Value x, Value set);
bool is_subset(Value x, Value y);

/* Hash tables. An absent key gives the empty list. */

Value lookup(Value table, Value key);
Value with_entry(Value table, Value key, Value value);
void for_each_entry(Value table, void (*action)(Value key, Value value));

/* These change a variable without copying it, unless it has been shared() since they last did. */

void set_item(Value *x, Value position, Value item);
void set_entry(Value *table, Value key, Value value);
Value shared(Value x);

/* The list algebra. */

Value map(Mapper function, Value list);
Value reduce(Combiner function, Value list, Value if_empty);
Value filter(bool (*keeps)(Value), Value list);
Value split(Value list, bool (*together)(Value, Value));

/* Output, and stopping. */

void put(Value parts);
#define print(...) put(list(__VA_ARGS__, str("\n")))
_Noreturn void fail(Value parts);
_Noreturn void stop_run(const char *format, ...);

#endif
