/* Gadgets may rest on others, so they are peeled in rounds. Terms of degree 2 are kept multiplied
 * out, so that penalties cancel. Longer ones keep their negations, so that a clause stays one term.
 */
#include "presolve/gadgets.h"

#include "base/options.h"
#include "presolve/couplings.h"

enum {
  MOST_ROUNDS = 128,
  WORTHY_FRACTION = 16, /* Of the variables, for a quadratic objective to give up its degree. */
};

typedef struct Partner {
  Var var;
  int64_t coef;
} Partner;

/* What the objective gains when a variable rises. */
typedef struct Slope {
  int64_t constant;
  Partner heaviest[2];
  Int128 rises; /* The sums of the positive and of the negative coefficients of all its products. */
  Int128 falls;
  Int128 pair_rises; /* The same over its products with one other variable. */
  Int128 pair_falls;
} Slope;

typedef struct Gadget {
  Lit output; /* It is to be the product of the factors. */
  Lit factors[2];
  Int128 strength; /* Of its couplings with them. */
  Int128 between;  /* The coupling of the factors. */
  bool firm;       /* They outweigh the rest. */
  bool chosen;
  bool stays;       /* Its variable remains, under clauses that define it. */
  int negated_sign; /* Its couplings of this sign are read as ones with a negated partner. */
} Gadget;

typedef struct Peeler {
  Context *ctx;
  Var variables;
  bool quadratic; /* Whether the objective was at first. */
  bool *constrained;
  TermTable *table; /* The objective. */
  Poly terms;       /* The same, while the table takes the next one. */
  Slope *slopes;
  Gadget *gadgets;
  VECTOR(Gadget) undone;
  Int128 weakest; /* Of the typical gadgets so far. */
  Lits factors;
} Peeler;

static void note_partner(Slope *slope, Partner partner) {
  *(partner.coef > 0 ? &slope->pair_rises : &slope->pair_falls) += partner.coef;
  for (size_t i = 0; i < LENGTH(slope->heaviest); i++)
    if (magnitude(partner.coef) > magnitude(slope->heaviest[i].coef))
      SWAP(partner, slope->heaviest[i]);
}

/* Returns false if a coefficient is not a word. */
static bool read_slopes(Peeler *peeler) {
  memset(peeler->slopes, 0, peeler->variables * sizeof(Slope));
  for (size_t i = 0, size = table_size(peeler->table); i < size; i++) {
    const Term term = table_term(peeler->table, i);
    if (term.factors.size && !int_is_small(term.coef))
      return false;
    for (size_t j = 0; j < term.factors.size; j++) {
      const Lit lit = term.factors.data[j];
      const int64_t coef = lit_negated(lit) ? -term.coef.word : term.coef.word;
      Slope *slope = &peeler->slopes[lit_var(lit)];
      if (term.factors.size == 1)
        slope->constant = coef;
      else
        *(coef > 0 ? &slope->rises : &slope->falls) += coef;
      if (term.factors.size == 2)
        note_partner(slope, (Partner){lit_var(term.factors.data[1 - j]), coef});
    }
    spend(peeler->ctx, 15 + 10 * (Work)term.factors.size);
  }
  return true;
}

/* The coefficient of the product of two literals. */
static int64_t coupling_between(Peeler *peeler, const Lit *lits) {
  const Lit first = make_lit(lit_var(MIN(lits[0], lits[1])), false);
  const Lit second = make_lit(lit_var(MAX(lits[0], lits[1])), false);
  const uint32_t number = table_find(peeler->table, SPAN_OF(first, second));
  const int64_t coef = number == NO_TERM ? 0 : table_term(peeler->table, number).coef.word;
  return lit_negated(lits[0]) == lit_negated(lits[1]) ? coef : -coef;
}

static Slope negated_slope(Slope slope) {
  const Partner *heaviest = slope.heaviest;
  return (Slope){-slope.constant,
                 {{heaviest[0].var, -heaviest[0].coef}, {heaviest[1].var, -heaviest[1].coef}},
                 -slope.falls,
                 -slope.rises,
                 -slope.pair_falls,
                 -slope.pair_rises};
}

