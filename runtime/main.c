/* Runs the first of the program's modules as a job step. The argument is its PARM. */
#include <inttypes.h>
#include <stdlib.h>

#include "internal.h"

/* A return code that an exit status cannot hold must not pass for success, or for an abend. */
enum { LARGEST_STATUS = 254 };

int main(int count, char **arguments)
{
    if (count > 2) stop_run("the only argument is the PARM; put it in quotes if it has blanks");
    const char *limit = getenv("UNSPOOL_MAX_STEPS");
    load_modules(modules);
    if (limit) steps_left = strtoll(limit, NULL, 10);
    int64_t code = run_step(count == 2 ? arguments[1] : "");
    close_files(false);
    if (fflush(stdout) != 0) stop_run("cannot write to standard output");
    if (code >= 0 && code <= LARGEST_STATUS) return (int)code;
    note("the return code is %" PRId64, code);
    return LARGEST_STATUS;
}
