/* What the runtime's own files share. */
#ifndef UNSPOOL_INTERNAL_H
#define UNSPOOL_INTERNAL_H

#include <stdio.h>

#include "harness.h"

enum { BLANK = 0x40, PAGE = 4096, DOUBLEWORD = 8, RDW_LENGTH = 4, LONGEST_RECORD = 32760 };

/* stop.c */

_Noreturn void abend_with(const char *code, const char *format, ...);
void note(const char *format, ...);
void *allocate(void *old, size_t size);

/* storage.c */

void clear_storage(void);
Bytes scratch(int64_t length);
Bytes copy_of(Bytes bytes);
void check_target(Bytes target);
Bytes reaching(Bytes source, int64_t length);
Bytes service_area(int64_t address, int64_t length);

/* heap.c */

/* The options of obtain. */
enum { UNCONDITIONAL = 2, PAGE_BOUNDARY = 4 };

void start_heap(int64_t address);
bool release_storage(int64_t address, int64_t length);
int64_t round_up(int64_t value, int64_t boundary);

/* code_page.c */

typedef struct {
    int number;
    uint16_t to_unicode[256];
    int16_t from_latin1[256];
} CodePage;

const CodePage *code_page(int number);          /* NULL if there is none */
int byte_for(const CodePage *page, long code);  /* -1 if the page lacks it */
long next_character(const char **text);         /* from UTF-8; -1 if it is not valid */
size_t encode_character(char *out, long code);  /* to UTF-8, in up to four bytes */
Bytes encoded(const CodePage *page, const char *text);
const char *decoded(Bytes bytes);               /* scratch UTF-8, with no trailing blanks */

/* modules.c */

typedef struct {
    const Module *module;
    const CodePage *page;
    int64_t address, address_mask;
    int line; /* of the last operand that was named in the module's C */
} Running;

extern Running running;
extern const CodePage *system_page;

int64_t assumed_length(int64_t dcb);

/* dd.c */

typedef enum { UTF_8, LATIN_1, UTF_16LE, UTF_16BE, DETECTED } Encoding;

/* What DD_NAME says. Zeros stand for what it leaves unsaid. */
typedef struct {
    char path[4096];
    bool binary;
    int recfm;
    int64_t lrecl;
    const CodePage *page;
    Encoding encoding;
} Dd;

bool has_dd(const char *ddname);
Dd find_dd(const char *ddname, bool input);

/* data_set.c */

enum { END_OF_DATA = -1 };

typedef struct DataSet DataSet;

/* The `length` is the most data that a record holds, without any RDW. */
DataSet *open_data_set(const Dd *dd, OpenMode mode, bool variable, int64_t length);
int64_t read_record(DataSet *set, Byte *target);
void write_record(DataSet *set, Bytes record);
void close_data_set(DataSet *set);

/* files.c and console.c */

int record_format(const char *letters); /* 0 unless it is fixed or variable */
void note_positions(void);
void close_assist(void);

/* decimal.c */

_Noreturn void not_packed(Bytes bytes);
bool is_minus_sign(int nibble);

#endif
