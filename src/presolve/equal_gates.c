/* Congruence closure: two gates of one kind with equivalent inputs have equivalent outputs. Probing
 * cannot see that, since nothing follows from a conjunction that is false. The gates are
 * conjunctions and choices, and a parity is a choice between a literal and its negation. A merge
 * sends the gates that it feeds round again, so two copies of a circuit become one in near-linear
 * time. */
#include "base/options.h"
#include "base/random.h"
#include "graph/components.h"
#include "model/simplify.h"
#include "presolve/linear.h"

enum { MOST_INPUTS = 16 };

/* A map from three numbers to one */

typedef struct Entry {
  uint32_t key[3];
  uint32_t value; /* Plus one, so that 0 is an empty entry. */
} Entry;

typedef struct Map {
  Context *ctx;
  Entry *entries;
  size_t mask;
  size_t size;
} Map;

static Entry *entry_of(const Map *map, uint32_t a, uint32_t b, uint32_t c) {
  size_t slot = mix64(((uint64_t)a << 32 | b) + c * UINT64_C(0x9e3779b97f4a7c15));
  for (spend(map->ctx, 40);; slot++) {
    Entry *entry = &map->entries[slot & map->mask];
    if (!entry->value || (entry->key[0] == a && entry->key[1] == b && entry->key[2] == c))
      return entry;
  }
}

static Map map_new(Context *ctx, size_t expected) {
  size_t slots = 4;
  while (slots < 3 * expected / 2 + 2)
    slots *= 2;
  return (Map){ctx, NEW_ARRAY(ctx, Entry, slots), slots - 1, 0};
}

/* The key's value, which becomes `value` if it had none. */
static uint32_t intern(Map *map, uint32_t a, uint32_t b, uint32_t c, uint32_t value) {
  if (map->size > map->mask / 4 * 3) {
    const Map old = *map;
    *map = (Map){old.ctx, NEW_ARRAY(old.ctx, Entry, 2 * old.mask + 2), 2 * old.mask + 1, old.size};
    for (const Entry *entry = old.entries; entry <= old.entries + old.mask; entry++)
      if (entry->value)
        *entry_of(map, entry->key[0], entry->key[1], entry->key[2]) = *entry;
    release(old.entries);
  }
  Entry *entry = entry_of(map, a, b, c);
  if (!entry->value) {
    *entry = (Entry){{a, b, c}, value + 1};
    map->size++;
  }
  return entry->value - 1;
}

/* Finding the gates */

typedef struct Gate {
  Lit output;
  bool is_choice; /* Its inputs are the condition, and the output if that is true and if not. */
} Gate;

typedef struct Closure {
  Context *ctx;
  VECTOR(Gate) gates;
  LitLists inputs; /* By gate. */
  Lits lits;
  Map terms;       /* Those of F with two or three literals. */
  uint32_t *pairs; /* By literal: how many terms of two it is in. */
  Map branches;    /* From a variable and a condition to the literal that it then equals. */
  Map outputs;     /* From the inputs of a gate. */
  UnionFind equal; /* Of literals. */
  Indices *fed;    /* By variable, if it stands for its class: the gates that the class feeds. */
  Indices queue;
  int64_t merges;
  bool refuted;
} Closure;

static void add_gate(Closure *closure, Gate gate, LitSpan inputs) {
  PUSH(closure->ctx, closure->gates, gate);
  lists_push(closure->ctx, &closure->inputs, inputs);
}

/* The term is the gate's inputs and its negated output, if the output implies each input. */
static void try_conjunction(Closure *closure, LitSpan term, Lit output) {
  closure->lits.size = 0;
  FOR_EACH (input, term) {
    if (*input == lit_not(output))
      continue;
    const Lit other = lit_not(*input);
    if (!entry_of(&closure->terms, MIN(output, other), MAX(output, other), NO_LIT)->value)
      return;
    PUSH(closure->ctx, closure->lits, *input);
  }
  add_gate(closure, (Gate){output, false}, SPAN(closure->lits));
}

/* Under the condition, the two literals are equal. */
static void note_branch(Closure *closure, Lit condition, Lit output, Lit input) {
  input ^= lit_negated(output);
  output ^= lit_negated(output);
  intern(&closure->branches, output, condition, 0, input);
  const uint32_t otherwise = entry_of(&closure->branches, output, lit_not(condition), 0)->value;
  if (otherwise)
    add_gate(closure, (Gate){output, true}, SPAN_OF(condition, input, otherwise - 1));
}

/* The terms c a b and c ~a ~b say that under c, a is the negation of b. */
static void try_branch(Closure *closure, const Lit *term, size_t place) {
  const Lit a = term[(place + 1) % 3];
  const Lit b = term[(place + 2) % 3];
  if (lit_negated(a) || !entry_of(&closure->terms, term[0] ^ (place != 0), term[1] ^ (place != 1),
                                  term[2] ^ (place != 2))
                             ->value)
    return;
  note_branch(closure, term[place], a, lit_not(b));
  note_branch(closure, term[place], b, lit_not(a));
}

