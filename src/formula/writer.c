#include "formula/writer.h"

#include <strings.h>

#include "formula/printer.h"
#include "formula/symbolic.h"

enum {
  NAMES_PER_LINE = 20,
  SHORT_COMPARISON = 8, /* Terms, up to which a comparison is written out at each of its uses. */
};

/* How a variable appears in the text. */
typedef enum Role {
  ROLE_ABSENT,   /* An auxiliary variable that nothing uses. */
  ROLE_DECLARED, /* In the statement `variables`. */
  ROLE_DEFINED,  /* By a statement `define`. */
  ROLE_SYMBOL,   /* As an integer, or a power of one. */
  ROLE_INLINE,   /* As its comparison, in brackets. */
} Role;

typedef struct Writer {
  Context *ctx;
  const Problem *given;
  const Problem *problem;  /* The same, or with integers its symbolic form. */
  const IntegerForm *form; /* NULL if there are none. */
  Printer *printer;
  uint8_t *roles; /* By variable, as are the uses. */
  uint8_t *uses;  /* 0, 1, or 2 for more. */
  bool inline_all;
} Writer;

static Writer writer_new(Context *parent, const Problem *given) {
  Context *ctx = context_child(parent);
  IntegerForm *form = given->integers.size ? integer_form_new(ctx, given) : NULL;
  const Problem *problem = form ? symbolic_problem(ctx, form) : given;
  return (Writer){ctx,
                  given,
                  problem,
                  form,
                  printer_new(ctx, problem->variables),
                  NEW_ARRAY(ctx, uint8_t, problem->variables),
                  NEW_ARRAY(ctx, uint8_t, problem->variables),
                  false};
}

/* The form in which a constraint of the given problem is written. */
static const Constraint *written_constraint(const Writer *writer, size_t index) {
  const size_t before = writer->problem->constraints.size - writer->given->constraints.size;
  return &writer->problem->constraints.data[before + index];
}

/* The name of the variable, if it is one to show. */
static const char *own_name(const Writer *writer, Var var) {
  const Problem *given = writer->given;
  return integer_of_bit(given, var) == NO_INTEGER ? names_own(given->names, var) : NULL;
}

static void count_uses(Writer *writer, LitSpan lits) {
  FOR_EACH (lit, lits) {
    writer->uses[lit_var(*lit)] += writer->uses[lit_var(*lit)] < 2;
  }
  spend(writer->ctx, 2 * (Work)lits.size);
}

/* The literals of all the terms of a constraint. */
static LitSpan constraint_lits(const Problem *problem, const Constraint *constraint) {
  const Terms terms = constraint_terms(problem, constraint);
  if (!terms.size)
    return EMPTY_SPAN;
  const Lit *first = term_at(terms, 0).factors.data;
  const LitSpan last = term_at(terms, terms.size - 1).factors;
  return (LitSpan){first, (size_t)(last.data - first) + last.size};
}

static Role definition_role(const Writer *writer, const Constraint *definition) {
  const Problem *problem = writer->problem;
  const Var var = definition->defines;
  if (!writer->uses[var])
    return ROLE_ABSENT;
  bool nested = false;
  const LitSpan lits = constraint_lits(problem, definition);
  FOR_EACH (lit, lits) {
    nested |= problem->auxiliary.data[lit_var(*lit)];
  }
  const bool brief =
      writer->inline_all || writer->uses[var] == 1 || definition->size <= SHORT_COMPARISON;
  return brief && !nested && !own_name(writer, var) ? ROLE_INLINE : ROLE_DEFINED;
}

/* A definition uses only earlier ones, so going backwards finds all the uses of each in time. */
static void assign_roles(Writer *writer) {
  const Problem *problem = writer->problem;
  FOR_EACH (constraint, problem->constraints) {
    if (constraint->defines == NO_VAR)
      count_uses(writer, constraint_lits(problem, constraint));
  }
  for (size_t i = problem->constraints.size; i--;) {
    const Constraint *constraint = &problem->constraints.data[i];
    if (constraint->defines == NO_VAR)
      continue;
    writer->roles[constraint->defines] = (uint8_t)definition_role(writer, constraint);
    if (writer->roles[constraint->defines] != ROLE_ABSENT)
      count_uses(writer, constraint_lits(problem, constraint));
  }
  for (Var var = 0; var < problem->variables; var++)
    if (var >= writer->given->variables)
      writer->roles[var] = ROLE_SYMBOL;
    else if (!problem->auxiliary.data[var] ||
             (writer->uses[var] && writer->roles[var] == ROLE_ABSENT))
      writer->roles[var] = ROLE_DECLARED;
}

