/* Records in files: raw EBCDIC, where a variable record keeps its RDW; or text, a record to a line. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

enum { BUFFER_SIZE = 1 << 17, CONTROL_Z = 0x1A, NOT_TEXT = -2 };

struct DataSet {
    Dd dd;
    FILE *file;
    bool variable, input;
    int64_t length, count;
    /* The bytes that have been read and not yet used. A record is laid out here too, before it is written. */
    size_t next, end;
    Byte buffer[BUFFER_SIZE];
};

static _Noreturn void file_error(const char *verb, const char *path)
{
    stop_run("cannot %s %s: %s", verb, path, strerror(errno));
}

/* Tries to have that many bytes in the buffer, and tells how many it has. */
static size_t available(DataSet *set, size_t wanted)
{
    size_t left = set->end - set->next;
    if (left >= wanted || feof(set->file)) return left;
    memmove(set->buffer, set->buffer + set->next, left);
    set->next = 0;
    set->end = left + fread(set->buffer + left, 1, BUFFER_SIZE - left, set->file);
    if (ferror(set->file)) file_error("read", set->dd.path);
    return set->end;
}

static bool skip_mark(DataSet *set, const char *mark)
{
    if (available(set, 4) < strlen(mark) || memcmp(set->buffer, mark, strlen(mark)) != 0) return false;
    set->next = strlen(mark);
    return true;
}

/* A byte-order mark decides. Without one, UTF-16 shows by the zero byte beside each ASCII character. */
static Encoding encoding_of(DataSet *set)
{
    if (skip_mark(set, "\xEF\xBB\xBF")) return UTF_8;
    if (skip_mark(set, "\xFF\xFE")) return UTF_16LE;
    if (skip_mark(set, "\xFE\xFF")) return UTF_16BE;
    if (set->dd.encoding != DETECTED) return set->dd.encoding;
    const Byte *b = set->buffer;
    if (set->end >= 4 && b[0] && !b[1] && b[2] && !b[3]) return UTF_16LE;
    return set->end >= 4 && !b[0] && b[1] && !b[2] && b[3] ? UTF_16BE : UTF_8;
}

DataSet *open_data_set(const Dd *dd, OpenMode mode, bool variable, int64_t length)
{
    bool input = mode == INPUT;
    /* Opening /dev/stdout again would empty a file that standard output has been sent to. */
    bool is_console = !input && strcmp(dd->path, "/dev/stdout") == 0;
    FILE *file = is_console ? stdout : fopen(dd->path, input ? "rb" : mode == EXTEND ? "ab" : "wb");
    if (!file) file_error(input ? "read" : "write", dd->path);
    DataSet *set = allocate(NULL, sizeof *set);
    set->dd = *dd;
    set->file = file;
    set->variable = variable;
    set->input = input;
    set->length = length;
    set->count = 0;
    set->next = set->end = 0;
    return set;
}

void close_data_set(DataSet *set)
{
    Dd dd = set->dd;
    bool failed = (set->file == stdout ? fflush(stdout) : fclose(set->file)) != 0 && !set->input;
    free(set);
    if (failed) file_error("write", dd.path);
}

static Byte *take(DataSet *set, int64_t length)
{
    size_t left = available(set, (size_t)length);
    if (left < (size_t)length)
        stop_run("%s: the file ends in record %" PRId64 ", after %zu of %" PRId64 " bytes; check LRECL and RECFM",
                 set->dd.path, set->count, left, length);
    set->next += (size_t)length;
    return set->buffer + set->next - length;
}

static int64_t read_binary(DataSet *set, Byte *target)
{
    int64_t length = set->length;
    if (set->variable) {
        const Byte *rdw = take(set, RDW_LENGTH);
        length = 256 * rdw[0] + rdw[1] - RDW_LENGTH;
        if (length < 0 || length > set->length || rdw[2] || rdw[3])
            stop_run("%s: record %" PRId64 " does not begin with a descriptor word for 4 to %" PRId64 " bytes",
                     set->dd.path, set->count, set->length + RDW_LENGTH);
    }
    memcpy(target, take(set, length), (size_t)length);
    return length;
}

/* The character that lies `*offset` bytes ahead, which it moves past; or EOF, or NOT_TEXT. */
static long look_ahead(DataSet *set, size_t *offset)
{
    size_t left = available(set, *offset + 4) - *offset;
    const Byte *b = set->buffer + set->next + *offset;
    if (left == 0) return EOF;
    if (set->dd.encoding == UTF_16LE || set->dd.encoding == UTF_16BE) {
        *offset += left < 2 ? 1 : 2;
        return left < 2 ? NOT_TEXT : set->dd.encoding == UTF_16LE ? b[0] + 256 * b[1] : 256 * b[0] + b[1];
    }
    if (set->dd.encoding == LATIN_1) {
        ++*offset;
        return b[0];
    }
    char bytes[5] = "";
    const char *end = memcpy(bytes, b, left < 4 ? left : 4);
    long code = next_character(&end);
    *offset += (size_t)(end - bytes);
    return code < 0 ? NOT_TEXT : code;
}

