/* What a proof is about: the linear problem that `convert --linear --to opb` writes, with its
 * inequalities numbered as a checker numbers them. This is where the proof meets the problem: it
 * takes the model's constraints, its solutions, and at last the conclusion. */
#ifndef SIGTAU_SOLVE_PREMISES_H
#define SIGTAU_SOLVE_PREMISES_H

#include "model/linear.h"
#include "proof/log.h"

typedef struct Premises {
  Context *ctx;
  const Problem *problem;
  Linear *linear; /* For the search. The proof knows each of its constraints. */
  ProofLog *proof;
  Lits dominant;            /* What it has fixed without loss, before all else. */
  struct Engine *completer; /* Gives the added variables their values, or NULL if there are none. */
  bool *values;             /* The last solution that was entered, over all the variables, */
  bool solved;              /* if there is one, */
  Int value;                /* and its value. */
} Premises;

/* Starts the proof in `output`. The problem's objective is never below `floor`, term by term. With
 * no output there is no proof, and only `linear` is of use. */
Premises *premises_new(Context *ctx, const Problem *problem, Output *output, Int floor);
/* Adds to `linear` the facts and equivalences that presolve can prove. Some optimum survives. */
void premises_presolve(Context *ctx, Premises *premises);
/* Enters a solution of the problem that is better than all before it. */
void premises_solve(Premises *premises, const bool *values, Int value);
/* The lower bound that is proved, which never passes the last solution. NULL is infinite. */
const Int *premises_bound(const Premises *premises);
/* Ends the proof with what is proved so far, and commits its file. */
void premises_conclude(Premises *premises);

#endif