static void find_gates(Closure *closure, const LitLists *terms) {
  for (size_t i = 0; i < lists_size(terms); i++) {
    const LitSpan term = lists_at(terms, i);
    if (term.size == 2 || term.size == 3)
      intern(&closure->terms, term.data[0], term.data[1], term.size == 3 ? term.data[2] : NO_LIT,
             0);
    for (size_t k = 0; term.size == 2 && k < 2; k++)
      closure->pairs[term.data[k]]++;
  }
  for (size_t i = 0; i < lists_size(terms); i++) {
    const LitSpan term = lists_at(terms, i);
    for (size_t k = 0; term.size > 2 && term.size <= MOST_INPUTS + 1 && k < term.size; k++) {
      if (closure->pairs[lit_not(term.data[k])] >= term.size - 1)
        try_conjunction(closure, term, lit_not(term.data[k]));
      if (term.size == 3)
        try_branch(closure, term.data, k);
    }
    spend(closure->ctx, 4 * (Work)term.size);
  }
}

/* Merging */

static void merge(Closure *closure, Lit first, Lit second) {
  first = union_find_root(&closure->equal, first);
  second = union_find_root(&closure->equal, second);
  closure->refuted |= first == lit_not(second);
  if (lit_var(first) == lit_var(second))
    return;
  union_find_join(&closure->equal, first, second);
  union_find_join(&closure->equal, lit_not(first), lit_not(second));
  closure->merges++;
  if (union_find_root(&closure->equal, first) != first)
    SWAP(first, second);
  const Indices moved = closure->fed[lit_var(second)];
  APPEND(closure->ctx, closure->queue, moved.data, moved.size);
  APPEND(closure->ctx, closure->fed[lit_var(first)], moved.data, moved.size);
  RELEASE(closure->fed[lit_var(second)]);
}

static void enter_choice(Closure *closure, Lit output, const Lit *inputs) {
  const bool swapped = lit_negated(inputs[0]);
  const Lit then = inputs[1 + swapped];
  const Lit otherwise = inputs[2 - swapped];
  const Lit sign = lit_negated(then);
  merge(closure, output,
        then == otherwise ? then
                          : sign ^ intern(&closure->outputs, inputs[0] ^ swapped, then ^ sign,
                                          otherwise ^ sign, output ^ sign));
}

/* The inputs but the last are folded into one number, which is past all the literals. */
static void enter_conjunction(Closure *closure, Lit output, Lits *inputs) {
  if (!product_normalize(closure->ctx, inputs))
    return;
  uint32_t start = inputs->data[0];
  for (size_t i = 1; i + 1 < inputs->size; i++)
    start = intern(&closure->outputs, start, inputs->data[i], LIT_TRUE,
                   2 * MAX_VARIABLES + (uint32_t)closure->outputs.size);
  merge(closure, output,
        inputs->size == 1 ? start
                          : intern(&closure->outputs, start, LAST(*inputs), NO_LIT, output));
}

static void close_gates(Closure *closure, Var variables) {
  enum { MOST_VISITS = 16 }; /* On average, for a gate. */
  Context *ctx = closure->ctx;
  closure->outputs = map_new(ctx, closure->gates.size);
  closure->equal = union_find_new(ctx, 2 * variables);
  closure->fed = NEW_ARRAY(ctx, Indices, variables);
  for (uint32_t index = 0; index < closure->gates.size; index++) {
    const LitSpan inputs = lists_at(&closure->inputs, index);
    FOR_EACH (input, inputs) {
      PUSH(ctx, closure->fed[lit_var(*input)], index);
    }
    PUSH(ctx, closure->queue, index);
  }
  for (size_t next = 0;
       next < closure->queue.size && closure->queue.size <= MOST_VISITS * closure->gates.size;
       next++) {
    const Gate gate = closure->gates.data[closure->queue.data[next]];
    const LitSpan inputs = lists_at(&closure->inputs, closure->queue.data[next]);
    closure->lits.size = 0;
    FOR_EACH (input, inputs) {
      PUSH(ctx, closure->lits, union_find_root(&closure->equal, *input));
    }
    spend(ctx, 40 * (Work)inputs.size);
    if (gate.is_choice)
      enter_choice(closure, gate.output, closure->lits.data);
    else
      enter_conjunction(closure, gate.output, &closure->lits);
  }
}

static bool has_long_term(const LitLists *terms) {
  return terms->lits.size > 2 * lists_size(terms);
}

bool reduce_by_gates(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  if (!reduction->ctx->options->equal_gates || !has_long_term(&problem->forbidden))
    return false;
  Context *ctx = context_child(reduction->ctx);
  Closure closure = {.ctx = ctx,
                     .terms = map_new(ctx, lists_size(&problem->forbidden)),
                     .pairs = NEW_ARRAY(ctx, uint32_t, 2 * (size_t)problem->variables),
                     .branches = map_new(ctx, 0)};
  find_gates(&closure, &problem->forbidden);
  release(closure.terms.entries);
  if (closure.gates.size)
    close_gates(&closure, problem->variables);
  if (closure.refuted) {
    reduction_refute(reduction);
  } else if (closure.merges) {
    Lit *image = NEW_ARRAY(ctx, Lit, problem->variables);
    for (Var var = 0; var < problem->variables; var++)
      image[var] = union_find_root(&closure.equal, make_lit(var, false));
    reduction_substitute(reduction, image);
    ctx->statistics->equal_gates += closure.merges;
  }
  context_free(ctx);
  return closure.refuted || closure.merges;
}