/* A variable with no name of its own gets one from a number, lengthened until it is free. */
static const char *made_name(const Writer *writer, char letter, size_t number) {
  const char *name = format_text(writer->ctx, "%c%zu", letter, number);
  while (problem_has_name(writer->given, name, strlen(name)))
    name = format_text(writer->ctx, "%s_", name);
  return name;
}

/* Within the statement `integer`, that word ends the names. */
static const char *symbol_name(const Writer *writer, Var symbol) {
  const IntegerPower *power = &writer->form->powers.data[symbol - writer->given->variables];
  const char *name = integer_name(writer->given, power->integer);
  name = strcasecmp(name, "integer") == 0 ? format_text(writer->ctx, "\"%s\"", name)
                                          : quoted_name(writer->ctx, name);
  return power->exponent == 1 ? name : format_text(writer->ctx, "%s^%u", name, power->exponent);
}

static void spell_names(Writer *writer) {
  const Problem *problem = writer->problem;
  Spelled *spelled = NEW_ARRAY(writer->ctx, Spelled, problem->variables);
  size_t count = 0;
  size_t defined = 0;
  for (Var var = 0; var < problem->variables; var++) {
    const Role role = writer->roles[var];
    if (role == ROLE_ABSENT || role == ROLE_INLINE)
      continue;
    const char *name = own_name(writer, var);
    if (role == ROLE_SYMBOL)
      name = symbol_name(writer, var);
    else if (name)
      name = quoted_name(writer->ctx, name);
    else if (role == ROLE_DEFINED)
      name = made_name(writer, 't', ++defined);
    else
      name = made_name(writer, 'x', (size_t)var + 1);
    spelled[count++] = (Spelled){var, name};
    spend(writer->ctx, 50);
  }
  printer_spell(writer->printer, spelled, count);
  release(spelled);
}

static void put_comparison(const Writer *writer, Output *output, const Constraint *constraint) {
  static const char *const relations[] = {
      [AT_LEAST] = " >= ", [AT_MOST] = " <= ", [EQUAL] = " = ", [NOT_EQUAL] = " != "};
  print_terms(writer->printer, output, constraint_terms(writer->problem, constraint), SMALL(1));
  put_text(output, relations[constraint->relation]);
  put_int(output, constraint->bound);
}

static void spell_comparisons(Writer *writer) {
  Output *texts = output_to_memory(writer->ctx);
  VECTOR(Spelled) spelled = {0};
  FOR_EACH (constraint, writer->problem->constraints) {
    if (constraint->defines == NO_VAR || writer->roles[constraint->defines] != ROLE_INLINE)
      continue;
    put_char(texts, '(');
    put_comparison(writer, texts, constraint);
    put_bytes(texts, ")", 2);
    PUSH(writer->ctx, spelled, (Spelled){constraint->defines, NULL});
  }
  size_t length = 0;
  const char *text = output_contents(texts, &length);
  FOR_EACH (item, spelled) {
    item->text = text;
    text += strlen(text) + 1;
  }
  printer_spell(writer->printer, spelled.data, spelled.size);
}

static void spell_variables(Writer *writer) {
  assign_roles(writer);
  spell_names(writer);
  spell_comparisons(writer);
}

/* Declares the 0-1 variables in that range. A text needs one statement, so with `always` the list
 * may be empty. */
static void put_variables(const Writer *writer, Output *output, Var first, Var end, bool always) {
  size_t count = 0;
  for (Var var = first; var < end; var++) {
    if (writer->roles[var] != ROLE_DECLARED)
      continue;
    put_text(output, !count ? "variables " : count % NAMES_PER_LINE == 0 ? "\n  " : " ");
    print_variable(writer->printer, output, var);
    count++;
  }
  if (count || always)
    put_text(output, count ? "\n" : "variables\n");
}

