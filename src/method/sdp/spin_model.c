#include "method/sdp/spin_model.h"

#include <math.h>

#include "base/sort.h"

/* Sums of this many bits, in eighths, are exact in a double. */
enum { EXACT_BITS = 49 };
enum { TRIPLES_PER_SPIN = 64 }; /* At most. */

static const double EXACT_LIMIT = (double)(INT64_C(1) << EXACT_BITS);

static int8_t lit_sign(Lit lit) {
  return lit_negated(lit) ? -1 : 1;
}

static void add_cost(SpinModel *model, size_t i, size_t j, double cost) {
  model->costs[i * model->size + j] += cost / 2;
  model->costs[j * model->size + i] += cost / 2;
}

/* A literal is (1 ± s) / 2, and a linear term is its literal times itself. */
static void add_product(SpinModel *model, double coef, Lit a, Lit b) {
  const size_t i = lit_var(a) + 1;
  const size_t j = lit_var(b) + 1;
  add_cost(model, 0, 0, coef / 4);
  add_cost(model, 0, i, lit_sign(a) * coef / 4);
  add_cost(model, 0, j, lit_sign(b) * coef / 4);
  add_cost(model, a == b ? 0 : i, a == b ? 0 : j, lit_sign(a) * lit_sign(b) * coef / 4);
}

static void read_objective(SpinModel *model, Terms terms) {
  model->scaling = scaling_of(model->ctx, terms, EXACT_BITS - 1);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (term.factors.size)
      add_product(model, (double)scaling_coef(&model->scaling, term), term.factors.data[0],
                  term.factors.data[term.factors.size - 1]);
  }
  spend(model->ctx, 30 * (Work)terms.size);
}

/* Adds Σ addends - degree, doubled, unless it is not linear in the inputs or not exact. */
static bool add_form(SpinModel *model, Forms *forms, AddendSpan addends, Int degree) {
  double total = 0;
  FOR_EACH (addend, addends) {
    total += int_to_double(addend->coef);
    if (lit_var(addend->lit) + 1 >= model->size)
      return false;
  }
  if (!addends.size || total + fabs(int_to_double(degree)) >= EXACT_LIMIT)
    return false;
  SpinTerm *terms = NEW_ARRAY(model->ctx, SpinTerm, addends.size + 1);
  terms[0].coef = total - 2 * (double)degree.word;
  double squares = 0;
  for (size_t i = 0; i < addends.size; i++) {
    const Addend addend = addends.data[i];
    const double coef = (double)addend.coef.word;
    terms[i + 1] = (SpinTerm){lit_var(addend.lit) + 1, lit_sign(addend.lit) * coef};
    squares += coef * coef;
  }
  PUSH(model->ctx, *forms, (Form){terms, addends.size + 1, sqrt(squares)});
  return true;
}

static bool has_room_for_triple(const SpinModel *model) {
  return model->triples.size < (size_t)TRIPLES_PER_SPIN * model->size;
}

/* The clause must have two or three literals. With two, the third is the constant false. */
static void add_triple(SpinModel *model, LitSpan clause) {
  Triple triple = {.signs = {-1, -1, -1}};
  for (size_t i = 0; i < clause.size; i++) {
    triple.spins[i] = lit_var(clause.data[i]) + 1;
    triple.signs[i] = lit_sign(clause.data[i]);
  }
  if (has_room_for_triple(model))
    PUSH(model->ctx, model->triples, triple);
}

static void add_clause(SpinModel *model, LitSpan clause, Addends *scratch) {
  scratch->size = 0;
  FOR_EACH (lit, clause)
    PUSH(model->ctx, *scratch, (Addend){SMALL(1), *lit});
  add_form(model, &model->inequalities, (AddendSpan){scratch->data, scratch->size}, SMALL(1));
}

/* The same for a canonical clause of three inputs and its negation, and for no other. */
static double triple_key(const SpinModel *model, LitSpan clause) {
  double key = 0;
  FOR_EACH (lit, clause)
    key = key * 2 * model->size + (*lit ^ lit_negated(clause.data[0]));
  return key;
}

