/* A mixed-integer program as an LP or MPS file states it: columns that are continuous in [0, ∞)
 * until the file says otherwise, rows of fractions, and the logical constraints that solvers have
 * added to those formats. What a column is may be known only at the file's end, so both readers
 * fill in a program, and `build.h` turns it into a problem. */
#ifndef SIGTAU_FORMAT_LP_MIP_H
#define SIGTAU_FORMAT_LP_MIP_H

#include "format/labels.h"
#include "format/lp/decimals.h"
#include "format/lp/interval.h"
#include "model/premises.h"

/* A column, or from FIRST_PRODUCT on a product of powers of columns. */
typedef uint32_t Monomial;
#define FIRST_PRODUCT ((Monomial)1 << 31)

typedef struct ColumnPower {
  Var column;
  uint64_t exponent;
} ColumnPower;

typedef struct ColumnPowers {
  const ColumnPower *data;
  size_t size;
} ColumnPowers;

typedef struct MipTerm {
  Ratio coef;
  Monomial monomial;
} MipTerm;

/* It is *merged* if its monomials differ and no coefficient is zero. */
typedef struct Expression {
  VECTOR(MipTerm) terms;
  Ratio constant;
} Expression;

#define CONSTANT_EXPRESSION(number) ((Expression){.constant = (number)})

/* What a column becomes. */
typedef enum Role {
  ROLE_CONTINUOUS,  /* Nothing yet. */
  ROLE_ZERO_ONE,    /* A variable. */
  ROLE_INTEGER,     /* An integer. */
  ROLE_SUBSTITUTED, /* It occurs nowhere any more. */
  ROLE_DEFINED,     /* It stands for the expression of its `ColumnDefinition`. */
  ROLE_EXTREME,     /* An implied integer over a scale, as its `Extreme` says. */
} Role;

typedef struct Column {
  Interval bounds;
  bool stated[SIDES]; /* Whether the bound is the file's, and not a default. */
  bool integer;
  bool binary;
  bool logical; /* An indicator, AND or OR takes it for a truth value. */
  Role role;
  Fact definition;  /* What its value rests on, if it is substituted, defined or an extreme. */
  Fact ends[SIDES]; /* What the ends of its range rest on, if they are derived. */
  Position first;   /* Where the file first names it. */
} Column;

/* How a row depends on the condition that a 0-1 column has a value. */
typedef struct RowCondition {
  bool implies_row;    /* -> */
  bool implied_by_row; /* <- */
  bool value;
  Var column;
} RowCondition;

/* The sum lies between the sides. */
typedef struct MipRow {
  Expression sum;
  Interval sides;
  Origin origin;
  RowCondition indicator;
} MipRow;

typedef struct SetMember {
  Var column;
  Ratio weight;
} SetMember;

/* Of its members at most `width` are not zero, and those are neighbours in the order of weight. */
typedef struct OrderedSet {
  unsigned width;
  Origin origin;
  Position position;
  VECTOR(SetMember) members;
} OrderedSet;

/* The column equals one of the sums, and rows of the program keep it beyond all of them, on this
 * side. So it is their largest if the side is UPPER. */
typedef struct Extreme {
  Var column;
  Side side;
  Origin origin;
  VECTOR(Expression) sums;
} Extreme;

/* The expression holds no column that is defined later. */
typedef struct ColumnDefinition {
  Var column;
  Expression value;
} ColumnDefinition;

typedef struct Mip {
  Context *ctx;
  Stream *stream;
  Problem *problem; /* Empty until it is built, but for the origins of the rows. */
  Numerals numerals;
  Labels labels;
  VECTOR(Column) columns; /* By label. */
  VECTOR(ColumnPower) powers;
  Indices product_ends; /* Within `powers`. */

  bool has_objective;
  bool maximize;
  Expression objective;
  VECTOR(MipRow) rows;
  VECTOR(OrderedSet) sets;
  VECTOR(Extreme) extremes;
  VECTOR(ColumnDefinition) definitions;

  bool cautioned_of_bounds;
  Indices slots[2]; /* Scratch for merging: by column, and by product. */
} Mip;

Mip mip_new(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings);
/* The column of the name, which is added at the stream's position if it is new. */
Var column_of(Mip *mip, Word name);
/* The name lasts until the next call. */
Word column_name(Mip *mip, Var column);
/* Fails at the column's first place, with `the variable 'NAME' ` and then the reason. */
_Noreturn void refuse_column(Mip *mip, Var column, const char *reason);
#define SEMICONTINUOUS_REASON \
  "is semi-continuous, which is not supported; make it an integer that a binary switches off"
/* The origin of a constraint that starts at the position. Its name may be empty. */
Origin mip_origin(Mip *mip, Word name, Position position);

/* As solvers do, it takes 1e20 and more for infinity. */
Bound bound_of(Ratio number);
/* Bounds that a file states twice intersect. Solvers differ there, so that can get a caution. */
void state_bound(Mip *mip, Var column, Side side, Bound bound);

/* Adds `coef` times the product of the powers, which it reorders. There may be none. */
void add_product(Mip *mip, Expression *sum, Ratio coef, ColumnPower *powers, size_t count);
/* Adds `factor` times the addend, which is another expression. */
void add_multiple(Mip *mip, Expression *sum, Ratio factor, const Expression *addend);
void merge_expression(Mip *mip, Expression *sum);
/* The least common multiple of its denominators, and a number times such a multiple. */
Int expression_scale(Context *ctx, const Expression *sum);
Int made_whole(Context *ctx, Ratio number, Int scale);
/* `coef` times the column. */
Expression column_expression(Mip *mip, Ratio coef, Var column);

static inline bool is_product(Monomial monomial) {
  return monomial >= FIRST_PRODUCT;
}

/* They are of different columns, and last until another product is added. */
static inline ColumnPowers powers_of(const Mip *mip, Monomial product) {
  const uint32_t index = product - FIRST_PRODUCT;
  const uint32_t start = index ? mip->product_ends.data[index - 1] : 0;
  return (ColumnPowers){mip->powers.data + start, mip->product_ends.data[index] - start};
}

static inline bool is_conditional(const MipRow *row) {
  return row->indicator.implies_row || row->indicator.implied_by_row;
}

#endif