/* Reads the literal, whose slope this is, as the product of what attracts it most. */
static Gadget read_gadget(Peeler *peeler, Lit output, Slope slope) {
  Gadget gadget = {.output = output};
  Int128 both = slope.constant; /* The slope when both factors are true, but for the rest. */
  for (size_t i = 0; i < LENGTH(gadget.factors); i++) {
    const Partner partner = slope.heaviest[i];
    gadget.factors[i] = make_lit(partner.var, partner.coef > 0);
    both += MIN(partner.coef, 0);
    *(partner.coef > 0 ? &slope.rises : &slope.falls) -= partner.coef;
    *(partner.coef > 0 ? &slope.pair_rises : &slope.pair_falls) -= partner.coef;
  }
  const Int128 lighter = magnitude(slope.heaviest[1].coef);
  if (3 * lighter <= 2 * magnitude(slope.heaviest[0].coef) || both > lighter ||
      both < -3 * lighter / 2)
    return gadget;
  gadget.between = coupling_between(peeler, gadget.factors);
  gadget.strength = lighter;
  gadget.firm = both + slope.rises <= 0 && both + lighter + slope.falls >= 0;
  /* The penalty alone would make it minus half a coupling. */
  const Int128 own = both + lighter / 2;
  if (own >= -slope.pair_falls)
    gadget.negated_sign = -1;
  else if (own <= -slope.pair_rises)
    gadget.negated_sign = 1;
  return gadget;
}

/* Rosenberg's penalty couples the factors half as strongly as the output, and two on one pair do so
 * as strongly. So does a one-hot group of three, but then each member looks like a gadget. */
static void note_typical(Peeler *peeler, bool doubled) {
  const Gadget *gadgets = peeler->gadgets;
  for (const Gadget *gadget = gadgets; gadget < gadgets + peeler->variables; gadget++) {
    if (!gadget->firm || gadget->between <= 0 ||
        8 * gadget->between >= (doubled ? 9 : 6) * gadget->strength)
      continue;
    if (!doubled ||
        (!gadgets[lit_var(gadget->factors[0])].firm && !gadgets[lit_var(gadget->factors[1])].firm))
      peeler->weakest = MIN(peeler->weakest, gadget->strength);
  }
}

static void read_gadgets(Peeler *peeler) {
  for (Var var = 0; var < peeler->variables; var++) {
    Gadget *gadget = &peeler->gadgets[var];
    *gadget = (Gadget){0};
    if (peeler->constrained[var])
      continue;
    *gadget = read_gadget(peeler, make_lit(var, false), peeler->slopes[var]);
    if (gadget->firm)
      continue;
    const Gadget other =
        read_gadget(peeler, make_lit(var, true), negated_slope(peeler->slopes[var]));
    if (other.firm)
      *gadget = other;
  }
  note_typical(peeler, false);
  if (peeler->weakest == INT64_MAX)
    note_typical(peeler, true);
  /* Other terms may blur the coupling of the factors. But a variable in two short clauses, or in a
   * one-hot group of three, looks so too, and is weaker than the true gadgets beside it. */
  for (Var var = 0; var < peeler->variables; var++)
    peeler->gadgets[var].firm &= peeler->gadgets[var].strength >= peeler->weakest;
  spend(peeler->ctx, 60 * (Work)peeler->variables);
}

/* None that is chosen is a factor of another. The lightest go first: a factor that is firm while a
 * gadget still rests on it is at least twice as strong, and would take that gadget's shape with it.
 * Returns whether there is any. */
static bool choose_gadgets(Peeler *peeler) {
  const size_t before = peeler->undone.size;
  Int128 lightest = INT_SMALL_MAX;
  for (Var var = 0; var < peeler->variables; var++)
    if (peeler->gadgets[var].firm)
      lightest = MIN(lightest, peeler->gadgets[var].strength);
  for (Var var = 0; var < peeler->variables; var++) {
    Gadget *gadget = &peeler->gadgets[var];
    if (!gadget->firm || gadget->strength >= 2 * lightest)
      continue;
    Gadget *first = &peeler->gadgets[lit_var(gadget->factors[0])];
    Gadget *second = &peeler->gadgets[lit_var(gadget->factors[1])];
    if (first->chosen || second->chosen)
      continue;
    gadget->chosen = true;
    first->firm = second->firm = false;
    PUSH(peeler->ctx, peeler->undone, *gadget);
    if (gadget->stays)
      peeler->constrained[var] = peeler->constrained[lit_var(gadget->factors[0])] =
          peeler->constrained[lit_var(gadget->factors[1])] = true;
  }
  return peeler->undone.size > before;
}

/* Whether a gadget's literal stands for the negation of its product, which is no single term. */
static bool is_complement(const Peeler *peeler, Lit lit) {
  const Gadget *gadget = &peeler->gadgets[lit_var(lit)];
  return gadget->chosen && lit != gadget->output;
}

static bool is_replaced(const Peeler *peeler, Lit lit, LitSpan factors) {
  const Gadget *gadget = &peeler->gadgets[lit_var(lit)];
  return gadget->chosen && (factors.size <= 2 || lit == gadget->output);
}

