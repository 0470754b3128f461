/* GETMAIN and FREEMAIN with a parameter list: a length or the address of lengths, where the results go, and flags. */
#include "internal.h"

enum { VARIABLE = 0x40, LIST = 0x80, CONDITIONAL = 0x20, ON_PAGE = 0x10 };

typedef struct {
    int64_t first, results;
    int flags;
} Request;

static int64_t word_at(int64_t address)
{
    return wrap(int_of(service_area(addr24(address), 4)));
}

static Request request_at(int64_t list)
{
    return (Request){word_at(list), addr24(word_at(list + 4)), service_area(addr24(list) + 8, 1).start[0]};
}

/* The high bit marks the last of a list of lengths. */
static int64_t count_of(Request request)
{
    int64_t count = 1;
    while (request.flags & LIST && !(request.flags & VARIABLE) && word_at(request.first + 4 * (count - 1)) >= 0) count++;
    return count;
}

static int64_t length_of(Request request, int64_t index)
{
    return request.flags & LIST ? addr24(word_at(request.first + 4 * index)) : request.first;
}

/* Between a least and a greatest length, the greatest is halved until there is room. */
static int64_t variable_length(Request request, int64_t options)
{
    int64_t least = addr24(word_at(request.first)), address, code;
    for (int64_t length = addr24(word_at(request.first + 4)); length > least; length /= 2) {
        obtain(length, options, &address, &code);
        if (code == 0 && release_storage(address, length)) return round_up(length, DOUBLEWORD);
    }
    return round_up(least, DOUBLEWORD);
}

/* A conditional request gets all of its areas or none. */
void getmain_list(int64_t list, int64_t *code)
{
    Request request = request_at(list);
    int64_t options = request.flags & ON_PAGE ? PAGE_BOUNDARY : 0, count = count_of(request);
    int64_t variable = request.flags & VARIABLE ? variable_length(request, options) : -1;
    if (!(request.flags & CONDITIONAL)) options |= UNCONDITIONAL;
    Bytes areas = scratch(4 * count);
    for (int64_t i = 0, address; i < count; i++) {
        obtain(variable >= 0 ? variable : length_of(request, i), options, &address, code);
        if (*code != 0) {
            while (i-- > 0) freemain(wrap(int_of(part(areas, 4 * i, 4))), length_of(request, i));
            return;
        }
        set_int(part(areas, 4 * i, 4), address);
    }
    move(service_area(request.results, areas.length), areas);
    if (variable >= 0) set_int(service_area(request.results + 4, 4), variable);
}

void freemain_list(int64_t list)
{
    Request request = request_at(list);
    for (int64_t i = 0, count = count_of(request); i < count; i++)
        freemain(word_at(request.results + 4 * i),
                 request.flags & VARIABLE ? word_at(request.results + 4) : length_of(request, i));
}