static void put_declarations(const Writer *writer, Output *output) {
  const Problem *given = writer->given;
  Var next = 0;
  for (uint32_t i = 0; i < given->integers.size; i++) {
    const IntegerVariable *integer = &given->integers.data[i];
    put_variables(writer, output, next, integer->first, false);
    next = integer->first + integer->bits;
    put_text(output, "integer ");
    print_variable(writer->printer, output, lit_var(integer_symbol(writer->form, i)));
    put_text(output, " in ");
    put_number(output, integer->low);
    put_text(output, "..");
    put_number(output, integer->high);
    put_char(output, '\n');
  }
  put_variables(writer, output, next, given->variables, !given->integers.size);
}

static void put_keyword(const Writer *writer, Output *output, const char *keyword, Origin origin) {
  put_text(output, keyword);
  const char *name = origin_name(&writer->given->origins, origin);
  if (name) {
    put_text(output, quoted_name(writer->ctx, name));
    put_text(output, ": ");
  }
}

static void put_definitions(const Writer *writer, Output *output) {
  FOR_EACH (constraint, writer->problem->constraints) {
    if (constraint->defines == NO_VAR || writer->roles[constraint->defines] != ROLE_DEFINED)
      continue;
    put_text(output, "define ");
    print_variable(writer->printer, output, constraint->defines);
    put_text(output, " := ");
    put_comparison(writer, output, constraint);
    put_char(output, '\n');
  }
}

static void put_objective(const Writer *writer, Output *output) {
  const Problem *problem = writer->problem;
  Int denominator = {0};
  int_mul(writer->ctx, &denominator, problem->scale, SMALL(problem->maximize ? -1 : 1));
  put_text(output, problem->maximize ? "maximize " : "minimize ");
  print_terms(writer->printer, output, poly_terms(&problem->objective), denominator);
  put_char(output, '\n');
}

void write_formula(Context *ctx, const Problem *problem, Output *output) {
  Writer writer = writer_new(ctx, problem);
  count_uses(&writer, SPAN(writer.problem->objective.products.lits));
  count_uses(&writer, SPAN(writer.problem->forbidden.lits));
  spell_variables(&writer);
  put_declarations(&writer, output);
  put_definitions(&writer, output);
  if (problem->has_objective)
    put_objective(&writer, output);
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    put_keyword(&writer, output, "forbid ", problem->forbidden_origins.data[i]);
    print_conjunction(writer.printer, output, lists_at(&problem->forbidden, i));
    put_char(output, '\n');
  }
  for (size_t i = 0; i < problem->constraints.size; i++) {
    const Constraint *constraint = &problem->constraints.data[i];
    if (constraint->defines != NO_VAR || is_range_constraint(problem, constraint))
      continue;
    put_keyword(&writer, output, "require ", constraint->origin);
    put_comparison(&writer, output, written_constraint(&writer, i));
    put_char(output, '\n');
  }
  context_free(writer.ctx);
}

size_t write_bare_sum(Context *ctx, const Problem *problem, Sum *sum, Output *output) {
  Writer writer = writer_new(ctx, problem);
  spell_variables(&writer);
  const size_t terms = print_table(writer.printer, output, sum->table, sum->denominator);
  put_char(output, '\n');
  context_free(writer.ctx);
  return terms;
}

/* If the whole sum is one comparison or its negation, writes that with no brackets. */
static bool put_lone_comparison(const Writer *writer, Output *output, const LitLists *products) {
  if (lists_size(products) != 1 || products->lits.size != 1)
    return false;
  const Lit lit = products->lits.data[0];
  FOR_EACH (definition, writer->problem->constraints) {
    if (definition->defines != lit_var(lit))
      continue;
    Constraint comparison = *definition;
    comparison.bound = int_copy(writer->ctx, definition->bound);
    if (lit_negated(lit) && definition->relation == AT_LEAST) {
      comparison.relation = AT_MOST;
      int_sub(writer->ctx, &comparison.bound, comparison.bound, SMALL(1));
    } else if (lit_negated(lit)) {
      comparison.relation = NOT_EQUAL;
    }
    put_comparison(writer, output, &comparison);
    return true;
  }
  return false;
}

void write_bare_products(Context *ctx, const Problem *problem, const LitLists *products,
                         Output *output) {
  Writer writer = writer_new(ctx, problem);
  writer.inline_all = true;
  count_uses(&writer, SPAN(products->lits));
  spell_variables(&writer);
  if (!put_lone_comparison(&writer, output, products))
    print_disjunction(writer.printer, output, products);
  put_char(output, '\n');
  context_free(writer.ctx);
}
