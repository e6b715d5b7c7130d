/* The body of `min_sum_block` for one type of entry. The includer defines `Entry`, and `BODY`, the
 * function's name. Vectors stay inside one function, since passing them depends on the target. */

KERNEL_BODY void BODY(const MinSum *sum) {
  typedef Entry Vector __attribute__((vector_size(VECTOR_BYTES), aligned(1), may_alias));
  enum { WORD_BITS = CHAR_BIT * sizeof(Entry) };
  const Operand *operands = sum->operands.data;
  const size_t count = sum->operands.size;
  const Cursor *cursors = sum->walk.cursors.data;
  const uint32_t rows = tiling_padded_rows(sum->walk.tiling);
  const uint32_t values = sum->values;
  const Vector top = (Vector){0} + (Entry)sum->top;
  Entry *result = (Entry *)sum->result + cursors[count].base;
  Vector *words = sum->choices.words;
  const size_t bits = sum->choices.bits;
  size_t bit = (size_t)sum->walk.block * rows * bits;

  for (uint32_t row = 0; row < rows; row += WALK_UNROLL) {
    Vector best[WALK_UNROLL] = {top, top, top, top};
    Vector choice[WALK_UNROLL] = {0};
    for (uint32_t value = 0; value < values; value++) {
      Vector total[WALK_UNROLL] = {0};
      for (size_t i = 0; i < count; i++) {
        const Entry *entries =
            (const Entry *)operands[i].entries + cursors[i].base + value * operands[i].stride;
        const Vector shuffle = *(const Vector *)operands[i].shuffle;
        UNROLLED
        for (uint32_t k = 0; k < WALK_UNROLL; k++) {
          const Vector loaded = *(const Vector *)(entries + cursors[i].offsets[row + k]);
          Vector next;
          PERMUTE(next, loaded, shuffle);
          next += total[k];
          LANEWISE(total[k], MIN(next[lane], top[lane]));
        }
      }
      UNROLLED
      for (uint32_t k = 0; k < WALK_UNROLL; k++) {
        const Vector before = best[k];
        LANEWISE(best[k], MIN(before[lane], total[k][lane]));
        const Vector same = (Vector)(before == best[k]);
        choice[k] = (choice[k] & same) | (~same & (Entry)value);
      }
    }
    /* Spare lanes spill into the next row, which is written later. */
    UNROLLED
    for (uint32_t k = 0; k < WALK_UNROLL; k++, bit += bits) {
      *(Vector *)(result + cursors[count].offsets[row + k]) = best[k];
      words[bit / WORD_BITS] |= choice[k] << (Entry)(bit % WORD_BITS);
    }
  }
}

#undef Entry
#undef BODY
