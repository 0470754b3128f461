/* OPEN, CLOSE, GET and PUT. A DCB lies in storage, with its fields at IBM's offsets. */
#include <inttypes.h>
#include <string.h>

#include "internal.h"

enum {
    BUFCB = 0x14, DSORG = 0x1A, IOBAD = 0x1C, EODAD = 0x20, RECFM = 0x24, DDNAME = 0x28, OFLGS = 0x30, MACRF = 0x32,
    OPTCD = 0x34, SYNAD = 0x38, BLKSIZE = 0x3E, LRECL = 0x52, DCB_LENGTH = 96
};
enum { SEQUENTIAL = 0x40, CLOSED = 0x02, OPEN = 0x10, NO_ADDRESS = 1 };
enum { FIXED = 0x80, VARIABLE = 0x40, BLOCKED = 0x10 };
enum { EXCP = 0x80, QUEUED = 0x40, BASIC = 0x20, MOVE = 0x10, LOCATE = 0x08 };

typedef struct {
    Byte *dcb;
    char ddname[32];
    DataSet *set;
    bool input, variable, locate, ended;
    int64_t length;  /* LRECL, which for variable records counts the RDW */
    int64_t buffer;  /* where a locate-mode record lies */
    bool pending;    /* whether the program has been given the buffer to fill */
    int64_t count;   /* of the records read */
    Byte declared_recfm;
    int64_t declared_lrecl;
} File;

static File *files;
static size_t file_count;

static int64_t number_at(Byte *dcb, int offset, int length)
{
    return (int64_t)uint_of((Bytes){dcb + offset, length});
}

static void store_at(Byte *dcb, int offset, int length, int64_t value)
{
    set_int((Bytes){dcb + offset, length}, value);
}

int record_format(const char *letters)
{
    static const struct {
        const char *letters;
        int bits[2];
    } places[] = {{"FV", {FIXED, VARIABLE}}, {"B", {BLOCKED}}, {"S", {0x08}}, {"T", {0x20}}, {"AM", {0x04, 0x02}}};
    int bits = 0;
    for (size_t i = 0; i < sizeof places / sizeof *places && *letters; i++) {
        const char *found = strchr(places[i].letters, *letters);
        if (!found) continue;
        bits |= places[i].bits[found - places[i].letters];
        letters++;
    }
    return *letters == '\0' && bits & (FIXED | VARIABLE) ? bits : 0;
}

static Byte access_bits(const char *macrf, const char *moving, const char *locating, char basic)
{
    return strstr(macrf, moving) ? QUEUED | MOVE : strstr(macrf, locating) ? QUEUED | LOCATE : strchr(macrf, basic) ? BASIC : 0;
}

static Byte *block_of(Bytes dcb)
{
    return service_area(addr24(address_of(dcb)), DCB_LENGTH).start;
}

void define_dcb(Bytes area, DcbOperands operands)
{
    Byte *dcb = block_of(area);
    store_at(dcb, BUFCB, 4, NO_ADDRESS);
    store_at(dcb, IOBAD, 4, NO_ADDRESS);
    store_at(dcb, OPTCD, 4, NO_ADDRESS);
    store_at(dcb, SYNAD, 4, NO_ADDRESS);
    store_at(dcb, EODAD, 4, operands.eodad ? operands.eodad : NO_ADDRESS);
    store_at(dcb, BLKSIZE, 2, operands.blksize);
    store_at(dcb, LRECL, 2, operands.lrecl);
    set_text((Bytes){dcb + DDNAME, 8}, encoded(running.page, operands.ddname));
    dcb[DSORG] = SEQUENTIAL;
    dcb[RECFM] = (Byte)(operands.recfm ? record_format(operands.recfm) : 0);
    dcb[OFLGS] = CLOSED;
    dcb[MACRF] = access_bits(operands.macrf, "GM", "GL", 'R');
    dcb[MACRF + 1] = access_bits(operands.macrf, "PM", "PL", 'W');
}

Bytes dcb_at(int64_t address)
{
    return at(addr24(address), 0);
}

static File *file_of(Bytes dcb)
{
    for (size_t i = 0; i < file_count; i++)
        if (files[i].dcb == dcb.start) return &files[i];
    return NULL;
}

