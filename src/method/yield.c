#include "method/yield.h"

#include <math.h>

#define FIRST_GAIN 0.5
/* The gain that earns half of what a share can grow by. */
#define FAIR_GAIN 0.03

Yield yield_new(const Problem *problem) {
  enum { TICKS_PER_ITEM = 50 };
  return (Yield){(double)MILLISECOND + TICKS_PER_ITEM * (double)problem_size(problem), FIRST_GAIN};
}

void yield_note(Yield *yield, Work work, double gain) {
  const double kept = yield->work / (yield->work + (double)work);
  yield->gain = MIN(yield->gain * kept * kept * kept + gain, FIRST_GAIN);
  yield->work += (double)work;
}

double yield_factor(const Yield *yield, double least) {
  return least + (1 - least) * yield->gain / (yield->gain + FAIR_GAIN);
}

Gap gap_of(const Incumbent *incumbent) {
  Gap gap = {incumbent->version, INFINITY};
  if (incumbent->has_cutoff && !incumbent_is_closed(incumbent)) {
    Int width = {0};
    int_sub(incumbent->ctx, &width, incumbent->cutoff, incumbent->bound);
    gap.digits = int_log10(width);
    int_clear(&width);
  }
  return gap;
}

double gain_since(Gap before, const Incumbent *incumbent) {
  const Gap now = gap_of(incumbent);
  const double closed = now.digits < before.digits ? 1 - pow(10, now.digits - before.digits) : 0;
  return now.version == before.version ? closed : MAX(closed, SOLUTION_GAIN);
}
