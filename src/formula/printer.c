#include "formula/printer.h"

#include <stdlib.h>

#include "base/sort.h"
#include "formula/spelling.h"

enum {
  TERMS_PER_LINE = 1000,
  SHORT_NAME = 8,
  LONGEST_JOINT = 4, /* With the sign of negation. */
  FETCH_AHEAD = 16,
  CACHED_SPELLINGS = 1 << 14,
};

/* All that printing a factor needs, in one place in memory. */
typedef struct Spelling {
  union {
    char near[SHORT_NAME];
    const char *far;
  } text;
  uint32_t length;
  uint32_t rank;
} Spelling;

struct Printer {
  Context *ctx;
  Spelling *spellings; /* By variable. */
  uint32_t ranks;
  Var last_ranked;
  bool shuffled; /* Whether the ranks are in another order than the variables. */
  Lits ordered;
  VECTOR(uint64_t) ranked; /* Of a product: the rank of each factor, and below it the literal. */
  Ratio coef;
};

/* A name with the first bytes of its natural order, in which x2 comes before x10. */
typedef struct Keyed {
  uint64_t key;
  const Spelled *spelled;
} Keyed;

static int compare_tied(const char *a, const char *b) {
  const size_t length_a = strlen(a);
  const size_t length_b = strlen(b);
  return length_a != length_b ? (length_a > length_b) - (length_a < length_b) : strcmp(a, b);
}

DEFINE_SORT(sort_keyed, Keyed,
            a.key != b.key ? a.key < b.key : compare_tied(a.spelled->text, b.spelled->text) < 0)
DEFINE_SORT(sort_words, uint64_t, a < b)

/* Each run of digits counts by its length first, and then takes half a byte for each digit. */
static uint64_t natural_key(const char *text) {
  enum { KEY_BITS = 64, LONGEST_RUN = 9 };
  uint64_t key = 0;
  int room = KEY_BITS;
  while (*text && room >= 8) {
    size_t digits = 0;
    while (text[digits] >= '0' && text[digits] <= '9')
      digits++;
    room -= 8;
    key |= (uint64_t)(digits ? '0' + MIN(digits, LONGEST_RUN) : (unsigned char)*text++) << room;
    for (size_t i = 0; i < digits && room; i++) {
      room -= 4;
      key |= (uint64_t)(*text++ - '0') << room;
    }
  }
  return key;
}

Printer *printer_new(Context *ctx, Var variables) {
  Printer *printer = NEW(ctx, Printer);
  printer->ctx = ctx;
  printer->spellings = NEW_ARRAY(ctx, Spelling, variables);
  printer->coef = RATIO(0);
  return printer;
}

void printer_spell(Printer *printer, const Spelled *spelled, size_t count) {
  Keyed *order = NEW_ARRAY(printer->ctx, Keyed, count);
  for (size_t i = 0; i < count; i++) {
    Spelling *spelling = &printer->spellings[spelled[i].var];
    spelling->length = (uint32_t)strlen(spelled[i].text);
    if (spelling->length <= SHORT_NAME)
      memcpy(spelling->text.near, spelled[i].text, spelling->length);
    else
      spelling->text.far = spelled[i].text;
    order[i] = (Keyed){natural_key(spelled[i].text), &spelled[i]};
    spend(printer->ctx, 40);
  }
  sort_keyed(printer->ctx, order, count);
  for (size_t i = 0; i < count; i++) {
    const Var var = order[i].spelled->var;
    printer->spellings[var].rank = printer->ranks++;
    printer->shuffled |= var < printer->last_ranked;
    printer->last_ranked = var;
  }
  release(order);
}

const char *quoted_name(Context *ctx, const char *name) {
  if (formula_name_is_plain(name))
    return name;
  Text text = {0};
  PUSH(ctx, text, '"');
  while (*name) {
    /* The input stream rewrites some characters, so only letters pass beyond ASCII. */
    const size_t letter = formula_name_character(name);
    const unsigned char byte = (unsigned char)*name;
    if (letter || (byte >= ' ' && byte <= '~')) {
      if (byte == '"' || byte == '\\')
        PUSH(ctx, text, '\\');
      APPEND(ctx, text, name, MAX(letter, 1));
    } else {
      const char *hex = "0123456789abcdef";
      const char escape[] = {'\\', 'x', hex[byte / 16], hex[byte % 16]};
      APPEND(ctx, text, escape, sizeof escape);
    }
    name += MAX(letter, 1);
  }
  APPEND(ctx, text, "\"", 2);
  return text.data;
}

static inline void make_room(Output *output, size_t count) {
  if ((size_t)(output->end - output->at) < count)
    output_reserve(output, count);
}