static const char *unmodelled_feature(Byte *dcb)
{
    if (dcb[OFLGS] != CLOSED) return "an area that is not a closed DCB";
    if ((dcb[DSORG] & 0xFE) != SEQUENTIAL) return "a DSORG other than PS";
    if (dcb[MACRF] & EXCP) return "EXCP";
    if (number_at(dcb, RECFM + 1, 3) != 0) return "a DCB with an exit list";
    if ((dcb[EODAD] & 0x84) == 0x84) return "a DCB with a DCBE";
    return dcb[OPTCD] & 0x08 ? "OPTCD=Q" : NULL;
}

static int64_t length_for(const File *file, const Dd *dd)
{
    bool unblocked = (file->declared_recfm & (FIXED | VARIABLE | BLOCKED)) == FIXED;
    int64_t length = dd->lrecl ? dd->lrecl : file->declared_lrecl;
    if (length == 0 && unblocked) length = number_at(file->dcb, BLKSIZE, 2);
    if (length > 0) return length;
    length = assumed_length(file->dcb - storage);
    if (length == 0)
        stop_run("the record length of %s is not known; give it as DD_%s=PATH,lrecl=N", file->ddname, file->ddname);
    note("%s has no LRECL; assumed %" PRId64 ", the length of its record area", file->ddname, length);
    return length;
}

void open_file(Bytes area, OpenMode mode)
{
    if (file_of(area)) return;
    Byte *dcb = block_of(area);
    File file = {.dcb = dcb, .input = mode == INPUT, .declared_recfm = dcb[RECFM], .declared_lrecl = number_at(dcb, LRECL, 2)};
    snprintf(file.ddname, sizeof file.ddname, "%s", decoded((Bytes){dcb + DDNAME, 8}));
    Byte access = dcb[file.input ? MACRF : MACRF + 1];
    const char *feature = unmodelled_feature(dcb);
    if (feature) stop_run("OPEN is not modelled for %s", feature);
    if (!(access & (QUEUED | BASIC)))
        abend_with("S013", "the MACRF of %s does not allow %s", file.ddname, file.input ? "input" : "output");

    Dd dd = find_dd(file.ddname, file.input);
    int recfm = dd.recfm ? dd.recfm : dcb[RECFM] ? dcb[RECFM] : FIXED;
    if (recfm & FIXED && recfm & VARIABLE) stop_run("%s has RECFM=U, which is not modelled", file.ddname);
    file.variable = recfm & VARIABLE;
    file.length = length_for(&file, &dd);
    if (file.length > LONGEST_RECORD || (file.variable && file.length <= RDW_LENGTH))
        abend_with("S013", "%s has LRECL=%" PRId64, file.ddname, file.length);
    file.locate = access & LOCATE;
    if (file.locate) file.buffer = obtain_storage(file.length);
    file.set = open_data_set(&dd, mode, file.variable, file.variable ? file.length - RDW_LENGTH : file.length);
    files = allocate(files, (file_count + 1) * sizeof *files);
    files[file_count++] = file;
    dcb[RECFM] = (Byte)recfm;
    dcb[OFLGS] = CLOSED | OPEN;
    store_at(dcb, LRECL, 2, file.length);
}

static _Noreturn void wrong_area(const File *file, Bytes area)
{
    stop_run("%s has records of %" PRId64 " bytes, but the program was lifted for %" PRId64, file->ddname, file->length,
             area.length);
}

static void write_from(File *file, Bytes area)
{
    if (!file->variable) {
        if (area.length != file->length) wrong_area(file, area);
        write_record(file->set, area);
        return;
    }
    int64_t length = area.length < 2 ? 0 : number_at(area.start, 0, 2);
    if (length < RDW_LENGTH || length > file->length)
        abend_with("S002", "a record for %s has the length %" PRId64 " in its RDW, and LRECL is %" PRId64, file->ddname,
                   length, file->length);
    if (length > area.length) wrong_area(file, area);
    write_record(file->set, (Bytes){area.start + RDW_LENGTH, length - RDW_LENGTH});
}

static void write_pending(File *file)
{
    if (!file->pending) return;
    file->pending = false;
    write_from(file, service_area(file->buffer, file->length));
}

void close_file(Bytes dcb)
{
    File *open = file_of(dcb);
    if (!open) return;
    write_pending(open);
    File file = *open;
    memmove(open, open + 1, (--file_count - (size_t)(open - files)) * sizeof *files);
    close_data_set(file.set);
    if (file.locate) release_storage(file.buffer, file.length);
    file.dcb[RECFM] = file.declared_recfm;
    file.dcb[OFLGS] = CLOSED;
    store_at(file.dcb, LRECL, 2, file.declared_lrecl);
}

