#include "method/assignment/hungarian.h"

enum { NOBODY = HUNGARIAN_LIMIT };

/* No entry is below the sum of the prices of its row and column, and matched ones equal it. */
typedef struct Matching {
  const int64_t *matrix;
  size_t size;
  int64_t row_prices[HUNGARIAN_LIMIT];
  int64_t column_prices[HUNGARIAN_LIMIT];
  uint8_t row_of[HUNGARIAN_LIMIT];
  uint8_t *column_of;
  size_t scans;
} Matching;

static void match_greedily(Matching *matching) {
  const size_t size = matching->size;
  for (size_t column = 0; column < size; column++) {
    matching->row_of[column] = NOBODY;
    matching->column_prices[column] = INT64_MAX;
  }
  for (size_t row = 0; row < size; row++) {
    const int64_t *entries = matching->matrix + row * size;
    int64_t least = INT64_MAX;
    for (size_t column = 0; column < size; column++)
      least = MIN(least, entries[column]);
    matching->row_prices[row] = least;
    for (size_t column = 0; column < size; column++)
      matching->column_prices[column] =
          MIN(matching->column_prices[column], entries[column] - least);
  }
  for (size_t row = 0; row < size; row++) {
    const int64_t *entries = matching->matrix + row * size;
    matching->column_of[row] = NOBODY;
    for (size_t column = 0; column < size && matching->column_of[row] == NOBODY; column++) {
      if (entries[column] == matching->row_prices[row] + matching->column_prices[column] &&
          matching->row_of[column] == NOBODY) {
        matching->column_of[row] = (uint8_t)column;
        matching->row_of[column] = (uint8_t)row;
      }
    }
  }
}

/* Dijkstra's search from an unmatched row to the nearest unmatched column. */
static void augment(Matching *matching, size_t start) {
  const size_t size = matching->size;
  int64_t distances[HUNGARIAN_LIMIT];
  uint8_t reached_from[HUNGARIAN_LIMIT] = {0};
  uint8_t columns[HUNGARIAN_LIMIT] = {0}; /* The settled ones first. */
  for (size_t i = 0; i < size; i++) {
    distances[i] = INT64_MAX;
    columns[i] = (uint8_t)i;
  }
  size_t settled = 0;
  int64_t reach = 0;
  for (size_t row = start; row != NOBODY; row = matching->row_of[columns[settled++]]) {
    const int64_t *entries = matching->matrix + row * size;
    const int64_t base = reach - matching->row_prices[row];
    size_t nearest = settled;
    reach = INT64_MAX;
    for (size_t i = settled; i < size; i++) {
      const size_t column = columns[i];
      const int64_t distance = base + entries[column] - matching->column_prices[column];
      reached_from[column] = distance < distances[column] ? (uint8_t)row : reached_from[column];
      distances[column] = MIN(distance, distances[column]);
      nearest = distances[column] < reach ? i : nearest;
      reach = MIN(reach, distances[column]);
    }
    SWAP(columns[settled], columns[nearest]);
  }
  matching->scans += settled;
  matching->row_prices[start] += reach;
  for (size_t i = 0; i + 1 < settled; i++) {
    matching->column_prices[columns[i]] -= reach - distances[columns[i]];
    matching->row_prices[matching->row_of[columns[i]]] += reach - distances[columns[i]];
  }
  for (uint8_t column = columns[settled - 1]; column != NOBODY;) {
    const uint8_t row = reached_from[column];
    matching->row_of[column] = row;
    SWAP(column, matching->column_of[row]);
  }
}

int64_t hungarian_reduce(Context *ctx, int64_t *matrix, size_t size, uint8_t *column_of) {
  Matching matching = {.matrix = matrix, .size = size};
  matching.column_of = column_of;
  match_greedily(&matching);
  for (size_t row = 0; row < size; row++)
    if (column_of[row] == NOBODY)
      augment(&matching, row);
  int64_t cost = 0;
  for (size_t row = 0; row < size; row++) {
    cost += matching.row_prices[row] + matching.column_prices[row];
    for (size_t column = 0; column < size; column++)
      matrix[row * size + column] -= matching.row_prices[row] + matching.column_prices[column];
  }
  spend(ctx, (Work)(size * (5 * size + 3 * matching.scans)));
  return cost;
}
