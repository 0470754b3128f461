/* Lists and strings. Each is a stretch of a store, so that taking part of one, or adding to its end, copies nothing. */
#include <inttypes.h>

#include "value_internal.h"

enum { LONGEST = 1 << 24 };

Value empty(Kind kind) { return (Value){.kind = kind}; }
Value empty_list(void) { return empty(LIST); }
Value *items_of(Value x) { return x.store ? x.store->items + x.start : NULL; }

Value as_integer(Value x)
{
    if (x.kind != INTEGER) wanted("an integer", x);
    return x;
}

Value as_string(Value x)
{
    if (x.kind != STRING) wanted("a string", x);
    return x;
}

Value as_list(Value x)
{
    if (x.kind != LIST) wanted("a list", x);
    return x;
}

static Value as_items(Value x) { return x.kind == STRING ? x : as_list(x); }

int64_t as_small(Value x)
{
    if (x.kind != INTEGER || x.store) wanted("an integer of a usable size", x);
    return x.small;
}

bool is_number(Value x) { return x.kind == INTEGER; }
bool is_string(Value x) { return x.kind == STRING; }
bool is_sequence(Value x) { return x.kind == LIST; }
bool is_empty(Value x) { return (x.kind == STRING || x.kind == LIST) && x.length == 0; }

static Value copy_of_items(Value x)
{
    Value copy = empty(x.kind);
    for (int64_t i = 0; i < x.length; i++) append(&copy, items_of(x)[i]);
    return copy;
}

void append(Value *x, Value item)
{
    if (x->length >= LONGEST) stop_run("this list is too long to hold");
    if (x->store && x->start + x->length != x->store->used) *x = copy_of_items(*x);
    if (!x->store) {
        x->store = allocate(NULL, sizeof(Store));
        *x->store = (Store){0};
    }
    Store *store = x->store;
    if (store->used == store->room) {
        store->room = 2 * store->room + 1;
        store->items = allocate(store->items, (size_t)store->room * sizeof(Value));
    }
    store->items[store->used++] = item;
    x->length++;
}

Value list_of(size_t count, const Value *items)
{
    Value result = empty(LIST);
    for (size_t i = 0; i < count; i++) {
        if (items[i].kind == UNSET) wanted("a value", items[i]);
        append(&result, items[i]);
    }
    return result;
}

void append_text(Value *text, const char *utf8)
{
    while (*utf8) append(text, num(next_character(&utf8)));
}

Value str(const char *utf8)
{
    Value result = empty(STRING);
    append_text(&result, utf8);
    return result;
}

Value array(Value count, Value item)
{
    Value result = empty(LIST);
    while (result.length < as_small(count)) append(&result, item);
    return result;
}

Value length(Value x) { return num(as_items(x).length); }

static int64_t offset_in(Value x, int64_t start, int64_t count)
{
    if (start >= 1 && count >= 0 && start - 1 + count <= as_items(x).length) return start - 1;
    stop_run("positions %" PRId64 " to %" PRId64 " are not within a %s of length %" PRId64, start, start - 1 + count,
             x.kind == STRING ? "string" : "list", x.length);
}

static Value stretch(Value x, int64_t start, int64_t count)
{
    x.start += offset_in(x, start, count);
    x.length = count;
    return count > 0 ? x : empty(x.kind);
}

Value segment(Value x, Value start, Value count) { return stretch(x, as_small(start), as_small(count)); }
Value range(Value x, Value start, Value end) { return stretch(x, as_small(start), as_small(end) - as_small(start) + 1); }
Value rest(Value x, Value start) { return range(x, start, length(x)); }

Value item(Value x, Value position)
{
    Value one = stretch(x, as_small(position), 1);
    return x.kind == STRING ? one : items_of(one)[0];
}

static Value filled(Value x)
{
    if (as_items(x).length == 0) wanted("a list that is not empty", x);
    return x;
}

Value head(Value x) { return item(filled(x), num(1)); }
Value last(Value x) { return item(filled(x), length(x)); }
Value tail(Value x) { return stretch(filled(x), 2, x.length - 1); }
Value butlast(Value x) { return stretch(filled(x), 1, x.length - 1); }

Value reverse(Value x)
{
    Value result = empty(as_items(x).kind);
    for (int64_t i = x.length - 1; i >= 0; i--) append(&result, items_of(x)[i]);
    return result;
}

Value concat(Value x, Value y)
{
    y = as_items(x).kind == STRING ? as_string(y) : as_list(y);
    for (int64_t i = 0; i < y.length; i++) append(&x, items_of(y)[i]);
    return x;
}

Value index_of(Value part, Value whole, Value from)
{
    int64_t offset = as_small(from) < 0 ? 0 : from.small > whole.length ? whole.length : from.small;
    for (; offset + as_string(part).length <= as_string(whole).length; offset++)
        if (same(part, stretch(whole, offset + 1, part.length))) return num(offset);
    return num(-1);
}

Value with_segment(Value x, Value start, Value count, Value part)
{
    int64_t offset = offset_in(x, as_small(start), as_small(count)), end = offset + count.small;
    return concat(concat(copy_of_items(stretch(x, 1, offset)), part), stretch(x, end + 1, x.length - end));
}

Value with_item(Value x, Value position, Value item)
{
    return with_segment(x, position, num(1), x.kind == STRING ? item : list(item));
}

void set_item(Value *x, Value position, Value item)
{
    if (x->kind == LIST && x->store && x->store->owned) {
        items_of(*x)[offset_in(*x, as_small(position), 1)] = item;
        return;
    }
    *x = with_item(*x, position, item);
    if (x->kind == LIST) x->store->owned = true;
}

Value shared(Value x)
{
    if (x.store) x.store->owned = false;
    return x;
}

Value map(Mapper function, Value list)
{
    Value result = empty(LIST);
    for (int64_t i = 0; i < as_list(list).length; i++) append(&result, function(items_of(list)[i]));
    return result;
}

Value filter(bool (*keeps)(Value), Value list)
{
    Value result = empty(LIST);
    for (int64_t i = 0; i < as_list(list).length; i++)
        if (keeps(items_of(list)[i])) append(&result, items_of(list)[i]);
    return result;
}

Value reduce(Combiner function, Value list, Value if_empty)
{
    if (as_list(list).length == 0 && if_empty.kind == UNSET) stop_run("REDUCE of an empty list has no value");
    Value result = list.length > 0 ? head(list) : if_empty;
    for (int64_t i = 1; i < list.length; i++) result = function(result, items_of(list)[i]);
    return result;
}

Value split(Value list, bool (*together)(Value, Value))
{
    Value runs = empty(LIST);
    for (int64_t start = 0, end = 1; end <= as_list(list).length; end++) {
        if (end < list.length && together(items_of(list)[end - 1], items_of(list)[end])) continue;
        append(&runs, stretch(list, start + 1, end - start));
        start = end;
    }
    return runs;
}