/* After a run that failed, a locate-mode buffer may be half filled, and is not written. */
void close_files(bool failed)
{
    while (file_count > 0) {
        if (failed) files->pending = false;
        close_file((Bytes){files->dcb, DCB_LENGTH});
    }
    close_assist();
}

void note_positions(void)
{
    for (size_t i = 0; i < file_count; i++)
        if (files[i].count > 0 && !files[i].ended) note("%s was at record %" PRId64, files[i].ddname, files[i].count);
}

/* R1 points to 4-byte entries; or it is 0, and R0 points to the 8-byte entries of MODE=31. The high bit marks the last. */
static void for_each_listed(int64_t r0, int64_t r1, void (*action)(Bytes dcb, int options))
{
    int size = addr24(r1) == 0 ? 8 : 4, options = 0;
    for (int64_t address = addr24(size == 8 ? r0 : r1); options < 0x80; address += size) {
        Byte *entry = service_area(address, size).start;
        int64_t dcb = number_at(entry, size - 3, 3);
        if (dcb == 0) stop_run("an OPEN or CLOSE list has an entry with no DCB, or no last entry");
        options = entry[0];
        action(dcb_at(dcb), options & 0x0F);
    }
}

static void open_entry(Bytes dcb, int options)
{
    if (options != 0x0 && options != 0xF && options != 0xE) stop_run("OPEN is modelled only for INPUT, OUTPUT and EXTEND");
    open_file(dcb, options == 0x0 ? INPUT : options == 0xF ? OUTPUT : EXTEND);
}

static void close_entry(Bytes dcb, int options)
{
    (void)options;
    close_file(dcb);
}

void open_list(int64_t r0, int64_t r1) { for_each_listed(r0, r1, open_entry); }
void close_list(int64_t r0, int64_t r1) { for_each_listed(r0, r1, close_entry); }

int64_t record_length(Bytes dcb)
{
    const File *file = file_of(dcb);
    return file ? file->length : 0;
}

bool end_of_file(Bytes dcb)
{
    const File *file = file_of(dcb);
    return file && file->ended;
}

static File *use(Bytes dcb, bool input, bool locate)
{
    File *file = file_of(dcb);
    const char *macro = input ? "GET" : "PUT";
    /* A closed DCB holds no address of a routine, so the macro branches into low storage. */
    if (!file) abend_with("S0C1", "%s on a DCB that is not open", macro);
    if (file->input != input) stop_run("%s is not open for %s", file->ddname, macro);
    if (file->locate != locate)
        stop_run("%s for %s names %s area, but its MACRF is for %s mode", macro, file->ddname, locate ? "no" : "an",
                 locate ? "move" : "locate");
    return file;
}

static void read_to(File *file, Byte *area)
{
    int64_t length = read_record(file->set, file->variable ? area + RDW_LENGTH : area);
    if (length == END_OF_DATA) {
        file->ended = true;
        if (number_at(file->dcb, EODAD + 1, 3) > NO_ADDRESS) return;
        abend_with("S337", "%s came to its end, and its DCB has no EODAD", file->ddname);
    }
    file->count++;
    if (!file->variable) return;
    store_at(area, 0, RDW_LENGTH, (length + RDW_LENGTH) << 16);
    store_at(file->dcb, LRECL, 2, length + RDW_LENGTH);
}

bool get_record(Bytes dcb, Bytes area)
{
    check_target(area);
    File *file = use(dcb, true, false);
    if (file->variable ? area.length < file->length : area.length != file->length) wrong_area(file, area);
    read_to(file, area.start);
    return !file->ended;
}

void get_locate(Bytes dcb, int64_t *record)
{
    File *file = use(dcb, true, true);
    read_to(file, storage + file->buffer);
    *record = file->buffer;
}

void put_record(Bytes dcb, Bytes area)
{
    write_from(use(dcb, false, false), area);
}

/* The next PUT, or the CLOSE, writes the record. */
void put_locate(Bytes dcb, int64_t *record)
{
    File *file = use(dcb, false, true);
    write_pending(file);
    file->pending = true;
    *record = file->buffer;
}
