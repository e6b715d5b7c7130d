/* A small, slow, obvious checker of the kernel form of VeriPB 3.0, as far as sigtau writes it. It
 * shares no code with the solver, and accepts nothing on trust. */
#ifndef SIGTAU_TESTS_PROOF_CHECKER_H
#define SIGTAU_TESTS_PROOF_CHECKER_H

enum { RULING_SIZE = 400 };

/* "SAT", "UNSAT", "NONE" or "BOUNDS LOWER UPPER", or else "rejected at line N: REASON". */
typedef struct Ruling {
  char text[RULING_SIZE];
} Ruling;

/* The model is a linear OPB file. */
Ruling check_proof(const char *model, const char *proof);

#endif
