/* Comparing values; sets; hash tables. */
#include <stdlib.h>

#include "value_internal.h"

int rank_order(Value x, Value y)
{
    if (x.kind == UNSET || y.kind == UNSET) wanted("a value", NO_VALUE);
    if (x.kind != y.kind) return (int)x.kind - (int)y.kind;
    if (x.kind == INTEGER) return compare_integers(x, y);
    if (x.kind == TABLE) return rank_order(shown(list(x)), shown(list(y)));
    for (int64_t i = 0; i < x.length && i < y.length; i++) {
        int order = rank_order(items_of(x)[i], items_of(y)[i]);
        if (order != 0) return order;
    }
    return (x.length > y.length) - (x.length < y.length);
}

bool same(Value x, Value y) { return rank_order(x, y) == 0; }
Value larger(Value x, Value y) { return collate(y, x) > 0 ? y : x; }
Value smaller(Value x, Value y) { return collate(y, x) < 0 ? y : x; }

int collate(Value x, Value y)
{
    if (x.kind != y.kind && x.kind != UNSET) wanted("something of the same kind to compare with", y);
    return rank_order(x, y);
}

static int by_rank(const void *x, const void *y)
{
    return rank_order(*(const Value *)x, *(const Value *)y);
}

Value to_set(Value x)
{
    Value sorted = concat(empty(LIST), x), set = empty(LIST);
    if (sorted.length > 0) qsort(items_of(sorted), (size_t)sorted.length, sizeof(Value), by_rank);
    for (int64_t i = 0; i < sorted.length; i++)
        if (i == 0 || !same(items_of(sorted)[i - 1], items_of(sorted)[i])) append(&set, items_of(sorted)[i]);
    return set;
}

bool is_member(Value x, Value set)
{
    for (int64_t i = 0; i < as_list(set).length; i++)
        if (same(items_of(set)[i], x)) return true;
    return false;
}

static Value members_of(Value x, Value y, bool in_both)
{
    Value set = to_set(x), other = to_set(y), result = empty(LIST);
    for (int64_t i = 0, j = 0; i < set.length; i++) {
        while (j < other.length && rank_order(items_of(other)[j], items_of(set)[i]) < 0) j++;
        if ((j < other.length && same(items_of(other)[j], items_of(set)[i])) == in_both) append(&result, items_of(set)[i]);
    }
    return result;
}

Value set_union(Value x, Value y) { return to_set(concat(as_list(x), y)); }
Value intersection(Value x, Value y) { return members_of(x, y, true); }
Value difference(Value x, Value y) { return members_of(x, y, false); }
bool is_subset(Value x, Value y) { return is_empty(difference(x, y)); }

Value powerset(Value x)
{
    Value set = to_set(x), subsets = list(empty(LIST));
    for (int64_t i = 0; i < set.length; i++)
        for (int64_t j = 0, count = subsets.length; j < count; j++)
            append(&subsets, concat(items_of(subsets)[j], list(items_of(set)[i])));
    return to_set(subsets);
}

Value hash_table(void) { return empty(TABLE); }

static Value as_table(Value x)
{
    if (x.kind != TABLE) wanted("a hash table", x);
    return x;
}

static uint64_t hash_of(Value x)
{
    uint64_t hash = (uint64_t)x.small + (uint64_t)x.length;
    for (int64_t i = 0; x.kind != TABLE && i < x.length; i++) hash = 31 * hash + hash_of(items_of(x)[i]);
    hash *= 0x9E3779B97F4A7C15u;
    return hash ^ hash >> 32;
}

/* The slot that holds the offset of the key's value, or else the free one in which it belongs. */
static int64_t *slot_for(const Store *store, Value key)
{
    uint64_t count = (uint64_t)store->slot_count, at = hash_of(key) % count;
    while (store->slots[at] != 0 && !same(store->items[store->slots[at] - 1], key)) at = (at + 1) % count;
    return &store->slots[at];
}

static void index_entries(Store *store)
{
    store->slot_count = 2 * store->used;
    store->slots = allocate(store->slots, (size_t)store->slot_count * sizeof *store->slots);
    for (int64_t i = 0; i < store->slot_count; i++) store->slots[i] = 0;
    for (int64_t i = 0; i < store->used; i += 2) *slot_for(store, store->items[i]) = i + 1;
}

Value lookup(Value table, Value key)
{
    int64_t offset = as_table(table).store ? *slot_for(table.store, key) : 0;
    return offset ? items_of(table)[offset] : empty(LIST);
}

void set_entry(Value *table, Value key, Value value)
{
    if (as_table(*table).store && !table->store->owned) {
        Value copy = empty(TABLE);
        for (int64_t i = 0; i < table->length; i++) append(&copy, items_of(*table)[i]);
        index_entries(copy.store);
        *table = copy;
    }
    int64_t *slot = table->store ? slot_for(table->store, key) : NULL;
    if (slot && *slot) {
        items_of(*table)[*slot] = value;
    } else {
        append(table, key);
        append(table, value);
        if (!slot || table->length > table->store->slot_count) index_entries(table->store);
        else *slot = table->length - 1;
    }
    table->store->owned = true;
}

Value with_entry(Value table, Value key, Value value)
{
    table = shared(table);
    set_entry(&table, key, value);
    return shared(table);
}

void for_each_entry(Value table, void (*action)(Value key, Value value))
{
    for (int64_t i = 0; i < as_table(table).length; i += 2) action(items_of(table)[i], items_of(table)[i + 1]);
}