static void read_clauses(SpinModel *model, const LitLists *clauses) {
  Context *ctx = model->ctx;
  VECTOR(Ranked) threes = {0};
  Addends scratch = {0};
  for (uint32_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    const bool inputs = clause.size && lit_var(clause.data[clause.size - 1]) + 1 < model->size;
    if (inputs && clause.size == 3) {
      PUSH(ctx, threes, (Ranked){triple_key(model, clause), i});
      continue;
    }
    model->symmetric = false;
    if (inputs && clause.size == 2)
      add_triple(model, clause);
    else
      add_clause(model, clause, &scratch);
  }
  sort_ranked(ctx, threes.data, threes.size);
  for (size_t i = 0; i < threes.size; i++) {
    const LitSpan clause = lists_at(clauses, threes.data[i].item);
    if (i + 1 < threes.size && threes.data[i + 1].key == threes.data[i].key &&
        lists_at(clauses, threes.data[i + 1].item).data[0] != clause.data[0]) {
      add_triple(model, clause);
      i++;
    } else {
      model->symmetric = false;
      add_clause(model, clause, &scratch);
    }
  }
  RELEASE(threes);
  RELEASE(scratch);
}

/* In a form of unit coefficients that leaves room for one exception, no two spins can be one. */
static void add_exclusions(SpinModel *model, Form form, int8_t sign) {
  enum { LONGEST = 64 };
  const double count = (double)form.size - 1;
  if (form.size > LONGEST || form.norm != sqrt(count) || sign * form.data[0].coef != 2 - count)
    return;
  for (size_t i = 1; i < form.size; i++) {
    for (size_t j = 1; j < i && has_room_for_triple(model); j++) {
      const SpinTerm a = form.data[i];
      const SpinTerm b = form.data[j];
      PUSH(model->ctx, model->triples,
           (Triple){{a.spin, b.spin, 0}, {(int8_t)(sign * a.coef), (int8_t)(sign * b.coef), -1}});
    }
  }
}

DEFINE_SORT(sort_addends, Addend, int_compare(a.coef, b.coef) > 0)

/* A row needs at least as many true literals as it takes of its largest. A quadratic objective
 * feels that count far more than a linear one does. */
static void add_least_count(SpinModel *model, AddendSpan addends, Int degree) {
  Addend *sorted = COPY_ARRAY(model->ctx, Addend, addends.data, addends.size);
  sort_addends(model->ctx, sorted, addends.size);
  const bool uneven = !int_is_one(sorted[0].coef);
  int64_t count = 0;
  int64_t sum = 0;
  for (size_t i = 0; i < addends.size; i++) {
    count += sum < degree.word;
    sum += sorted[i].coef.word;
    sorted[i].coef = SMALL(1);
  }
  if (uneven)
    add_form(model, &model->inequalities, (AddendSpan){sorted, addends.size}, SMALL(count));
  release(sorted);
}

SpinModel *spin_model_new(Context *ctx, const Problem *problem, const Linear *constraints) {
  SpinModel *model = NEW(ctx, SpinModel);
  model->ctx = ctx;
  model->size = problem->variables + 1;
  model->costs = NEW_ARRAY(ctx, double, (size_t)model->size * model->size);
  read_objective(model, poly_terms(&problem->objective));
  model->symmetric = !constraints->rows.size && !model->scaling.shift;
  for (uint32_t i = 1; i < model->size; i++)
    model->symmetric &= model->costs[i] == 0;
  read_clauses(model, &constraints->clauses);
  FOR_EACH (row, constraints->rows) {
    Forms *forms = row->equal ? &model->equations : &model->inequalities;
    if (!add_form(model, forms, row_addends(constraints, row), row->degree))
      continue;
    add_exclusions(model, LAST(*forms), 1);
    if (row->equal)
      add_exclusions(model, LAST(*forms), -1);
    else
      add_least_count(model, row_addends(constraints, row), row->degree);
  }
  return model;
}

double spin_model_target(const SpinModel *model, const Incumbent *incumbent) {
  return (double)scaling_target(&model->scaling, incumbent);
}

void spin_model_raise_bound(const SpinModel *model, Incumbent *incumbent, double bound) {
  if (bound > -EXACT_LIMIT)
    scaling_raise_bound(&model->scaling, incumbent, (int64_t)ceil(MIN(bound, EXACT_LIMIT)));
}
