/* A host program whose own names are also those of the library's internals. */
#include <sigtau.h>
#include <stdlib.h>
#include <string.h>

void allocate(void);
void table_new(void);

void allocate(void) {
  abort();
}

void table_new(void) {
  abort();
}

int main(void) {
  sigtau_problem *problem = sigtau_new();
  const int solved = problem &&
                     sigtau_read_text(problem, "minimize a + b - 3 a*b", NULL, 0) == SIGTAU_OK &&
                     sigtau_solve(problem, NULL, 0) == SIGTAU_OK &&
                     strcmp(sigtau_objective(problem, 0), "-1") == 0;
  sigtau_free(problem);
  return solved ? EXIT_SUCCESS : EXIT_FAILURE;
}
