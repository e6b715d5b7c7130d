#include "method/search/lp/rows.h"

#include <math.h>

#include "base/options.h"

double inequality_length(Inequality inequality) {
  double squares = 0;
  FOR_EACH (summand, inequality) {
    squares += (double)summand->coef * summand->coef;
  }
  return sqrt(squares);
}

/* A row that has lost all its terms may still be in the program, and have a multiplier. */
static void justify_empty_row(ProofLog *proof, int64_t degree) {
  proof_claim(proof, SMALL(degree));
  proof_imply(proof, proof_recipe(proof), SMALL(1), EMPTY_SPAN);
  proof_keep_for_good(proof, proof_claimed(proof));
}

static void move_pins(RowPool *pool, uint32_t row, Inequality inequality) {
  const PoolRow *header = &pool->rows.data[row];
  for (int reversed = 0; reversed <= header->equal; reversed++) {
    if (inequality.size)
      proof_pin(pool->proof, inequality_key(inequality, reversed));
    else
      justify_empty_row(pool->proof, inequality.degree);
    if (header->largest)
      proof_unpin(pool->proof, inequality_key(rows_at(pool, row), reversed));
  }
}

void rows_rewrite(RowPool *pool, uint32_t row, Inequality inequality) {
  PoolRow *header = &pool->rows.data[row];
  if (pool->proof)
    move_pins(pool, row, inequality);
  pool->garbage += header->size - inequality.size;
  header->degree = inequality.degree;
  header->norm = inequality_norm(inequality) + llabs(inequality.degree);
  header->size = (uint32_t)inequality.size;
  header->length = (float)inequality_length(inequality);
  header->largest = 0;
  header->keeper = inequality.size ? inequality.data[0].lit : 0;
  for (size_t i = 0; i < inequality.size; i++) {
    pool->summands.data[header->first + i] = inequality.data[i];
    header->largest = MAX(header->largest, inequality.data[i].coef);
  }
  spend(pool->ctx, 60 + 10 * (Work)inequality.size);
}

uint32_t rows_add(RowPool *pool, Inequality inequality, bool equal, bool cut) {
  const uint32_t row = (uint32_t)pool->rows.size;
  const size_t first = pool->summands.size;
  PUSH(pool->ctx, pool->rows,
       (PoolRow){.first = first, .size = (uint32_t)inequality.size, .equal = equal, .cut = cut});
  PUSH(pool->ctx, pool->live, row);
  RESIZE(pool->ctx, pool->summands, first + inequality.size);
  rows_rewrite(pool, row, inequality);
  return row;
}

static ProofId justify_fine_row(ProofLog *proof, const FineRow *fine, ProofKey source,
                                Int divisor) {
  ProofRecipe *recipe = proof_recipe(proof);
  recipe_add(recipe, proof_need(proof, source), SMALL(1));
  proof_claim(proof, SMALL(fine->degree));
  for (size_t i = 0; i < fine->size; i++)
    proof_term(proof, SMALL(fine->coefs[i]), fine->lits[i]);
  const ProofId step = proof_imply(proof, recipe, divisor, EMPTY_SPAN);
  proof_keep_for_good(proof, proof_claimed(proof));
  return step;
}

/* Coefficients that are too large even so are divided, rounding up. */
static const FineRow *fine_row(RowPool *pool, AddendSpan addends, Int degree, Inequality narrow) {
  enum { FINE_BITS = 60 };
  Context *ctx = pool->ctx;
  Int total = {0};
  FOR_EACH (addend, addends) {
    int_add(ctx, &total, total, addend->coef);
  }
  Int divisor = SMALL(1);
  int_shift_left(ctx, &divisor, divisor, MAX(int_bits(total), FINE_BITS) - FINE_BITS);
  int64_t *coefs = NEW_ARRAY(ctx, int64_t, addends.size);
  Lit *lits = NEW_ARRAY(ctx, Lit, addends.size);
  Int quotient = {0};
  int64_t norm = 0;
  for (size_t i = 0; i < addends.size; i++) {
    int_div_ceil(ctx, &quotient, addends.data[i].coef, divisor);
    norm += coefs[i] = quotient.word;
    lits[i] = addends.data[i].lit;
  }
  int_div_ceil(ctx, &quotient, degree, divisor);
  const int64_t least = int_sign(quotient) < 0                   ? 0
                        : int_compare(quotient, SMALL(norm)) > 0 ? norm + 1
                                                                 : quotient.word;
  const double unit = exp2(round(log2((double)norm / (double)inequality_norm(narrow))));
  FineRow *fine = NEW(ctx, FineRow);
  *fine = (FineRow){coefs, lits, addends.size, least, NO_ID, unit};
  if (pool->proof)
    fine->step = justify_fine_row(pool->proof, fine, addends_key(addends, degree), divisor);
  int_clear(&total);
  int_clear(&divisor);
  int_clear(&quotient);
  return fine;
}

static void add_model_row(void *pool, Inequality inequality, bool equal) {
  rows_add(pool, inequality, equal, false);
}

static void refine_next(RowPool *pool, uint32_t *row, AddendSpan addends, Int degree) {
  pool->rows.data[*row].fine = fine_row(pool, addends, degree, rows_at(pool, *row));
  ++*row;
}

/* The model's rows are visited first and in order, and a wide equation as two. */
void rows_add_model(RowPool *pool, const Linear *linear) {
  uint32_t next = (uint32_t)pool->rows.size;
  visit_narrowed(pool->ctx, linear, true, add_model_row, pool);
  Addends negated = {0};
  Int degree = {0};
  for (size_t i = 0; i < linear->rows.size && pool->ctx->options->fine_rows; i++) {
    const Row *row = &linear->rows.data[i];
    const AddendSpan addends = row_addends(linear, row);
    if (addends_are_narrow(addends)) {
      next++;
      continue;
    }
    refine_next(pool, &next, addends, row->degree);
    if (row->equal) {
      addends_at_most(pool->ctx, addends, row->degree, &negated, &degree);
      refine_next(pool, &next, ADDENDS(negated), degree);
    }
  }
  RELEASE(negated);
}

void rows_purge(RowPool *pool) {
  enum { OLDEST_CUT = 300 };
  const bool pack = pool->garbage > pool->summands.size / 4;
  size_t kept = 0;
  size_t end = 0;
  FOR_EACH (row, pool->live) {
    PoolRow *header = &pool->rows.data[*row];
    if (header->cut && !header->active && header->age > OLDEST_CUT)
      rows_rewrite(pool, *row, (Inequality){0});
    if (!header->size)
      continue;
    pool->live.data[kept++] = *row;
    if (pack) {
      memmove(pool->summands.data + end, pool->summands.data + header->first,
              header->size * sizeof(Summand));
      header->first = end;
      end += header->size;
    }
  }
  pool->live.size = kept;
  if (pack) {
    pool->summands.size = end;
    pool->garbage = 0;
  }
  spend(pool->ctx, 6 * (Work)kept);
}
