/* What a module is, and the system services that it calls. */
#ifndef UNSPOOL_SYSTEM_H
#define UNSPOOL_SYSTEM_H

#include "data.h"

/* What a register holds after a service has used it: the address of a scratch page. */
enum { UNDEFINED = 0x2000 };

/* What a module is given by its caller. It may change r0 and r1, which go back with its return code. */
typedef struct {
    int64_t r0;
    int64_t r1;          /* the address of the parameter list */
    int64_t r13;         /* the address of a save area */
    int64_t r14;         /* the return address */
    int64_t r15;         /* the address of the entry */
    int64_t entry_point; /* the offset of the entry */
} Linkage;

typedef struct {
    const char *name;
    int64_t offset;
    bool is_data; /* Other modules may take its address, but not call it. */
} Entry;

/* The loader adds the module's address to the field, or that of the external name. */
typedef struct {
    int64_t offset, length;
    const char *external;
    bool subtracts, weak;
} AddressConstant;

/* The record length to assume for a DCB, if neither it nor its DD gives one. */
typedef struct {
    int64_t offset, length;
} AssumedLength;

/* Each list ends with an item of zeros. */
typedef struct {
    const char *file;
    int amode, code_page;
    int64_t size;
    void (*initialise)(void *storage);
    int64_t (*run)(Linkage *linkage);
    const Entry *entries;
    const AddressConstant *address_constants;
    const AssumedLength *assumed_lengths;
} Module;

/* Sequential files. Each takes its DCB. */

typedef enum { INPUT, OUTPUT, EXTEND } OpenMode;

/* The operands of a DCB macro. An EODAD is the offset of its label; here, only whether there is one matters. */
typedef struct {
    const char *ddname, *macrf, *recfm;
    int64_t lrecl, blksize, eodad;
} DcbOperands;

void define_dcb(Bytes dcb, DcbOperands operands);
Bytes dcb_at(int64_t address);
void open_file(Bytes dcb, OpenMode mode);
void close_file(Bytes dcb);
void open_list(int64_t r0, int64_t r1);
void close_list(int64_t r0, int64_t r1);
bool get_record(Bytes dcb, Bytes area); /* false at the end of the file */
void put_record(Bytes dcb, Bytes area);
void get_locate(Bytes dcb, int64_t *record);
void put_locate(Bytes dcb, int64_t *record);
bool end_of_file(Bytes dcb);
int64_t record_length(Bytes dcb);

/* Other modules. */

int64_t entry_of(Bytes name);
bool outside(int64_t address);
void call_module(Bytes name, int64_t r0, int64_t r1, int64_t *result_r0, int64_t *result_r1, int64_t *code);
void call_entry(int64_t address, int64_t r0, int64_t r1, int64_t *result_r0, int64_t *result_r1, int64_t *code);
void link_module(Bytes name, int64_t r0, int64_t r1, int64_t *result_r0, int64_t *result_r1, int64_t *code);
void load_module(Bytes name, int64_t *address, int64_t *doublewords, int64_t *code);
void delete_module(Bytes name, int64_t *code);

/* Storage, the console and the clock. */

void getmain(int64_t length, int64_t *address);
void obtain(int64_t length, int64_t options, int64_t *address, int64_t *code);
void freemain(int64_t address, int64_t length);
void getmain_list(int64_t list, int64_t *code);
void freemain_list(int64_t list);
void wto(Bytes line);
void time_of_day(int64_t unit, int64_t *time, int64_t *date);
void time_and_date(int64_t request, Bytes area);

/* ASSIST. */

void xread(Bytes area, int64_t *code);
void xprnt(Bytes line);
void xdeco(int64_t value, Bytes area);
void xhexo(int64_t value, Bytes area);
void xdeci(int64_t address, int64_t old, int64_t *value, int64_t *end, int64_t *code);

/* Stopping. An abend exits 255, and anything else 125. */

_Noreturn void abend(int64_t code);
_Noreturn void program_check(Bytes code);
_Noreturn void stop_run(const char *format, ...);
_Noreturn void not_supplied(int line, const char *statement, ...);
int64_t missing(Bytes symbol);
void branch_out(int64_t address); /* stops, unless the address is the way back to the caller */
void require(bool holds, const char *assumption);

/* A function that stands for a statement with labels among its operands sets this: 1 goes to the first, 0 to none. */
extern int64_t label_taken;

bool take_step(void);

#endif