/* Whether there is nothing left but Ctrl-Zs, and at most one line end after them. */
static bool only_control_z_is_left(DataSet *set)
{
    size_t offset = 0;
    long code = look_ahead(set, &offset);
    if (code != CONTROL_Z) return false;
    while (code == CONTROL_Z && offset < BUFFER_SIZE / 2) code = look_ahead(set, &offset);
    if (code == '\r') code = look_ahead(set, &offset);
    if (code == '\n') code = look_ahead(set, &offset);
    return code == EOF;
}

/* Gives '\n' for LF, CRLF and CR. */
static long read_character(DataSet *set)
{
    size_t offset = 0;
    long code = look_ahead(set, &offset);
    if (code == CONTROL_Z && only_control_z_is_left(set)) {
        set->next = set->end;
        return EOF;
    }
    size_t further = offset;
    set->next += code == '\r' && look_ahead(set, &further) == '\n' ? 2 * offset : offset;
    return code == '\r' ? '\n' : code;
}

static Byte byte_in_column(const DataSet *set, long code, int64_t column)
{
    int byte = byte_for(set->dd.page, code);
    if (byte >= 0) return (Byte)byte;
    if (code == NOT_TEXT)
        stop_run("%s:%" PRId64 ": column %" PRId64 " is not valid text; add \",encoding=latin1\" to the DD for Latin-1, "
                 "or \",binary\" for EBCDIC", set->dd.path, set->count, column);
    stop_run("%s:%" PRId64 ": the character U+%04lX in column %" PRId64 " is not in code page %03d", set->dd.path,
             set->count, (unsigned long)code, column, set->dd.page->number);
}

/* Copies the plain characters that begin a line, which are nearly always all of it. */
static int64_t copy_ascii(DataSet *set, Byte *target)
{
    if (set->dd.encoding != UTF_8) return 0;
    const int16_t *bytes = set->dd.page->from_latin1;
    const Byte *text = set->buffer + set->next;
    int64_t count = 0, most = (int64_t)minimum(set->length, (Wide)(set->end - set->next));
    for (; count < most && text[count] >= ' ' && text[count] < 0x7F; count++) target[count] = (Byte)bytes[text[count]];
    set->next += (size_t)count;
    return count;
}

/* Blanks past the end of the record are harmless. */
static int64_t read_line(DataSet *set, Byte *target)
{
    int64_t columns = copy_ascii(set, target), used = 0;
    for (long code = read_character(set); code != '\n' && code != EOF; code = read_character(set)) {
        Byte byte = byte_in_column(set, code, ++columns);
        if (columns <= set->length) target[columns - 1] = byte;
        else if (byte != BLANK) used = columns;
    }
    if (used > 0)
        stop_run("%s:%" PRId64 ": the line has %" PRId64 " characters, and a record holds %" PRId64, set->dd.path,
                 set->count, used, set->length);
    if (columns >= set->length) return set->length;
    if (set->variable) return columns;
    memset(target + columns, BLANK, (size_t)(set->length - columns));
    return set->length;
}

int64_t read_record(DataSet *set, Byte *target)
{
    if (!set->dd.binary && set->end == 0) set->dd.encoding = encoding_of(set);
    if (available(set, 1) == 0 || (!set->dd.binary && only_control_z_is_left(set))) return END_OF_DATA;
    set->count++;
    return set->dd.binary ? read_binary(set, target) : read_line(set, target);
}

static size_t lay_out_binary(DataSet *set, Bytes record)
{
    size_t start = set->variable ? RDW_LENGTH : 0;
    if (set->variable) set_int((Bytes){set->buffer, RDW_LENGTH}, (record.length + RDW_LENGTH) << 16);
    memcpy(set->buffer + start, record.start, (size_t)record.length);
    return start + (size_t)record.length;
}

static size_t lay_out_line(DataSet *set, Bytes record)
{
    while (record.length > 0 && record.start[record.length - 1] == BLANK) record.length--;
    size_t size = 0;
    for (int64_t i = 0; i < record.length; i++) {
        long code = set->dd.page->to_unicode[record.start[i]];
        if (code == '\n' || code == '\r')
            stop_run("%s:%" PRId64 ": byte %" PRId64 " of the record would end the line; write it to a .bin file",
                     set->dd.path, set->count, i + 1);
        if (code < 0x80) set->buffer[size++] = (Byte)code;
        else size += encode_character((char *)set->buffer + size, code);
    }
    set->buffer[size++] = '\n';
    return size;
}

void write_record(DataSet *set, Bytes record)
{
    set->count++;
    size_t size = set->dd.binary ? lay_out_binary(set, record) : lay_out_line(set, record);
    if (fwrite(set->buffer, 1, size, set->file) != size) file_error("write", set->dd.path);
}
