#include "model/forcing.h"

#include "base/sort.h"
#include "graph/graph.h"
#include "model/image.h"

/* A term of F, or of a constraint. */
typedef struct Product {
  uint32_t open;  /* Factors not yet known to be true. */
  uint32_t owner; /* The constraint, or NO_VERTEX in F. */
  bool settled;   /* Its value is known, and counted in the owner's slacks. */
  bool forbidden;
} Product;

typedef struct Weighed {
  Int weight;
  uint32_t product;
} Weighed;

DEFINE_SORT(sort_heaviest_first, Weighed, int_compare(a.weight, b.weight) > 0)

/* One inequality of a constraint. */
typedef struct Side {
  bool active;
  Int slack;
  uint32_t next; /* The heavier terms have been dealt with. */
} Side;

typedef struct Bounded {
  Side sides[2];  /* For AT_LEAST and AT_MOST. */
  Weighed *terms; /* Heaviest first; made when first needed. */
} Bounded;

typedef struct Forcing {
  Context *ctx;
  const Problem *problem;
  Lit *image;
  uint32_t offset; /* The products of F come first, then those of the left sides. */
  Product *products;
  Bounded *constraints;
  Weighed *weighed;
  Graph occurrences; /* From literals to products. */
  Lits trail;
} Forcing;

static LitSpan factors_of(const Forcing *forcing, uint32_t product) {
  const Problem *problem = forcing->problem;
  return product < forcing->offset
             ? lists_at(&problem->forbidden, product)
             : lists_at(&problem->left_sides.products, product - forcing->offset);
}

static Int coefficient_of(const Forcing *forcing, uint32_t product) {
  return forcing->problem->left_sides.coefs.data[product - forcing->offset];
}

/* A literal that is false already stays so: what forced it both ways is then violated, and the
 * next rewriting finds that. */
static void assign(Forcing *forcing, Lit lit) {
  if (lit_is_constant(forcing->image[lit_var(lit)]))
    return;
  forcing->image[lit_var(lit)] = LIT_TRUE ^ lit_negated(lit);
  PUSH(forcing->ctx, forcing->trail, lit);
}

static void falsify_last_factor(Forcing *forcing, uint32_t product) {
  const LitSpan factors = factors_of(forcing, product);
  FOR_EACH (factor, factors)
    if (lit_image(forcing->image, *factor) != LIT_TRUE)
      assign(forcing, lit_not(*factor));
}

static void force_product(Forcing *forcing, uint32_t index, bool value) {
  Product *product = &forcing->products[index];
  if (value) {
    const LitSpan factors = factors_of(forcing, index);
    FOR_EACH (factor, factors)
      assign(forcing, *factor);
    return;
  }
  product->forbidden = true;
  if (product->open == 1)
    falsify_last_factor(forcing, index);
}

static void weigh_terms(Forcing *forcing, const Constraint *constraint, Bounded *bounded) {
  bounded->terms = forcing->weighed + constraint->first;
  for (uint32_t i = 0; i < constraint->size; i++) {
    Weighed *term = &bounded->terms[i];
    term->product = forcing->offset + constraint->first + i;
    int_abs(forcing->ctx, &term->weight, coefficient_of(forcing, term->product));
  }
  sort_heaviest_first(forcing->ctx, bounded->terms, constraint->size);
}

/* Charges a product's value to the side that it works against, and forces what follows. */
static void settle(Forcing *forcing, uint32_t index, bool value) {
  Product *product = &forcing->products[index];
  product->settled = true;
  if (product->owner == NO_VERTEX)
    return;
  const Int coef = coefficient_of(forcing, index);
  const Relation harmed = (int_sign(coef) > 0) == value ? AT_MOST : AT_LEAST;
  const Constraint *constraint = &forcing->problem->constraints.data[product->owner];
  Bounded *bounded = &forcing->constraints[product->owner];
  Side *side = &bounded->sides[harmed];
  if (!side->active)
    return;
  if (int_sign(coef) > 0)
    int_sub(forcing->ctx, &side->slack, side->slack, coef);
  else
    int_add(forcing->ctx, &side->slack, side->slack, coef);
  if (!bounded->terms)
    weigh_terms(forcing, constraint, bounded);
  for (; side->next < constraint->size; side->next++) {
    const Weighed term = bounded->terms[side->next];
    if (int_compare(term.weight, side->slack) <= 0)
      break;
    const bool positive = int_sign(coefficient_of(forcing, term.product)) > 0;
    if (!forcing->products[term.product].settled)
      force_product(forcing, term.product, positive == (harmed == AT_LEAST));
  }
}

