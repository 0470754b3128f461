/* The ways in which a run stops early. */
#include <stdarg.h>
#include <stdlib.h>

#include "internal.h"

enum { FAILURE_STATUS = 125, ABEND_STATUS = 255, LONGEST_MESSAGE = 5000 };

Hooks hooks;
int64_t steps_left = INT64_MAX;
int64_t label_taken;

void note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fflush(stdout);
    fputs("unspool: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

static _Noreturn void end_run(const char *code, const char *message)
{
    if (hooks.stop) hooks.stop(code, message);
    char place[200] = "";
    if (running.module) snprintf(place, sizeof place, " (near %s:%d)", running.module->file, running.line);
    if (code) {
        note_positions();
        note("abend %s%s%s%s", code, *message ? ": " : "", message, place);
    } else {
        note("%s%s", message, place);
    }
    close_files(true);
    exit(code ? ABEND_STATUS : FAILURE_STATUS);
}

void stop_run(const char *format, ...)
{
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    end_run(NULL, message);
}

void abend_with(const char *code, const char *format, ...)
{
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    end_run(code, message);
}

void abend(int64_t code)
{
    unsigned system_code = (uint64_t)code >> 12 & 0xFFF, user_code = code & 0xFFF;
    char text[8];
    if (system_code) snprintf(text, sizeof text, "S%03X", system_code);
    else snprintf(text, sizeof text, "U%04u", user_code);
    end_run(text, "");
}

void program_check(Bytes code)
{
    end_run(decoded(code), "");
}

void not_supplied(int line, const char *statement, ...)
{
    stop_run("%s, at line %d of the source, is not modelled, and no function has been supplied for it", statement, line);
}

int64_t missing(Bytes symbol)
{
    stop_run("the run needs the value of %s, which the source does not define", decoded(symbol));
}

void require(bool holds, const char *assumption)
{
    if (!holds) stop_run("the assertion {%s} does not hold", assumption);
}

bool take_step(void)
{
    if (--steps_left < 0) stop_run("the run passed its limit of steps");
    return true;
}

void *allocate(void *old, size_t size)
{
    void *memory = realloc(old, size ? size : 1);
    if (!memory) stop_run("there is no more memory");
    return memory;
}
