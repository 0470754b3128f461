/* The Makefile compiles this for each program, with MODULES defined as EACH(NAME) EACH(OTHER) and so on. */
#include "harness.h"

#define EACH(name) extern const Module module_##name;
MODULES
#undef EACH

#define EACH(name) &module_##name,
const Module *const modules[] = {MODULES NULL};
