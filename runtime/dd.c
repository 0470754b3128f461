/* DD_NAME=PATH[,text|binary][,recfm=FB][,lrecl=80][,codepage=1047][,encoding=latin1], from the environment. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "internal.h"

static const char *definition_of(const char *ddname)
{
    char variable[64];
    snprintf(variable, sizeof variable, "DD_%s", ddname);
    const char *text = getenv(variable);
    return text && *text ? text : NULL;
}

bool has_dd(const char *ddname)
{
    return definition_of(ddname) != NULL;
}

static void capitalise(char *out, size_t size, const char *text)
{
    snprintf(out, size, "%s", text);
    for (; *out; out++) *out = (char)toupper((Byte)*out);
}

static const char *after(const char *prefix, const char *text)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static long number_in(const char *text)
{
    return text[strspn(text, "0123456789")] == '\0' && strlen(text) < 10 ? atol(text) : 0;
}

static Encoding encoding_named(const char *name)
{
    static const struct {
        const char *name;
        Encoding encoding;
    } known[] = {{"UTF-8", UTF_8},       {"UTF8", UTF_8},       {"LATIN1", LATIN_1},    {"ISO-8859-1", LATIN_1},
                 {"UTF-16LE", UTF_16LE}, {"UTF-16", UTF_16LE},  {"UTF-16BE", UTF_16BE}, {"WINDOWS-1252", LATIN_1}};
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (strcmp(name, known[i].name) == 0) return known[i].encoding;
    return DETECTED;
}

/* Gives what the option should have been, if it is wrong. */
static const char *apply_option(Dd *dd, const char *option)
{
    const char *value;
    if ((value = after("RECFM=", option)))
        return (dd->recfm = record_format(value)) ? NULL : "a fixed or variable format, such as FB or VBA";
    if ((value = after("LRECL=", option)))
        return (dd->lrecl = number_in(value)) >= 1 && dd->lrecl <= LONGEST_RECORD ? NULL : "from 1 to 32760";
    if ((value = after("CODEPAGE=", option)))
        return (dd->page = code_page((int)number_in(value + strspn(value, "CPIBM-")))) ? NULL : "037, 273, 500, 1047 or 1140";
    if ((value = after("ENCODING=", option)))
        return (dd->encoding = encoding_named(value)) != DETECTED ? NULL : "utf-8, latin1, utf-16le or utf-16be";
    dd->binary = strcmp(option, "BINARY") == 0;
    return strchr(option, '=') ? "text, binary, recfm=, lrecl=, codepage= or encoding=" : NULL;
}

static bool is_option(const char *text)
{
    char word[64];
    capitalise(word, sizeof word, text);
    word[strcspn(word, ",")] = '\0';
    size_t key = strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    if (word[key] != '=') return strcmp(word, "TEXT") == 0 || strcmp(word, "BINARY") == 0;
    return key > 0 && word[key + 1 + strspn(word + key + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-")] == '\0';
}

/* Options are looked for from the right, so that the path may hold commas. Gives them, from their first comma. */
static const char *take_path(char *path, size_t size, const char *text)
{
    size_t length = strlen(text);
    for (size_t i = length; i-- > 1;) {
        if (text[i] != ',') continue;
        if (!is_option(text + i + 1)) break;
        length = i;
    }
    snprintf(path, size, "%.*s", (int)length, text);
    return text + length;
}

#if defined(__unix__) || defined(__APPLE__)
#include <sys/stat.h>

extern char **environ;

static bool is_named_twice(const char *path)
{
    struct stat file, other;
    if (stat(path, &file) != 0 || !S_ISREG(file.st_mode)) return false;
    int count = 0;
    for (char **variable = environ; *variable; variable++) {
        const char *value = strchr(*variable, '=');
        if (!value || !after("DD_", *variable)) continue;
        Dd dd;
        take_path(dd.path, sizeof dd.path, value + 1);
        count += stat(dd.path, &other) == 0 && other.st_dev == file.st_dev && other.st_ino == file.st_ino;
    }
    return count > 1;
}
#else
#define is_named_twice(path) false
#endif

Dd find_dd(const char *ddname, bool input)
{
    const char *text = definition_of(ddname);
    if (!text)
        stop_run("the program %s DD %s, which was not given; set DD_%s=PATH", input ? "reads" : "writes", ddname, ddname);
    Dd dd = {.page = system_page, .encoding = DETECTED};
    const char *options = take_path(dd.path, sizeof dd.path, text), *extension = strrchr(dd.path, '.');
    char word[64];
    capitalise(word, sizeof word, extension ? extension : "");
    dd.binary = strcmp(word, ".BIN") == 0;
    for (; options && *options; options = strchr(options + 1, ',')) {
        capitalise(word, sizeof word, options + 1);
        word[strcspn(word, ",")] = '\0';
        const char *wanted = apply_option(&dd, word);
        if (wanted) stop_run("DD %s: \"%.*s\" should be %s", ddname, (int)strlen(word), options + 1, wanted);
    }
    if (!input && strcmp(dd.path, "/dev/stdout") != 0 && is_named_twice(dd.path))
        stop_run("%s is named twice, and writing it could destroy an input", dd.path);
    return dd;
}
