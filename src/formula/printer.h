/* Polynomials and products in the formula language.
 *
 * Terms come by ascending degree, and otherwise in the order given. Factors come in the natural
 * order of their names. So text that is read and printed again stays the same. */
#ifndef SIGTAU_FORMULA_PRINTER_H
#define SIGTAU_FORMULA_PRINTER_H

#include "io/output.h"
#include "model/problem.h"

typedef struct Printer Printer;

/* A variable and how it is to be written. The text must outlive the printer. */
typedef struct Spelled {
  Var var;
  const char *text;
} Spelled;

/* It allocates in `ctx`, and knows no variable yet. */
Printer *printer_new(Context *ctx, Var variables);
/* Among factors, these variables will follow all that were spelled before. */
void printer_spell(Printer *printer, const Spelled *spelled, size_t count);
/* The name, in quotes if it needs them. */
const char *quoted_name(Context *ctx, const char *name);

void print_variable(const Printer *printer, Output *output, Var var);
/* `a & ~b`, or `1` for the empty product. */
void print_conjunction(Printer *printer, Output *output, LitSpan factors);
/* `a & ~b | c`, or `0` for the empty sum. */
void print_disjunction(Printer *printer, Output *output, const LitLists *products);
/* `7 - 2*c + 1/3*a*b`. The denominator may be negative. */
void print_terms(Printer *printer, Output *output, Terms terms, Int denominator);
/* The same for the terms of a table, as an expression of its own. Returns how many are not zero. */
size_t print_table(Printer *printer, Output *output, TermTable *table, Int denominator);

#endif
