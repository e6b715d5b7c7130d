/* The LP format's sections `SOS` and `General Constraints`, each after its keyword. */
#ifndef SIGTAU_FORMAT_LP_LP_LOGIC_H
#define SIGTAU_FORMAT_LP_LP_LOGIC_H

#include "format/lp/lp_tokens.h"

void read_sets(LpLexer *lexer);
void read_general_constraints(LpLexer *lexer);

#endif
