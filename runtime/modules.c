/* Loading modules and calling them. They get the same addresses as under `unspool run`. */
#include <inttypes.h>
#include <string.h>

#include "internal.h"

/* The system's own areas. A name that no module defines gets an address too, so that a call of it can be reported. */
enum { RETURN_ADDRESS = 0x3000, ABSENT_ENTRIES = 0x4000, SAVE_AREAS = 0x10000, PARM = 0x20000, MODULES = 0x30000 };
enum { ABSENT_ENTRY_SIZE = 4, SAVE_AREA_SIZE = 144, DEEPEST_CALL = 400, LONGEST_PARM = 32760 };

typedef struct {
    const Module *module;
    int64_t address;
    int uses; /* the address constants, LOADs and active LINKs that keep this copy */
} Loaded;

typedef struct {
    char text[256];
    int64_t address;
    int loads; /* that no DELETE has matched */
} Name;

Running running;
const CodePage *system_page;

static Loaded *loaded;
static Name *names;
static size_t module_count, name_count, absent_count;
static int depth;

static Name *find_name(const char *text)
{
    for (size_t i = 0; i < name_count; i++)
        if (strncmp(names[i].text, text, sizeof names->text - 1) == 0) return &names[i];
    return NULL;
}

static Name *add_name(const char *text, int64_t address)
{
    names = allocate(names, (name_count + 1) * sizeof *names);
    Name *name = &names[name_count++];
    *name = (Name){.address = address};
    snprintf(name->text, sizeof name->text, "%s", text);
    return name;
}

static Name *named(const char *text)
{
    Name *name = find_name(text);
    return name ? name : add_name(text, ABSENT_ENTRIES + ABSENT_ENTRY_SIZE * (int64_t)absent_count++);
}

int64_t entry_address(const char *name) { return named(name)->address; }
int64_t entry_of(Bytes name) { return entry_address(decoded(name)); }

static Loaded *module_at(int64_t address)
{
    for (size_t i = 0; i < module_count; i++)
        if (address >= loaded[i].address && address < loaded[i].address + loaded[i].module->size) return &loaded[i];
    return NULL;
}

static const char *absent_name_at(int64_t address)
{
    for (size_t i = 0; i < name_count && address < MODULES; i++)
        if (names[i].address == address) return names[i].text;
    return NULL;
}

static Loaded *module_to_run(int64_t address)
{
    Loaded *found = module_at(address);
    if (found) return found;
    const char *name = absent_name_at(address);
    if (name) stop_run("%s is needed, and is not among the programs given; name its module in make's MODULES", name);
    stop_run("control passes to X'%" PRIX64 "', which is in no module", (uint64_t)address);
}

/* Gives what was running before. */
static Running switch_to(const Loaded *copy)
{
    Running outer = running;
    const Module *module = copy->module;
    running = (Running){module, code_page(module->code_page), copy->address, module->amode == 31 ? 0x7FFFFFFF : 0xFFFFFF, 0};
    return outer;
}

static Loaded *module_named(const char *text)
{
    Name *name = text ? find_name(text) : NULL;
    return name ? module_at(name->address) : NULL;
}

/* Gives a module its first contents. */
static void place(const Loaded *copy)
{
    Running outer = switch_to(copy);
    memset(storage + copy->address, 0, (size_t)copy->module->size);
    copy->module->initialise(storage + copy->address);
    for (const AddressConstant *it = copy->module->address_constants; it && it->length; it++) {
        if (it->weak && it->external && !module_named(it->external)) continue;
        int64_t address = it->external ? entry_address(it->external) : copy->address;
        Bytes field = at(copy->address + it->offset, it->length);
        set_int(field, uint_of(field) + (it->subtracts ? -address : address));
    }
    running = outer;
}

void load_modules(const Module *const list[])
{
    close_files(true);
    running = (Running){.address_mask = 0xFFFFFF};
    clear_storage();
    system_page = running.page = code_page(list[0]->code_page);
    module_count = name_count = absent_count = 0;
    depth = 0;
    int64_t address = MODULES;
    for (; list[module_count]; module_count++) {
        const Module *module = list[module_count];
        if (address + module->size + PAGE > STORAGE_SIZE) stop_run("the modules do not fit in 16 MiB of storage");
        loaded = allocate(loaded, (module_count + 1) * sizeof *loaded);
        loaded[module_count] = (Loaded){module, address, module_count == 0};
        for (const Entry *entry = module->entries; entry->name; entry++)
            if (!find_name(entry->name)) add_name(entry->name, address + entry->offset);
        address = round_up(address + module->size + 1, PAGE);
    }
    start_heap(address);
    for (Loaded *copy = loaded; copy < loaded + module_count; copy++) {
        place(copy);
        for (const AddressConstant *it = copy->module->address_constants; it && it->length; it++) {
            Loaded *target = module_named(it->external);
            if (target && target != copy) target->uses++;
        }
    }
}