/* Each complement is 1 less the product: a subset says which of them give the product. */
static void add_substituted(Peeler *peeler, int64_t coef, LitSpan factors) {
  unsigned complements = 0;
  FOR_EACH (lit, factors)
    complements += is_replaced(peeler, *lit, factors) && is_complement(peeler, *lit);
  for (unsigned subset = 0; subset >> complements == 0; subset++) {
    unsigned rest = subset;
    peeler->factors.size = 0;
    FOR_EACH (lit, factors) {
      const Gadget *gadget = &peeler->gadgets[lit_var(*lit)];
      const bool replaced = is_replaced(peeler, *lit, factors);
      const bool complement = replaced && is_complement(peeler, *lit);
      if (!replaced)
        PUSH(peeler->ctx, peeler->factors, *lit);
      else if (!complement || rest & 1)
        APPEND(peeler->ctx, peeler->factors, gadget->factors, 2);
      rest >>= complement;
    }
    if (product_normalize(peeler->ctx, &peeler->factors))
      add_multiplied_out(peeler->ctx, peeler->table, __builtin_parity(subset) ? -coef : coef,
                         SPAN(peeler->factors));
    spend(peeler->ctx, 50 + 10 * (Work)factors.size);
  }
}

/* Restates c·y·x as c·y - c·y·~x, if that is how the gadget y seems to have come by it. */
static bool add_with_negated_partner(Peeler *peeler, int64_t coef, Lit lit, Lit partner) {
  const Gadget *gadget = &peeler->gadgets[lit_var(lit)];
  const Var other = lit_var(partner);
  if (!gadget->chosen || lit != gadget->output || peeler->gadgets[other].chosen ||
      (coef > 0 ? 1 : -1) != gadget->negated_sign || other == lit_var(gadget->factors[0]) ||
      other == lit_var(gadget->factors[1]))
    return false;
  add_substituted(peeler, coef, SPAN_OF(lit));
  add_substituted(peeler, -coef, SPAN_OF(lit, lit_not(partner)));
  return true;
}

static void substitute(Peeler *peeler) {
  poly_truncate(&peeler->terms, 0);
  table_drain(peeler->table, peeler->ctx, &peeler->terms);
  const Terms terms = poly_terms(&peeler->terms);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const Lit *lits = term.factors.data;
    if (!term.factors.size)
      table_add(peeler->table, term.coef, term.factors);
    else if (term.factors.size != 2 ||
             !(add_with_negated_partner(peeler, term.coef.word, lits[0], lits[1]) ||
               add_with_negated_partner(peeler, term.coef.word, lits[1], lits[0])))
      add_substituted(peeler, term.coef.word, term.factors);
  }
}

/* A long term would double with each complement in it, so it keeps those variables. That is
 * worth their clauses only if the long terms came from gadgets too. */
static void spare_complements(Peeler *peeler) {
  for (size_t i = 0, size = table_size(peeler->table); i < size; i++) {
    const Term term = table_term(peeler->table, i);
    if (term.factors.size <= 2 || int_is_zero(term.coef))
      continue;
    FOR_EACH (lit, term.factors) {
      Gadget *gadget = &peeler->gadgets[lit_var(*lit)];
      gadget->stays |= *lit != gadget->output;
      gadget->firm &= !gadget->stays || peeler->quadratic;
    }
  }
}

static bool peel(Peeler *peeler) {
  if (!read_slopes(peeler))
    return false;
  read_gadgets(peeler);
  spare_complements(peeler);
  if (!choose_gadgets(peeler))
    return false;
  substitute(peeler);
  return true;
}

static void record_gadget(Context *ctx, Reduction *reduction, const Gadget *gadget, Poly *gain) {
  const bool negated = lit_negated(gadget->output);
  const Lit *factors = gadget->factors;
  poly_truncate(gain, 0);
  poly_push(ctx, gain, SMALL(negated ? 1 : -1),
            SPAN_OF(MIN(factors[0], factors[1]), MAX(factors[0], factors[1])));
  if (negated)
    poly_push(ctx, gain, SMALL(-1), EMPTY_SPAN);
  reduction_record(reduction, lit_var(gadget->output), poly_terms(gain));
}

static void define_gadget(Problem *problem, const Gadget *gadget) {
  const Lit *factors = gadget->factors;
  problem_forbid(problem, SPAN_OF(gadget->output, lit_not(factors[0])));
  problem_forbid(problem, SPAN_OF(gadget->output, lit_not(factors[1])));
  problem_forbid(problem, SPAN_OF(lit_not(gadget->output), factors[0], factors[1]));
}

