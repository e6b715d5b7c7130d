/* Substitutions. An image maps each variable to itself, to LIT_TRUE or LIT_FALSE, or to a literal
 * of a variable that is its own image. */
#ifndef SIGTAU_MODEL_IMAGE_H
#define SIGTAU_MODEL_IMAGE_H

#include "term/literal.h"

static inline Lit *identity_image(Context *ctx, Var variables) {
  Lit *image = NEW_ARRAY(ctx, Lit, variables);
  for (Var var = 0; var < variables; var++)
    image[var] = make_lit(var, false);
  return image;
}

static inline Lit lit_image(const Lit *image, Lit lit) {
  return image[lit_var(lit)] ^ lit_negated(lit);
}

#endif