static void propagate(Forcing *forcing, Lit lit) {
  const VertexSpan killed = graph_neighbours(&forcing->occurrences, lit_not(lit));
  FOR_EACH (index, killed)
    if (!forcing->products[*index].settled)
      settle(forcing, *index, false);
  const VertexSpan shortened = graph_neighbours(&forcing->occurrences, lit);
  FOR_EACH (index, shortened) {
    Product *product = &forcing->products[*index];
    if (product->settled)
      continue;
    product->open--;
    if (!product->open)
      settle(forcing, *index, true);
    else if (product->open == 1 && product->forbidden)
      falsify_last_factor(forcing, *index);
  }
  spend(forcing->ctx, 20 * (Work)(1 + killed.size + shortened.size));
}

static void open_constraint(Forcing *forcing, uint32_t index) {
  const Constraint *constraint = &forcing->problem->constraints.data[index];
  for (uint32_t i = 0; i < constraint->size; i++)
    forcing->products[forcing->offset + constraint->first + i].owner = index;
  if (constraint->defines != NO_VAR || constraint->relation == NOT_EQUAL)
    return;
  Context *ctx = forcing->ctx;
  Side *above = &forcing->constraints[index].sides[AT_LEAST];
  Side *below = &forcing->constraints[index].sides[AT_MOST];
  above->active = constraint->relation != AT_MOST;
  below->active = constraint->relation != AT_LEAST;
  terms_range(ctx, &below->slack, &above->slack, constraint_terms(forcing->problem, constraint));
  int_sub(ctx, &above->slack, above->slack, constraint->bound);
  int_sub(ctx, &below->slack, constraint->bound, below->slack);
}

static void open_products(Forcing *forcing, uint32_t count) {
  Context *ctx = forcing->ctx;
  Edges arcs = {0};
  for (uint32_t i = 0; i < count; i++) {
    const LitSpan factors = factors_of(forcing, i);
    forcing->products[i] = (Product){(uint32_t)factors.size, NO_VERTEX, false, i < forcing->offset};
    FOR_EACH (factor, factors)
      PUSH(ctx, arcs, (Edge){*factor, i});
    spend(ctx, 5 * (Work)(1 + factors.size));
  }
  forcing->occurrences =
      digraph_from_arcs(ctx, 2 * forcing->problem->variables, arcs.data, arcs.size);
  RELEASE(arcs);
}

void force_literals(Context *parent, const Problem *problem, Lit *image) {
  Context *ctx = context_child(parent);
  const size_t terms = problem->left_sides.coefs.size;
  const size_t count = lists_size(&problem->forbidden) + terms;
  if (count >= NO_VERTEX)
    fail(ctx, STATUS_TOO_LARGE, "the problem has too many terms");
  Forcing forcing = {.ctx = ctx,
                     .problem = problem,
                     .offset = (uint32_t)(count - terms),
                     .products = NEW_ARRAY(ctx, Product, count),
                     .constraints = NEW_ARRAY(ctx, Bounded, problem->constraints.size),
                     .weighed = NEW_ARRAY(ctx, Weighed, terms)};
  forcing.image = image;
  open_products(&forcing, (uint32_t)count);
  for (uint32_t i = 0; i < problem->constraints.size; i++)
    open_constraint(&forcing, i);
  for (uint32_t i = 0; i < forcing.offset; i++)
    force_product(&forcing, i, false);
  for (size_t i = 0; i < forcing.trail.size; i++)
    propagate(&forcing, forcing.trail.data[i]);
  context_free(ctx);
}
