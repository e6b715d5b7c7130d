/* Methods taking turns on one problem.
 *
 * Each method has a clock that runs at its work divided by its share, and the one whose clock is
 * earliest goes next. The share is what it asks for, less if its work has stopped moving the bound
 * and the best value, and less again while another moves the bound. Slices start short and
 * grow with the work done, so an easy problem ends before most methods have started, and a hard one
 * switches rarely. Nothing depends on the time of day. */
#ifndef SIGTAU_SOLVE_PORTFOLIO_H
#define SIGTAU_SOLVE_PORTFOLIO_H

#include "method/yield.h"
#include "solve/tables.h"

/* How far a search of some solutions has come. */
typedef struct Proof {
  bool finished; /* None of them lies below the cutoff. */
  Int bound;     /* None that lies below the cutoff lies below this. */
} Proof;

typedef struct Player {
  Context *ctx; /* NULL until it starts, and again once it is out. */
  void *state;
  Outlook share;
  Yield yield;
  Work clock;
  Work work;    /* Since it last finished a piece. */
  bool partial; /* It has given a cube away, or adopted one. */
} Player;

typedef struct Portfolio {
  Context *ctx;
  Incumbent *incumbent;
  MethodSet live;   /* Methods that have not declined, given up or failed. */
  MethodSet paused; /* The owner may change this set between turns, */
  MethodSet halved; /* and this one, of methods that get half their share. */
  Player players[MAX_METHODS];
  Work work;
  Work clock;      /* Of the last to take a turn. */
  unsigned holder; /* The row that last raised the bound, or `method_count`. */
  Proof whole;     /* Of all the problem's solutions. */
  Proof rest; /* Of those in the cube that it adopted, if any, and in none that it gave away. */
} Portfolio;

Portfolio *portfolio_new(Context *ctx, const Problem *problem, MethodSet methods);
/* The row whose turn it is, or `method_count`. */
unsigned portfolio_next(const Portfolio *portfolio);
/* Gives one method one slice. Returns false if there is none left to run. A method that runs out
 * of memory or meets a limit on size is dropped. */
bool portfolio_turn(Portfolio *portfolio);
/* The largest share that any of these methods has asked for. */
Outlook portfolio_best_share(const Portfolio *portfolio, MethodSet methods);
/* If the leading method is one of these, expects to finish and can split, takes a cube from it,
 * which grows in `ctx`, and stores its row. */
bool portfolio_split(Portfolio *portfolio, MethodSet methods, Context *ctx, Lits *cube,
                     uint32_t *row);
/* Answers for the whole problem again, whatever it has given away or adopted. */
void portfolio_reclaim(Portfolio *portfolio);
/* Answers for just this cube, which a copy of the method in that row gave away. */
void portfolio_adopt(Portfolio *portfolio, uint32_t row, LitSpan cube);
/* Hands `received` to the methods that learn clauses, and collects theirs, as `Method.exchange`. */
void portfolio_exchange(Portfolio *portfolio, Context *ctx, LitLists *learned,
                        const LitLists *received);

#endif
