/* Integers of any size. Most are small, and need no store. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "value_internal.h"

enum { BASE = 1000000000, MOST_DIGITS = 1 << 19 };

/* Smaller integers are held as they are, and any two of them can be added. */
static const int64_t LARGE = (int64_t)BASE * BASE;

/* A magnitude to work on, with its lowest digit first and no zeros at the top. */
typedef struct {
    int64_t *digits, count;
} Digits;

static Digits zeros(int64_t count)
{
    if (count > MOST_DIGITS) stop_run("this integer is too large to compute");
    Digits result = {allocate(NULL, (size_t)count * sizeof(int64_t)), count};
    for (int64_t i = 0; i < count; i++) result.digits[i] = 0;
    return result;
}

static Digits trimmed(Digits x)
{
    while (x.count > 0 && x.digits[x.count - 1] == 0) x.count--;
    return x;
}

static int sign_of(Value x)
{
    return (as_integer(x).small > 0) - (x.small < 0);
}

static Digits digits_of(Value x)
{
    Digits result = zeros(x.store ? x.length : 3);
    int64_t rest = x.small < 0 ? -x.small : x.small;
    for (int64_t i = 0; i < result.count; i++, rest /= BASE) result.digits[i] = x.store ? items_of(x)[i].small : rest % BASE;
    return trimmed(result);
}

static int64_t digit(Digits x, int64_t index)
{
    return index >= 0 && index < x.count ? x.digits[index] : 0;
}

/* Uses up the digits. */
static Value integer_of(Digits x, int sign)
{
    x = trimmed(x);
    Value result = {.kind = INTEGER, .small = x.count > 2 ? sign : sign * (digit(x, 1) * BASE + digit(x, 0))};
    for (int64_t i = 0; x.count > 2 && i < x.count; i++) append(&result, num(x.digits[i]));
    free(x.digits);
    return result;
}

Value num(int64_t value)
{
    Value result = {.kind = INTEGER, .small = value};
    return value > -LARGE && value < LARGE ? result : integer_of(digits_of(result), sign_of(result));
}

Value big(const char *digits)
{
    if (*digits == '-') return negative(big(digits + 1));
    Value result = num(0);
    for (; *digits; digits++) result = add(multiply(result, num(10)), num(*digits - '0'));
    return result;
}

void append_integer(Value *text, Value x)
{
    char piece[24];
    snprintf(piece, sizeof piece, "%" PRId64, x.store ? x.small * items_of(x)[x.length - 1].small : x.small);
    append_text(text, piece);
    for (int64_t i = x.length - 2; i >= 0; i--) {
        snprintf(piece, sizeof piece, "%09" PRId64, items_of(x)[i].small);
        append_text(text, piece);
    }
}

int compare_integers(Value x, Value y)
{
    if (!x.store && !y.store) return (x.small > y.small) - (x.small < y.small);
    if (sign_of(x) != sign_of(y)) return sign_of(x) > sign_of(y) ? 1 : -1;
    if (x.length != y.length) return x.length > y.length ? sign_of(x) : -sign_of(x);
    for (int64_t i = x.length - 1; i >= 0; i--) {
        int order = compare_integers(items_of(x)[i], items_of(y)[i]);
        if (order != 0) return sign_of(x) * order;
    }
    return 0;
}

/* Adds `factor` times y, moved up by `shift` digits. Gives what is carried out of x, which is negative if x now is. */
static int64_t add_multiple(Digits x, Digits y, int64_t factor, int64_t shift)
{
    int64_t carry = 0;
    for (int64_t i = shift; i < x.count && (carry != 0 || i < shift + y.count); i++) {
        int64_t sum = x.digits[i] + factor * digit(y, i - shift) + carry;
        carry = sum / BASE - (sum % BASE < 0);
        x.digits[i] = sum - carry * BASE;
    }
    return carry;
}

Value negative(Value x)
{
    x.small = -as_integer(x).small;
    return x;
}

Value abs_of(Value x) { return sign_of(x) < 0 ? negative(x) : x; }
Value sgn_of(Value x) { return num(sign_of(x)); }
Value subtract(Value x, Value y) { return add(x, negative(y)); }

Value add(Value x, Value y)
{
    y = as_integer(y);
    if (!as_integer(x).store && !y.store) return num(x.small + y.small);
    if (compare_integers(abs_of(x), abs_of(y)) < 0) return add(y, x);
    Digits a = digits_of(x), b = digits_of(y), sum = zeros(a.count + 1);
    add_multiple(sum, a, 1, 0);
    add_multiple(sum, b, sign_of(x) * sign_of(y), 0);
    free(a.digits);
    free(b.digits);
    return integer_of(sum, sign_of(x));
}

Value multiply(Value x, Value y)
{
    int sign = sign_of(x) * sign_of(y);
    if (!x.store && !y.store && llabs(x.small) <= INT32_MAX && llabs(y.small) <= INT32_MAX) return num(x.small * y.small);
    Digits a = digits_of(x), b = digits_of(y), product = zeros(a.count + b.count);
    for (int64_t i = 0; i < b.count; i++) add_multiple(product, a, b.digits[i], i);
    free(a.digits);
    free(b.digits);
    return integer_of(product, sign);
}

/* The value of three digits, from `index` down. */
static double leading(Digits x, int64_t index)
{
    return ((double)digit(x, index) * BASE + (double)digit(x, index - 1)) * BASE + (double)digit(x, index - 2);
}

Value div_of(Value x, Value y)
{
    if (sign_of(y) == 0) stop_run("division by zero");
    if (!as_integer(x).store && !y.store) return num(x.small / y.small);
    Digits a = digits_of(x), b = digits_of(y), rest = zeros(a.count + 1), quotient = zeros(a.count);
    add_multiple(rest, a, 1, 0);
    for (int64_t i = a.count - b.count; i >= 0; i--) {
        /* The guess is never too small, and is brought down until the remainder is not negative. */
        int64_t guess = (int64_t)(leading(rest, i + b.count) * BASE / leading(b, b.count - 1)) + 2;
        Digits window = {rest.digits, i + b.count + 1};
        for (int64_t carry = add_multiple(window, b, -guess, i); carry < 0; guess--) carry += add_multiple(window, b, 1, i);
        quotient.digits[i] = guess;
    }
    free(a.digits);
    free(b.digits);
    free(rest.digits);
    return integer_of(quotient, sign_of(x) * sign_of(y));
}

Value mod_of(Value x, Value y)
{
    Value rest = subtract(x, multiply(div_of(x, y), y));
    return sign_of(rest) < 0 ? add(rest, abs_of(y)) : rest;
}

Value divide(Value x, Value y)
{
    if (sign_of(mod_of(x, y)) != 0) fail(list(x, str(" / "), y, str(" is not a whole number")));
    return div_of(x, y);
}

Value raise_to(Value base, Value exponent)
{
    if (sign_of(exponent) < 0) fail(list(str("the exponent "), exponent, str(" is negative")));
    Value result = num(1);
    base = as_integer(base);
    while (sign_of(exponent) > 0) {
        if (is_odd(exponent)) result = multiply(result, base);
        exponent = div_of(exponent, num(2));
        if (sign_of(exponent) > 0) base = multiply(base, base);
    }
    return result;
}

bool is_odd(Value x) { return sign_of(mod_of(x, num(2))) != 0; }
bool is_even(Value x) { return !is_odd(x); }
