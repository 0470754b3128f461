/* Values as text, as PRINT writes them. */
#include <stdio.h>

#include "value_internal.h"

static void append_quoted(Value *text, Value string)
{
    static const char *const escapes[] = {['\b'] = "\\b", ['\t'] = "\\t", ['\n'] = "\\n", ['\f'] = "\\f",
                                          ['\r'] = "\\r", ['"'] = "\\\"", ['\\'] = "\\\\"};
    append_text(text, "\"");
    for (int64_t i = 0; i < string.length; i++) {
        int64_t code = items_of(string)[i].small;
        char numbered[16];
        snprintf(numbered, sizeof numbered, "\\u%04x", (unsigned)code);
        if (code >= 0 && code <= '\\' && escapes[code]) append_text(text, escapes[code]);
        else if (code < ' ') append_text(text, numbered);
        else append(text, num(code));
    }
    append_text(text, "\"");
}

static void append_table(Value *text, Value table)
{
    Value entries = empty(LIST);
    for (int64_t i = 0; i < table.length; i += 2) {
        Value entry = str("(");
        append_shown(&entry, items_of(table)[i]);
        append_text(&entry, "): ");
        append_shown(&entry, items_of(table)[i + 1]);
        append(&entries, entry);
    }
    entries = to_set(entries);
    append_text(text, "HASH_TABLE{");
    for (int64_t i = 0; i < entries.length; i++) {
        append_text(text, i > 0 ? ", " : "");
        *text = concat(*text, items_of(entries)[i]);
    }
    append_text(text, "}");
}

void append_shown(Value *text, Value x)
{
    if (x.kind == INTEGER) append_integer(text, x);
    if (x.kind == STRING) append_quoted(text, x);
    if (x.kind == TABLE) append_table(text, x);
    if (x.kind != LIST) return;
    for (int64_t i = 0; i < x.length; i++) {
        append_text(text, i > 0 ? ", " : "<");
        append_shown(text, items_of(x)[i]);
    }
    append_text(text, x.length > 0 ? ">" : "< >");
}

Value shown(Value parts)
{
    Value text = empty(STRING);
    for (int64_t i = 0; i < parts.length; i++) {
        Value part = items_of(parts)[i];
        if (part.kind == STRING) text = concat(text, part);
        else append_shown(&text, part);
    }
    return text;
}

void put(Value parts)
{
    Value text = shown(parts);
    for (int64_t i = 0; i < text.length; i++) {
        char bytes[4];
        fwrite(bytes, 1, encode_character(bytes, (long)items_of(text)[i].small), stdout);
    }
}

void fail(Value parts)
{
    enum { LONGEST_MESSAGE = 1000 };
    Value text = shown(parts);
    char message[4 * LONGEST_MESSAGE + 1] = "", *end = message;
    for (int64_t i = 0; i < text.length && i < LONGEST_MESSAGE; i++) end += encode_character(end, (long)items_of(text)[i].small);
    stop_run("%s", message);
}

void wanted(const char *what, Value found)
{
    if (found.kind == UNSET) stop_run("a variable has no value");
    Value text = empty(STRING);
    append_shown(&text, found);
    fail(list(str("expected "), str(what), str(", found "), segment(text, num(1), smaller(length(text), num(60)))));
}
