/* GETMAIN and FREEMAIN. Storage is handed out zeroed, lowest address first, as `unspool run` does it. */
#include <inttypes.h>
#include <string.h>

#include "internal.h"

enum { NO_ROOM = -1 };

typedef struct {
    int64_t start, end;
} Gap;

/* The free storage, in order. No two gaps touch. */
static Gap *gaps;
static size_t gap_count;
static int64_t heap_start;

int64_t round_up(int64_t value, int64_t boundary)
{
    return (value + boundary - 1) / boundary * boundary;
}

static void insert_gap(size_t index, Gap gap)
{
    if (gap.start >= gap.end) return;
    gaps = allocate(gaps, (gap_count + 1) * sizeof *gaps);
    memmove(gaps + index + 1, gaps + index, (gap_count++ - index) * sizeof *gaps);
    gaps[index] = gap;
}

static Gap remove_gap(size_t index)
{
    Gap gap = gaps[index];
    memmove(gaps + index, gaps + index + 1, (--gap_count - index) * sizeof *gaps);
    return gap;
}

void start_heap(int64_t address)
{
    heap_start = address;
    gap_count = 0;
    insert_gap(0, (Gap){address, STORAGE_SIZE});
}

static int64_t find_room(int64_t length, int64_t boundary)
{
    if (length < 0) abend_with("S804", "GETMAIN of %" PRId64 " bytes", length);
    int64_t size = round_up(length, DOUBLEWORD);
    for (size_t index = 0; index < gap_count; index++) {
        int64_t address = round_up(gaps[index].start, boundary);
        if (address + size > gaps[index].end) continue;
        if (size == 0) return address;
        Gap gap = remove_gap(index);
        insert_gap(index, (Gap){address + size, gap.end});
        insert_gap(index, (Gap){gap.start, address});
        memset(storage + address, 0, (size_t)size);
        return address;
    }
    return NO_ROOM;
}

void obtain(int64_t length, int64_t options, int64_t *address, int64_t *code)
{
    int64_t found = find_room(length, options & PAGE_BOUNDARY ? PAGE : DOUBLEWORD);
    if (found == NO_ROOM && options & UNCONDITIONAL)
        stop_run("there is no room for %" PRId64 " more bytes in 16 MiB of storage", length);
    *address = found == NO_ROOM ? 0 : found;
    *code = found == NO_ROOM ? 4 : 0;
}

int64_t obtain_storage(int64_t length)
{
    int64_t address, code;
    obtain(length, UNCONDITIONAL, &address, &code);
    return address;
}

void getmain(int64_t length, int64_t *address)
{
    *address = obtain_storage(length);
}

/* Any part of an obtained area may be released. */
bool release_storage(int64_t address, int64_t length)
{
    Gap freed = {address, address + round_up(length, DOUBLEWORD)};
    if (address % DOUBLEWORD != 0 || address < heap_start || freed.end > STORAGE_SIZE || length < 0) return false;
    if (length == 0) return true;
    size_t index = 0;
    while (index < gap_count && gaps[index].end <= address) index++;
    if (index < gap_count && gaps[index].start < freed.end) return false;
    if (index < gap_count && gaps[index].start == freed.end) freed.end = remove_gap(index).end;
    if (index > 0 && gaps[index - 1].end == address) freed.start = remove_gap(--index).start;
    insert_gap(index, freed);
    return true;
}

void freemain(int64_t address, int64_t length)
{
    if (!release_storage(addr24(address), length))
        abend_with("SA0A", "FREEMAIN of %" PRId64 " bytes at X'%" PRIX64 "', which were not obtained", length,
                   (uint64_t)addr24(address));
}
