# make NAME                    builds the program NAME, with the modules that it calls
# make NAME MODULES="NAME SUB" builds it from just these modules, loaded in this order
# make NAME MAIN=harness.c     gives it a main function of your own (see runtime/harness.h)
# make clean                   removes what was compiled, but for the programs

CFLAGS ?= -O2 -Wall -Wextra
MAIN ?= runtime/main.c

library := runtime/libunspool.a
headers := $(wildcard runtime/*.h)
sources := $(filter-out runtime/main.c runtime/module_list.c,$(wildcard runtime/*.c))
programs := $(filter $(basename $(wildcard *.c)),$(MAKECMDGOALS))

callees = $(shell ls | sed -n 's/\.c$$//p' | awk -v program='$(1)' -f runtime/callees.awk)
symbol = $(subst -,_2d,$(subst @,_40,$(1)))

.SUFFIXES:
.PHONY: usage.txt clean $(programs)

usage.txt:
	@sed -n 's/^# make/make/p' Makefile

$(filter-out $(programs),clean):
	rm -f *.o runtime/*.o $(library)

%.o: %.c $(headers)
	$(CC) -std=c11 $(CFLAGS) -c $< -o $@

$(library): $(sources:.c=.o)
	$(AR) rcs $@ $^

# A program from plain WSL has no entries, and has its own main function.
define program
$(1): $(addsuffix .o,$(2)) $(library)
	$$(CC) -std=c11 $$(CFLAGS) $$(LDFLAGS) -o $$@ $(if $(shell sed -n '/^ \* Entries:/p;/\*\//q' $(1).c),\
	  -DMODULES='$(foreach name,$(2),EACH($(call symbol,$(name))))' runtime/module_list.c $$(MAIN)) $$^
endef

$(foreach name,$(programs),$(eval $(call program,$(name),$(or $(MODULES),$(call callees,$(name))))))