static void add_pair(Context *ctx, TermTable *table, Int128 coef, Lit a, Lit b) {
  add_multiplied_out(ctx, table, coef, SPAN_OF(MIN(a, b), MAX(a, b)));
}

/* Under the clauses each penalty is 0, so any multiple of it can be taken away. */
static Problem *with_definitions(const Peeler *peeler, const Reduction *reduction) {
  Context *ctx = peeler->ctx;
  TermTable *table = table_multiplied_out(ctx, poly_terms(&reduction->problem->objective));
  FOR_EACH (gadget, peeler->undone) {
    const Int128 weight = gadget->strength / 2;
    add_pair(ctx, table, -weight, gadget->factors[0], gadget->factors[1]);
    add_multiplied_out(ctx, table, -3 * weight, SPAN_OF(gadget->output));
    add_pair(ctx, table, 2 * weight, gadget->factors[0], gadget->output);
    add_pair(ctx, table, 2 * weight, gadget->factors[1], gadget->output);
  }
  Poly rest = {0};
  table_drain(table, ctx, &rest);
  Problem *problem = problem_with_objective(reduction->ctx, reduction->problem, poly_terms(&rest));
  FOR_EACH (gadget, peeler->undone)
    define_gadget(problem, gadget);
  return problem;
}

static void commit(Peeler *peeler, Reduction *reduction) {
  Context *ctx = peeler->ctx;
  poly_truncate(&peeler->terms, 0);
  table_drain(peeler->table, ctx, &peeler->terms);
  Problem *problem =
      problem_with_objective(reduction->ctx, reduction->problem, poly_terms(&peeler->terms));
  Poly gain = {0};
  FOR_EACH (gadget, peeler->undone) {
    if (gadget->stays)
      define_gadget(problem, gadget);
    else
      record_gadget(ctx, reduction, gadget, &gain);
  }
  reduction_replace(reduction, problem);
  ctx->statistics->gadgets_undone += (int64_t)peeler->undone.size;
}

/* A glance that spares most objectives the table. If all products are pairs that cost something,
 * they are better read as conflicts. */
static bool may_have_gadgets(Context *ctx, Terms objective, Var variables) {
  Slope *slopes = NEW_ARRAY(ctx, Slope, variables);
  bool words = true;
  bool conflicts = true;
  for (size_t i = 0; words && i < objective.size; i++) {
    const Term term = term_at(objective, i);
    words &= !term.factors.size || int_is_small(term.coef);
    conflicts &=
        term.factors.size < 2 || (term.factors.size == 2 && term.coef.word > 0 &&
                                  !lit_negated(term.factors.data[0] ^ term.factors.data[1]));
    for (size_t j = 0; words && term.factors.size == 2 && j < 2; j++)
      note_partner(&slopes[lit_var(term.factors.data[j])], (Partner){NO_VAR, term.coef.word});
  }
  spend(ctx, 15 * (Work)objective.size);
  bool found = false;
  for (const Slope *slope = slopes; slope < slopes + variables; slope++) {
    const Int128 lighter = magnitude(slope->heaviest[1].coef);
    found |= lighter && slope->pair_rises - slope->pair_falls <=
                            magnitude(slope->heaviest[0].coef) + 2 * lighter;
  }
  release(slopes);
  return found && words && !conflicts;
}

Problem *undo_gadgets(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  const Terms objective = poly_terms(&problem->objective);
  if (!reduction->ctx->options->gadgets || reduction->keep_solutions ||
      !may_have_gadgets(reduction->ctx, objective, problem->variables))
    return NULL;
  Context *ctx = context_child(reduction->ctx);
  Peeler peeler = {.ctx = ctx,
                   .variables = problem->variables,
                   .quadratic = terms_degree(objective) == 2,
                   .weakest = INT64_MAX,
                   .constrained = constrained_variables(ctx, problem),
                   .table = table_multiplied_out(ctx, objective),
                   .slopes = NEW_ARRAY(ctx, Slope, problem->variables),
                   .gadgets = NEW_ARRAY(ctx, Gadget, problem->variables)};
  const size_t worthy = peeler.quadratic ? problem->variables / WORTHY_FRACTION : 0;
  for (unsigned round = 0; round < MOST_ROUNDS && peel(&peeler); round++)
    continue;
  Problem *defined = peeler.undone.size > worthy ? with_definitions(&peeler, reduction) : NULL;
  if (defined)
    commit(&peeler, reduction);
  context_free(ctx);
  return defined;
}