/* `joint` has LONGEST_JOINT bytes, of which `joint_length` count. */
static inline void put_factors(const Printer *printer, Output *output, LitSpan factors,
                               const char *joint, size_t joint_length) {
  const Spelling *spellings = printer->spellings;
  char *at = output->at;
  for (size_t i = 0; i < factors.size; i++) {
    const Lit lit = factors.data[i];
    const Spelling spelling = spellings[lit_var(lit)];
    const size_t room = LONGEST_JOINT + MAX(spelling.length, SHORT_NAME);
    if ((size_t)(output->end - at) < room) {
      output->at = at;
      output_reserve(output, room);
      at = output->at;
    }
    memcpy(at, joint, LONGEST_JOINT);
    at += i ? joint_length : 0;
    *at = '~';
    at += lit_negated(lit);
    if (spelling.length <= SHORT_NAME)
      memcpy(at, spelling.text.near, SHORT_NAME);
    else
      memcpy(at, spelling.text.far, spelling.length);
    at += spelling.length;
  }
  output->at = at;
}

void print_variable(const Printer *printer, Output *output, Var var) {
  put_factors(printer, output, SPAN_OF(make_lit(var, false)), "    ", 0);
}

/* Ranks that fit a word are sorted by setting its bits. */
static inline void order_narrow(const Printer *printer, LitSpan factors, Lit *ordered) {
  Lit by_rank[NARROW_VARIABLES];
  uint64_t present = 0;
  FOR_EACH (lit, factors) {
    const uint32_t rank = printer->spellings[lit_var(*lit)].rank;
    by_rank[rank] = *lit;
    present |= UINT64_C(1) << rank;
  }
  for (; present; present &= present - 1)
    *ordered++ = by_rank[__builtin_ctzll(present)];
}

static void order_wide(Printer *printer, LitSpan factors, Lit *ordered) {
  RESERVE(printer->ctx, printer->ranked, factors.size);
  uint64_t *ranked = printer->ranked.data;
  for (size_t i = 0; i < factors.size; i++)
    ranked[i] = (uint64_t)printer->spellings[lit_var(factors.data[i])].rank << 32 | factors.data[i];
  sort_words(printer->ctx, ranked, factors.size);
  for (size_t i = 0; i < factors.size; i++)
    ordered[i] = (Lit)ranked[i];
}

static inline void put_product(Printer *printer, Output *output, LitSpan factors, const char *joint,
                               size_t joint_length) {
  if (printer->shuffled && factors.size > 1) {
    RESERVE(printer->ctx, printer->ordered, factors.size);
    if (printer->ranks <= NARROW_VARIABLES)
      order_narrow(printer, factors, printer->ordered.data);
    else
      order_wide(printer, factors, printer->ordered.data);
    factors.data = printer->ordered.data;
  }
  put_factors(printer, output, factors, joint, joint_length);
  spend(printer->ctx, 20 + 10 * (Work)factors.size);
}

void print_conjunction(Printer *printer, Output *output, LitSpan factors) {
  if (!factors.size)
    put_char(output, '1');
  put_product(printer, output, factors, " &  ", 3);
}

/* What comes before the term of that number, which is not the first. */
static inline void put_operator(Output *output, size_t number, char symbol) {
  make_room(output, 4);
  char *at = output->at;
  *at = '\n';
  at += number % TERMS_PER_LINE == 0;
  memcpy(at, (const char[]){' ', symbol, ' '}, 3);
  output->at = at + 3;
}

void print_disjunction(Printer *printer, Output *output, const LitLists *products) {
  if (!lists_size(products))
    put_char(output, '0');
  for (size_t i = 0; i < lists_size(products); i++) {
    if (i)
      put_operator(output, i, '|');
    print_conjunction(printer, output, lists_at(products, i));
  }
}

/* The coefficients of one polynomial. If the denominator divides `ten_power`, a small one is
 * printed as a decimal by word arithmetic. */
typedef struct Scale {
  Int denominator;
  int sign;
  int64_t ten_power; /* Or 0. */
} Scale;

static Scale scale_of(Int denominator) {
  Scale scale = {denominator, int_sign(denominator), int_is_small(denominator)};
  while (scale.ten_power && scale.ten_power % denominator.word)
    scale.ten_power = scale.ten_power <= INT_SMALL_MAX / 10 ? 10 * scale.ten_power : 0;
  return scale;
}

/* Most coefficients have one digit or two. */
static inline void put_whole(Output *output, int64_t magnitude) {
  if (magnitude >= 100) {
    put_number(output, magnitude);
    return;
  }
  make_room(output, 2);
  char *at = output->at;
  *at = (char)('0' + magnitude / 10);
  at += magnitude >= 10;
  *at = (char)('0' + magnitude % 10);
  output->at = at + 1;
}

static void put_decimal(Output *output, int64_t magnitude, const Scale *scale) {
  const int64_t denominator = llabs(scale->denominator.word);
  put_number(output, magnitude / denominator);
  int64_t rest = magnitude % denominator * (scale->ten_power / denominator);
  if (rest)
    put_char(output, '.');
  for (int64_t place = scale->ten_power / 10; rest; place /= 10) {
    put_char(output, (char)('0' + rest / place));
    rest %= place;
  }
}

