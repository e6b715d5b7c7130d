/* Writes the QUBO format of qbsolv, whose variables count from 0. */
#include "base/sort.h"
#include "encode/quadratize.h"
#include "format/notes.h"
#include "format/writers.h"

typedef struct Entry {
  Var row;
  Var column;
  Int coef;
} Entry;

/* Nodes come before couplers. */
static inline uint64_t entry_key(Entry entry) {
  return (uint64_t)(entry.row != entry.column) << 63 | (uint64_t)entry.row << 32 | entry.column;
}

DEFINE_SORT(sort_entries, Entry, entry_key(a) < entry_key(b))

static void put_factor(Output *output, Lit lit) {
  put_format(output, lit_negated(lit) ? " (1 - [%u])" : " [%u]", lit_var(lit));
}

static void note_auxiliaries(Context *ctx, Output *output, const Problem *problem,
                             const Qubo *qubo) {
  FOR_EACH (constraint, problem->constraints)
    if (constraint->defines != NO_VAR)
      put_format(output, "c [%u] = whether the comparison on line %u of the original holds\n",
                 constraint->defines, origin_line(&problem->origins, constraint->origin));
  Var var = qubo->inputs;
  FOR_EACH (auxiliary, qubo->auxiliaries) {
    put_format(output, "c [%u] =", var++);
    if (auxiliary->kind == QUBO_PRODUCT) {
      put_factor(output, auxiliary->left);
      put_factor(output, auxiliary->right);
    } else if (auxiliary->kind == QUBO_SLACK) {
      put_format(output, " a digit of the slack of inequality %zu, worth ", auxiliary->row);
      put_int(output, auxiliary->weight);
    } else {
      put_text(output, " the side of a comparison on which its sum lies");
    }
    put_char(output, '\n');
    spend(ctx, MICROSECOND / 2);
  }
}

static void put_notes(Notes *notes, const Qubo *qubo, Difference difference) {
  note_difference(notes, difference);
  if (!notes->losses)
    put_text(notes->output, "c constant = 0\nc scale = 1\n");
  if (qubo->penalized) {
    note_loss(notes, "constraints");
    put_text(notes->output,
             "c constraints are penalties: if any assignment meets them all, every minimum does\n");
  }
  put_text(notes->output, "c unless it is described below, variable i is the original's i + 1\n");
  note_numbering(notes, "", 0);
  note_auxiliaries(notes->ctx, notes->output, notes->problem, qubo);
  note_weights_and_projection(notes);
  notes_finish(notes, "QUBO");
}

void write_qubo(Context *ctx, const Problem *problem, Output *output,
                const WriteSettings *settings) {
  (void)settings;
  const Qubo *qubo = quadratize(ctx, problem);
  const Terms terms = poly_terms(&qubo->objective);
  const Int scale = decimal_scale(ctx, problem);
  Difference difference = {RATIO(0), int_is_one(scale) ? problem->scale : SMALL(1),
                           problem->maximize};
  VECTOR(Entry) entries = {0};
  size_t nodes = 0;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    nodes += term.factors.size == 1;
    if (term.factors.size)
      PUSH(ctx, entries,
           (Entry){lit_var(term.factors.data[0]), lit_var(LAST(term.factors)), term.coef});
    else
      ratio_set(ctx, &difference.constant, term.coef, scale);
  }
  sort_entries(ctx, entries.data, entries.size);
  put_format(output, "p qubo 0 %u %zu %zu\n", qubo->variables, nodes, entries.size - nodes);
  put_notes(&(Notes){ctx, problem, output, .mark = "c"}, qubo, difference);
  Ratio value = RATIO(0);
  FOR_EACH (entry, entries) {
    ratio_set(ctx, &value, entry->coef, scale);
    put_format(output, "%u %u ", entry->row, entry->column);
    put_ratio(output, value);
    put_char(output, '\n');
    spend(ctx, MICROSECOND / 4);
  }
}
