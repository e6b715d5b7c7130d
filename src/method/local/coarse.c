#include "method/local/coarse.h"

enum { MOST_POINTS = 32 };

Partition find_clusters(Context *ctx, const Landscape *fine, const uint32_t *differences,
                        Var most) {
  Context *scratch = context_child(ctx);
  Edges *bonds =
      NEW_ARRAY(scratch, Edges, MOST_POINTS + 1); /* By the first point that breaks them. */
  for (Var var = 0; var < fine->variables; var++) {
    for (size_t i = fine->first_neighbour[var]; i < fine->first_neighbour[var + 1]; i++) {
      const Var other = fine->neighbours[i].var;
      const uint32_t apart = differences[var] ^ differences[other];
      if (other < var)
        PUSH(scratch, bonds[apart ? __builtin_ctz(apart) : MOST_POINTS], (Edge){var, other});
    }
  }
  UnionFind sets = union_find_new(scratch, fine->variables);
  Var count = fine->variables;
  for (unsigned points = MOST_POINTS; points == MOST_POINTS || (points > 1 && count > most);
       points--) {
    FOR_EACH (bond, bonds[points])
      count -= union_find_join(&sets, bond->from, bond->to);
  }
  spend(ctx, 10 * (Work)(fine->variables + fine->first_neighbour[fine->variables]));
  const Partition clusters = union_find_partition(ctx, &sets);
  context_free(scratch);
  return clusters;
}

Landscape *coarse_landscape(Context *ctx, const Landscape *fine, const Partition *clusters) {
  TermTable *table = table_new(ctx);
  for (Var var = 0; var < fine->variables; var++) {
    const Lit own = make_lit(clusters->part_of[var], false);
    int64_t change = landscape_change(fine, var);
    for (size_t i = fine->first_neighbour[var]; i < fine->first_neighbour[var + 1]; i++) {
      const Neighbour neighbour = fine->neighbours[i];
      const Lit other = make_lit(clusters->part_of[neighbour.var], false);
      const int32_t both =
          fine->directions[var] * fine->directions[neighbour.var] * neighbour.weight;
      if (own < other)
        table_add(table, SMALL(both), SPAN_OF(own, other));
      else if (own == other && var < neighbour.var)
        change += both;
    }
    table_add(table, SMALL(change), SPAN_OF(own));
    spend(ctx, 30 + 10 * (Work)(fine->first_neighbour[var + 1] - fine->first_neighbour[var]));
  }
  Poly terms = {0};
  table_drain(table, ctx, &terms);
  table_free(table);
  return landscape_new(ctx, poly_terms(&terms), clusters->parts);
}

void follow_coarse(Landscape *fine, const Partition *clusters, const Landscape *coarse) {
  for (Var var = 0; var < fine->variables; var++)
    if (coarse->values[clusters->part_of[var]])
      landscape_flip(fine, var);
  spend(fine->ctx, 2 * (Work)fine->variables);
}