static bool is_stood_in_for(int64_t address)
{
    return hooks.absent && absent_name_at(address);
}

Results call_address(int64_t address, int64_t r0, int64_t r1)
{
    if (is_stood_in_for(address)) return hooks.absent(absent_name_at(address), wrap(r0), wrap(r1));
    const Loaded *copy = module_to_run(address);
    if (depth >= DEEPEST_CALL) stop_run("calls between modules are nested over %d deep", DEEPEST_CALL);
    int64_t offset = address - copy->address;
    const Entry *entry = copy->module->entries;
    while (entry->name && (entry->offset != offset || entry->is_data)) entry++;
    if (!entry->name) stop_run("%s is called at offset %" PRId64 ", which is not one of its entries", copy->module->file, offset);

    Linkage linkage = {wrap(r0), wrap(r1), SAVE_AREAS + SAVE_AREA_SIZE * depth++, RETURN_ADDRESS, address, offset};
    Running outer = switch_to(copy);
    int64_t code = copy->module->run(&linkage);
    running = outer;
    depth--;
    return (Results){wrap(linkage.r0), wrap(linkage.r1), wrap(code)};
}

/* R1 points to a word that points to the PARM, after its halfword length. */
int64_t run_step(const char *parm)
{
    Bytes text = encoded(system_page, parm);
    if (text.length > LONGEST_PARM) stop_run("the PARM is longer than %d characters", LONGEST_PARM);
    set_int(at(PARM, 4), link31(PARM + 6));
    set_int(at(PARM + 6, 2), text.length);
    move(at(PARM + 8, text.length), text);
    return call_address(loaded->address + loaded->module->entries->offset, 0, PARM).r15;
}

void call_entry(int64_t address, int64_t r0, int64_t r1, int64_t *result_r0, int64_t *result_r1, int64_t *code)
{
    Results results = call_address(addr24(address), r0, r1);
    *result_r0 = results.r0;
    *result_r1 = results.r1;
    *code = results.r15;
}

void call_module(Bytes name, int64_t r0, int64_t r1, int64_t *result_r0, int64_t *result_r1, int64_t *code)
{
    call_entry(entry_of(name), r0, r1, result_r0, result_r1, code);
}

/* A module that nothing was keeping is fetched afresh. Gives NULL for one that a harness stands in for. */
static Loaded *acquire(int64_t address)
{
    if (is_stood_in_for(address)) return NULL;
    Loaded *copy = module_to_run(address);
    if (copy->uses++ == 0) place(copy);
    return copy;
}

void link_module(Bytes name, int64_t r0, int64_t r1, int64_t *result_r0, int64_t *result_r1, int64_t *code)
{
    int64_t address = entry_of(name);
    Loaded *copy = acquire(address);
    call_entry(address, r0, r1, result_r0, result_r1, code);
    if (copy) copy->uses--;
}

void load_module(Bytes text, int64_t *address, int64_t *doublewords, int64_t *code)
{
    Name *name = named(decoded(text));
    int64_t entry = name->address;
    name->loads++;
    Loaded *copy = acquire(entry);
    *address = copy && copy->module->amode == 31 ? link31(entry) : entry;
    *doublewords = copy ? round_up(copy->module->size, DOUBLEWORD) / DOUBLEWORD : 0;
    *code = 0;
}

void delete_module(Bytes text, int64_t *code)
{
    Name *name = find_name(decoded(text));
    *code = name && name->loads > 0 ? 0 : 4;
    if (*code != 0) return;
    name->loads--;
    Loaded *copy = module_at(name->address);
    if (copy) copy->uses--;
}

bool outside(int64_t address)
{
    return addr24(address) != RETURN_ADDRESS && module_at(addr24(address)) != module_at(running.address);
}

void branch_out(int64_t address)
{
    if (addr24(address) == RETURN_ADDRESS) return;
    int64_t offset = addr24(address) - module_to_run(addr24(address))->address;
    stop_run("the translation did not foresee a branch to offset X'%" PRIX64 "'", (uint64_t)offset);
}

int64_t assumed_length(int64_t dcb)
{
    const Loaded *copy = module_at(dcb);
    for (const AssumedLength *it = copy ? copy->module->assumed_lengths : NULL; it && it->length; it++)
        if (copy->address + it->offset == dcb) return it->length;
    return 0;
}