/* Writes |coef / denominator|, unless that is 1 and may go unsaid. Returns whether it wrote. */
static inline bool put_magnitude(Printer *printer, Output *output, Int coef, const Scale *scale,
                                 bool optional) {
  if (int_is_small(coef) && scale->ten_power) {
    if (optional && llabs(coef.word) == llabs(scale->denominator.word))
      return false;
    if (scale->ten_power == 1)
      put_whole(output, llabs(coef.word));
    else
      put_decimal(output, llabs(coef.word), scale);
    return true;
  }
  Ratio *ratio = &printer->coef;
  ratio_set(printer->ctx, ratio, coef, scale->denominator);
  int_abs(printer->ctx, &ratio->numerator, ratio->numerator);
  if (optional && int_is_one(ratio->numerator) && int_is_one(ratio->denominator))
    return false;
  put_ratio(output, *ratio);
  return true;
}

static inline void put_term(Printer *printer, Output *output, size_t number, Term term,
                            const Scale *scale) {
  const bool negative = int_sign(term.coef) != scale->sign;
  if (number)
    put_operator(output, number, negative ? '-' : '+');
  else if (negative)
    put_char(output, '-');
  if (put_magnitude(printer, output, term.coef, scale, term.factors.size) && term.factors.size)
    put_char(output, '*');
  put_product(printer, output, term.factors, "*   ", 1);
}

/* The terms of a table if there is one, or else a run of terms. */
typedef struct Source {
  TermTable *table;
  Terms terms;
} Source;

static inline Term source_term(Source source, size_t index) {
  return source.table ? table_term(source.table, index) : term_at(source.terms, index);
}

/* As `table_length`. */
static inline size_t bucket_of(Source source, size_t index) {
  return source.table ? table_length(source.table, index)
                      : term_at(source.terms, index).factors.size + 1;
}

/* The terms that are not zero, by a counting sort on their degree. */
static Indices order_terms(Context *ctx, Source source) {
  Indices starts = {0};
  RESIZE(ctx, starts, 1);
  for (size_t i = 0; i < source.terms.size; i++) {
    const size_t bucket = bucket_of(source, i);
    if (bucket >= starts.size)
      RESIZE(ctx, starts, bucket + 1);
    starts.data[bucket]++;
  }
  uint32_t total = 0;
  for (size_t bucket = 1; bucket < starts.size; bucket++) {
    total += starts.data[bucket];
    starts.data[bucket] = total - starts.data[bucket];
  }
  Indices order = {0};
  RESIZE(ctx, order, total);
  for (uint32_t i = 0; i < source.terms.size; i++) {
    const size_t bucket = bucket_of(source, i);
    if (bucket)
      order.data[starts.data[bucket]++] = i;
  }
  RELEASE(starts);
  spend(ctx, 5 * (Work)source.terms.size);
  return order;
}

/* Has the memory of later terms fetched: first their entries, and then their spellings. */
static inline void fetch_ahead(const Printer *printer, TermTable *table, const uint32_t *next) {
  table_prefetch(table, next[FETCH_AHEAD]);
  if (printer->ranks <= CACHED_SPELLINGS)
    return;
  const LitSpan factors = table_term(table, next[FETCH_AHEAD / 2]).factors;
  FOR_EACH (lit, factors) {
    __builtin_prefetch(&printer->spellings[lit_var(*lit)]);
  }
}

/* Alone, `~a` would read as a condition and not as a polynomial. */
static bool is_lone_negation(Source source, const Indices *order, Int denominator) {
  if (order->size != 1)
    return false;
  const Term term = source_term(source, order->data[0]);
  return term.factors.size == 1 && lit_negated(term.factors.data[0]) &&
         int_compare(term.coef, denominator) == 0;
}

static size_t put_polynomial(Printer *printer, Output *output, Source source, Int denominator) {
  const Scale scale = scale_of(denominator);
  Indices order = order_terms(printer->ctx, source);
  const size_t size = order.size;
  if (!size)
    put_char(output, '0');
  if (source.table && is_lone_negation(source, &order, denominator))
    put_text(output, "1*");
  for (size_t i = 0; i < size; i++) {
    if (source.table && i + FETCH_AHEAD < size)
      fetch_ahead(printer, source.table, order.data + i);
    put_term(printer, output, i, source_term(source, order.data[i]), &scale);
  }
  RELEASE(order);
  return size;
}

void print_terms(Printer *printer, Output *output, Terms terms, Int denominator) {
  put_polynomial(printer, output, (Source){NULL, terms}, denominator);
}

size_t print_table(Printer *printer, Output *output, TermTable *table, Int denominator) {
  return put_polynomial(printer, output, (Source){table, {.size = table_size(table)}}, denominator);
}
