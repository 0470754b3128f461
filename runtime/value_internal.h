/* What the files that implement value.h share. */
#ifndef UNSPOOL_VALUE_INTERNAL_H
#define UNSPOOL_VALUE_INTERNAL_H

#include "value.h"

/* A large integer has a digit in each item, lowest first; a string a character; a table a key and then its value. */
typedef struct Store {
    Value *items;
    int64_t used, room;
    bool owned;      /* by the one variable that may change it in place */
    int64_t *slots;  /* of a table: for each hash, the position of an entry */
    int64_t slot_count;
} Store;

void *allocate(void *old, size_t size);
long next_character(const char **text);
size_t encode_character(char *out, long code);

Value empty(Kind kind);
void append(Value *x, Value item);
Value *items_of(Value x);
int compare_integers(Value x, Value y);
int rank_order(Value x, Value y); /* the order of a set, in which kinds may be mixed */
Value to_set(Value x);
Value shown(Value parts); /* the items of a list, as PRINT writes them */
void append_text(Value *text, const char *utf8);
void append_integer(Value *text, Value x);
void append_shown(Value *text, Value x);

/* Each stops the run unless the value is of its kind. */
_Noreturn void wanted(const char *what, Value found);
Value as_integer(Value x);
Value as_list(Value x);
int64_t as_small(Value x);

#endif
