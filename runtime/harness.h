/* For a main function: loading modules, calling them, and watching what they do. */
#ifndef UNSPOOL_HARNESS_H
#define UNSPOOL_HARNESS_H

#include "system.h"

enum { STORAGE_SIZE = 1 << 24 };

typedef struct {
    int64_t r0, r1, r15;
} Results;

/* Any may be left null. */
typedef struct {
    /* Stands in for a module that is called, and was not linked. */
    Results (*absent)(const char *name, int64_t r0, int64_t r1);
    /* Takes each console line, in EBCDIC, in place of standard output. */
    void (*console)(Bytes line);
    /* Told of an abend, or with no code of a failure. It may longjmp; if it returns, the program exits. */
    void (*stop)(const char *abend_code, const char *message);
} Hooks;

extern Hooks hooks;
extern Byte *storage;

/* Counted down by code that is compiled with UNSPOOL_COUNT_STEPS. */
extern int64_t steps_left;

/* The program's modules, ending with NULL. The Makefile makes this list. */
extern const Module *const modules[];

/* Begins a run afresh: clears storage, closes any files, and loads the modules in order. */
void load_modules(const Module *const list[]);

/* Runs the first module as a job step, with a PARM in UTF-8, and gives its return code. */
int64_t run_step(const char *parm);

int64_t entry_address(const char *name);
Results call_address(int64_t address, int64_t r0, int64_t r1);
int64_t obtain_storage(int64_t length);
void close_files(bool failed);

#endif
