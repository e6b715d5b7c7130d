#include "method/search/overlaps.h"

enum { SHORTEST_ROW = 4, WIDE = 4, AFFORDABLE_PIVOTS = 50 };

typedef struct Packing {
  Lits members;    /* The fractional ones, at the point at hand. */
  double total;    /* Of their values. */
  double common;   /* The part of that which is in the row at hand too, */
  uint32_t shared; /* and of how many it is made. */
} Packing;

struct Packings {
  const Relaxation *relaxation;
  Indices *rows_of; /* By literal. */
  Packing *rows;    /* By number in the pool. */
  int8_t *polarities;
  bool *marks; /* By literal. */
  Indices touched;
  Indices partners;
};

Packings *packings_new(const Relaxation *relaxation) {
  Context *ctx = context_child(relaxation->ctx);
  const RowPool *pool = &relaxation->pool;
  const size_t literals = 2 * (size_t)relaxation->linear->variables;
  Packings *packings = NEW(ctx, Packings);
  *packings = (Packings){.relaxation = relaxation,
                         .rows_of = NEW_ARRAY(ctx, Indices, literals),
                         .rows = NEW_ARRAY(ctx, Packing, pool->rows.size),
                         .polarities = NEW_ARRAY(ctx, int8_t, pool->rows.size),
                         .marks = NEW_ARRAY(ctx, bool, literals)};
  bool overlapping = false;
  size_t count = 0;
  FOR_EACH (number, pool->live) {
    const int polarity = packing_polarity(&pool->rows.data[*number]);
    const Inequality row = rows_at(pool, *number);
    if (polarity < 0 || row.size < SHORTEST_ROW)
      continue;
    count++;
    packings->polarities[*number] = (int8_t)polarity;
    FOR_EACH (summand, row) {
      Indices *rows = &packings->rows_of[summand->lit ^ (Lit)polarity];
      overlapping |= rows->size > 0;
      PUSH(ctx, *rows, *number);
    }
    spend(ctx, 40 * (Work)row.size);
  }
  if (overlapping && count * WIDE <= relaxation->simplex->columns.size)
    return packings;
  context_free(ctx);
  return NULL;
}

/* Returns the work that pairing its rows will take. */
static Work enrol(Packings *packings, Lit lit) {
  Context *ctx = packings->relaxation->ctx;
  FOR_EACH (number, packings->rows_of[lit]) {
    Packing *row = &packings->rows[*number];
    if (!row->members.size)
      PUSH(ctx, packings->touched, *number);
    PUSH(ctx, row->members, lit);
    row->total += packings->relaxation->simplex->point[lit];
  }
  const Work count = (Work)packings->rows_of[lit].size;
  spend(ctx, 5 + 10 * count);
  return 3 * count * count;
}

/* Appends the row's overlaps with later ones. */
static void pair_row(Packings *packings, uint32_t number, Overlaps *overlaps) {
  Context *ctx = packings->relaxation->ctx;
  const Packing *row = &packings->rows[number];
  packings->partners.size = 0;
  FOR_EACH (member, row->members) {
    FOR_EACH (other, packings->rows_of[*member]) {
      if (*other <= number)
        continue;
      if (!packings->rows[*other].shared++)
        PUSH(ctx, packings->partners, *other);
      packings->rows[*other].common += packings->relaxation->simplex->point[*member];
    }
  }
  FOR_EACH (other, packings->partners) {
    Packing *partner = &packings->rows[*other];
    const double rest = (row->total + partner->total) / 2 - partner->common;
    if (partner->shared > 1 && rest > 0.01)
      PUSH(ctx, *overlaps, (Overlap){{number, *other}, {partner->common, rest}});
    partner->common = partner->shared = 0;
  }
}

void packings_overlaps(Packings *packings, const Indices *fractional, Overlaps *overlaps) {
  const Simplex *simplex = packings->relaxation->simplex;
  Work work = 0;
  FOR_EACH (var, *fractional) {
    work += enrol(packings, make_lit(*var, false)) + enrol(packings, make_lit(*var, true));
  }
  if (work < AFFORDABLE_PIVOTS * program_pivot_cost(simplex->program)) {
    FOR_EACH (number, packings->touched) {
      pair_row(packings, *number, overlaps);
    }
    spend(simplex->ctx, work);
  }
  while (packings->touched.size) {
    Packing *row = &packings->rows[POP(packings->touched)];
    row->total = 0;
    row->members.size = 0;
  }
}

void packings_side(Packings *packings, const Overlap *overlap, Side side, Lits *lits) {
  const Relaxation *relaxation = packings->relaxation;
  const int8_t *values = engine_values(relaxation->engine);
  const Inequality first = rows_at(&relaxation->pool, overlap->rows[0]);
  const Inequality second = rows_at(&relaxation->pool, overlap->rows[1]);
  const Lit first_polarity = (Lit)packings->polarities[overlap->rows[0]];
  const Lit second_polarity = (Lit)packings->polarities[overlap->rows[1]];
  FOR_EACH (summand, first) {
    packings->marks[summand->lit ^ first_polarity] = true;
  }
  FOR_EACH (summand, second) {
    const Lit lit = summand->lit ^ second_polarity;
    if (values[lit] == IS_OPEN && packings->marks[lit] == (side == APART))
      PUSH(relaxation->ctx, *lits, lit_not(lit));
    packings->marks[lit] = false;
  }
  FOR_EACH (summand, first) {
    const Lit lit = summand->lit ^ first_polarity;
    if (values[lit] == IS_OPEN && packings->marks[lit] && side == TOGETHER)
      PUSH(relaxation->ctx, *lits, lit_not(lit));
    packings->marks[lit] = false;
  }
  spend(relaxation->ctx, 6 * (Work)first.size + 5 * (Work)second.size);
}
