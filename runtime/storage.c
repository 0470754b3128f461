/* The address space that modules share, and scratch room for the bytes that functions give. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

/* As much again follows storage and is never used, so that a struct laid over any address lies within one object. */
enum { RESERVED_SIZE = 2 * STORAGE_SIZE, PROTECTED_SIZE = 512 };

Byte *storage;

void clear_storage(void)
{
    free(storage);
    storage = calloc(RESERVED_SIZE, 1);
    if (!storage) stop_run("there is no more memory");
}

static uintptr_t offset_of(const Byte *byte)
{
    return (uintptr_t)byte - (uintptr_t)storage;
}

static bool in_storage(Bytes bytes)
{
    return offset_of(bytes.start) < RESERVED_SIZE;
}

static _Noreturn void refuse(int64_t address, int64_t length)
{
    if (length < 0) stop_run("the length %" PRId64 " is negative", length);
    abend_with("S0C4", "the %" PRId64 " bytes at address X'%" PRIX64 "' may not be used", length, (uint64_t)address);
}

void *record_at(int64_t address)
{
    address &= running.address_mask;
    return storage + (address < STORAGE_SIZE ? address : STORAGE_SIZE);
}

Bytes at(int64_t address, int64_t length)
{
    address &= running.address_mask;
    if (length < 0 || (length > 0 && length > STORAGE_SIZE - address)) refuse(address, length);
    return (Bytes){record_at(address), length};
}

Bytes service_area(int64_t address, int64_t length)
{
    if (address + length > STORAGE_SIZE) abend_with("S0C4", "a system service was given an address beyond storage");
    return (Bytes){storage + address, length};
}

int64_t address_of(Bytes field)
{
    if (!in_storage(field)) stop_run("only bytes in storage have an address");
    return (int64_t)offset_of(field.start);
}

int64_t module_address(void)
{
    return running.address;
}

Bytes part(Bytes whole, int64_t offset, int64_t length)
{
    if (in_storage(whole)) return at(address_of(whole) + offset, length);
    if (offset < 0 || length < 0 || offset + length > whole.length)
        stop_run("%" PRId64 " bytes at offset %" PRId64 " are not within %" PRId64, length, offset, whole.length);
    return (Bytes){whole.start + offset, length};
}

void check_target(Bytes target)
{
    if (offset_of(target.start) < PROTECTED_SIZE && target.length > 0) refuse(address_of(target), target.length);
}

/* For an operation that reads `length` bytes whatever the length of its source. */
Bytes reaching(Bytes source, int64_t length)
{
    return source.length >= length ? source : part(source, 0, length);
}

Bytes field_bytes(Byte *field, size_t size, int line)
{
    Bytes bytes = {field, (int64_t)size};
    running.line = line;
    return offset_of(field) + size > STORAGE_SIZE && in_storage(bytes) ? at(address_of(bytes), bytes.length) : bytes;
}

Bytes text_bytes(const char *text, size_t size, int line)
{
    (void)size;
    running.line = line;
    return encoded(running.page, text);
}

Bytes same_bytes(Bytes bytes, size_t size, int line)
{
    (void)size;
    running.line = line;
    return bytes;
}

/* Room is reused in rotation, long after the statement that asked for it has ended. */
Bytes scratch(int64_t length)
{
    enum { SHORT_COUNT = 256, SHORT_LENGTH = 256, LONG_COUNT = 32 };
    static Byte shorts[SHORT_COUNT][SHORT_LENGTH], *longs[LONG_COUNT];
    static unsigned next_short, next_long;
    if (length < 0) refuse(0, length);
    if (length <= SHORT_LENGTH) return (Bytes){shorts[next_short++ % SHORT_COUNT], length};
    Byte **room = &longs[next_long++ % LONG_COUNT];
    *room = allocate(*room, (size_t)length);
    return (Bytes){*room, length};
}

Bytes copy_of(Bytes bytes)
{
    Bytes copy = scratch(bytes.length);
    memcpy(copy.start, bytes.start, (size_t)bytes.length);
    return copy;
}

Buffer keep(Bytes value)
{
    Buffer buffer = {.length = value.length};
    if (value.length > (int64_t)sizeof buffer.bytes) stop_run("%" PRId64 " bytes do not fit in a Buffer", value.length);
    memcpy(buffer.bytes, value.start, (size_t)value.length);
    return buffer;
}

Bytes kept(Buffer *buffer)
{
    return (Bytes){buffer->bytes, buffer->length};
}

void move(Bytes target, Bytes source)
{
    uintptr_t lead = (uintptr_t)target.start - (uintptr_t)source.start;
    if (lead > 0 && lead < (uintptr_t)target.length && in_storage(source))
        stop_run("the target of an assignment begins inside its source, which was assumed never to happen");
    check_target(target);
    if (source.length != target.length)
        stop_run("%" PRId64 " bytes cannot be assigned to a place of %" PRId64 " bytes", source.length, target.length);
    memmove(target.start, source.start, (size_t)target.length);
}
