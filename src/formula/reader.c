#include "formula/reader.h"

#include <inttypes.h>

#include "model/integers.h"

static bool accept(FormulaParser *parser, TokenKind kind) {
  if (parser->lexer.kind != kind)
    return false;
  formula_advance(&parser->lexer);
  return true;
}

static bool is_auxiliary(const Problem *problem, Var var) {
  return problem->auxiliary.data[var];
}

static void parse_variables(FormulaParser *parser) {
  FormulaLexer *lexer = &parser->lexer;
  while (lexer->kind == TOKEN_NAME) {
    if (problem_find_integer(parser->problem, lexer->name.text, lexer->name.length) != NO_INTEGER)
      formula_unexpected(lexer, "a name that no integer has taken");
    const Var var = parse_variable(parser);
    if (is_auxiliary(parser->problem, var))
      formula_unexpected(lexer, "a name that no 'define' has taken");
    if (lexer->starts_line && formula_at_word(lexer, "integer"))
      stream_caution(
          lexer->stream, stream_position(lexer->stream),
          "'integer' is taken as a 0-1 variable, since no 'in LOW..HIGH' follows the names");
    doubts_note_listed(&parser->doubts, var);
    formula_advance(lexer);
    accept(parser, TOKEN_COMMA);
    spend(parser->ctx, 50);
  }
  if (lexer->kind < TOKEN_END && lexer->kind != TOKEN_SEMICOLON)
    formula_unexpected(lexer, "a name or a keyword");
}

static int64_t parse_bound(FormulaParser *parser) {
  const Position position = stream_position(parser->lexer.stream);
  Polynomial bound = value_polynomial(parser, parse_expression(parser));
  const Int value = polynomial_size(&bound) ? bound.numerator.coefs.data[0] : SMALL(0);
  if (polynomial_lits(&bound).size || !int_is_one(bound.denominator))
    formula_fail(&parser->lexer, position, "found a bound that is not a whole number");
  int64_t word = 0;
  if (!integer_bound_of(value, &word))
    formula_fail(&parser->lexer, position, "found a bound past the limit of 2^62");
  polynomial_release(&bound);
  return word;
}

/* A name that waits for the rest of its statement. */
typedef struct Declared {
  char *name;
  Position position;
} Declared;

static Declared take_name(FormulaParser *parser) {
  FormulaLexer *lexer = &parser->lexer;
  const Declared declared = {duplicate_text(parser->ctx, lexer->name.text, lexer->name.length),
                             stream_position(lexer->stream)};
  formula_advance(lexer);
  return declared;
}

/* The lexer has seen the names, the `in` that is the last of them, and the `..`. */
static void parse_integers(FormulaParser *parser) {
  FormulaLexer *lexer = &parser->lexer;
  VECTOR(Declared) names = {0};
  while (lexer->kind == TOKEN_NAME) {
    PUSH(parser->ctx, names, take_name(parser));
    accept(parser, TOKEN_COMMA);
  }
  lexer->listing = false;
  if (names.size < 2)
    formula_unexpected(lexer, "a name");
  release(POP(names).name);
  const int64_t low = parse_bound(parser);
  if (!accept(parser, TOKEN_DOTS))
    formula_unexpected(lexer, "'..'");
  const int64_t high = parse_bound(parser);
  FOR_EACH (declared, names) {
    const size_t length = strlen(declared->name);
    if (problem_has_name(parser->problem, declared->name, length))
      formula_fail(
          lexer, declared->position,
          "found a name that is in use; an integer is declared once, before its first use");
    problem_add_integer(parser->problem, declared->name, length, low, high);
    release(declared->name);
  }
  if (low > high)
    stream_caution(lexer->stream, names.data->position,
                   "the range is empty, so there is no solution");
  RELEASE(names);
}

/* Reads `NAME:` if it stands there. Statements of one name share an origin. */
static void parse_label(FormulaParser *parser) {
  if (!formula_at_label(&parser->lexer))
    return;
  Problem *problem = parser->problem;
  const NameToken *name = &parser->lexer.name;
  problem->origin = shared_origin(parser->ctx, &parser->labels, problem, name->text, name->length,
                                  problem->origin);
  formula_advance(&parser->lexer);
  formula_advance(&parser->lexer);
}

static void set_objective(FormulaParser *parser, Value value, bool maximize) {
  Polynomial objective = value_polynomial(parser, value);
  problem_set_objective(parser->problem, polynomial_terms(&objective), objective.denominator,
                        maximize);
  polynomial_release(&objective);
}

/* `forbid` states that its expression is 0, so it takes arithmetic too. */
static void forbid(FormulaParser *parser, Value value) {
  if (!value.sum) {
    circuit_forbid(parser->circuit, value.condition);
    return;
  }
  Polynomial polynomial = sum_close(value.sum, parser->ctx);
  const Terms terms = polynomial_terms(&polynomial);
  bool positive = !has_bits(parser->problem, terms);
  for (size_t i = 0; i < terms.size; i++)
    positive &= int_sign(term_at(terms, i).coef) > 0;
  for (size_t i = 0; positive && i < terms.size; i++)
    problem_forbid(parser->problem, term_at(terms, i).factors);
  if (!positive)
    problem_require(parser->problem, terms, EQUAL, SMALL(0));
  polynomial_release(&polynomial);
}

static void require(FormulaParser *parser, Value value) {
  circuit_forbid(parser->circuit, lit_not(value_condition(parser, value)));
}

/* The lexer has seen the name and the `:=`. */
static void parse_definition(FormulaParser *parser) {
  FormulaLexer *lexer = &parser->lexer;
  Problem *problem = parser->problem;
  const Position position = stream_position(lexer->stream);
  const size_t length = lexer->name.length;
  char *name = duplicate_text(parser->ctx, lexer->name.text, length);
  if (!accept(parser, TOKEN_NAME) || !accept(parser, TOKEN_ASSIGN))
    formula_unexpected(lexer, "a name and ':='");
  Lit lit = circuit_name(parser->circuit, value_condition(parser, parse_expression(parser)));
  if (problem_has_name(problem, name, length))
    formula_fail(lexer, position, "found a name that is in use, expected a new one");
  if (lit_is_constant(lit) || lit_negated(lit) || !is_auxiliary(problem, lit_var(lit)) ||
      names_own(problem->names, lit_var(lit))) {
    Polynomial value = circuit_value(parser->circuit, lit);
    lit = circuit_define(parser->circuit, polynomial_terms(&value), AT_LEAST, SMALL(1));
    polynomial_release(&value);
  }
  names_add(problem->names, lit_var(lit), name, length);
  release(name);
}

static void note_line(FormulaParser *parser) {
  parser->problem->origin = line_of(stream_position(parser->lexer.stream));
}

/* Fails unless the current token may follow a whole expression. */
static void end_expression(FormulaParser *parser, bool bare) {
  FormulaLexer *lexer = &parser->lexer;
  const bool closed = accept(parser, TOKEN_SEMICOLON);
  if (lexer->kind == TOKEN_END || (!bare && lexer->kind > TOKEN_END))
    return;
  if (lexer->kind > TOKEN_END)
    formula_unexpected(lexer, "no statement, since the text before it has no keyword");
  if (closed)
    formula_unexpected(lexer, bare ? "the end, or a keyword before each statement" : "a keyword");
  if (lexer->kind == TOKEN_NAME &&
      names_find(parser->problem->names, "integer", strlen("integer")) != NO_VAR)
    formula_unexpected(lexer, "an operator; integers are declared as 'integer NAME in LOW..HIGH'");
  if (lexer->kind <= TOKEN_NOT)
    formula_unexpected(lexer, "an operator such as '*', or a keyword such as 'require'");
  formula_unexpected(lexer, "an operator");
}

static void parse_statement(FormulaParser *parser) {
  FormulaLexer *lexer = &parser->lexer;
  const TokenKind keyword = lexer->kind;
  const bool objective = keyword == TOKEN_MINIMIZE || keyword == TOKEN_MAXIMIZE;
  if (objective && parser->problem->has_objective)
    formula_unexpected(lexer, "no second objective");
  note_line(parser);
  formula_advance(lexer);
  accept(parser, TOKEN_COLON);
  lexer->listing = keyword == TOKEN_VARIABLES || keyword == TOKEN_INTEGER;
  if (keyword == TOKEN_FORBID || keyword == TOKEN_REQUIRE)
    parse_label(parser);
  if (objective)
    set_objective(parser, parse_expression(parser), keyword == TOKEN_MAXIMIZE);
  else if (keyword == TOKEN_VARIABLES)
    parse_variables(parser);
  else if (keyword == TOKEN_INTEGER)
    parse_integers(parser);
  else if (keyword == TOKEN_FORBID)
    forbid(parser, parse_expression(parser));
  else if (keyword == TOKEN_REQUIRE)
    require(parser, parse_expression(parser));
  else
    parse_definition(parser);
  end_expression(parser, false);
  circuit_clear(parser->circuit);
}

/* A parse, and what it gives. */
typedef struct Parse {
  FormulaParser *parser;
  Value value;
} Parse;

static void run_bare(Context *ctx, void *data) {
  (void)ctx;
  Parse *parse = data;
  FormulaParser *parser = parse->parser;
  note_line(parser);
  parse->value = parse_expression(parser);
  end_expression(parser, true);
  if (!parse->value.sum && !parse->value.logical) {
    const Polynomial product = value_polynomial(parser, parse->value);
    parse->value.sum = sum_open(parser->algebra);
    parser->algebra->terms_given++;
    sum_add(parse->value.sum, RATIO(1), &product);
  }
}

static void run_problem(Context *ctx, void *data) {
  Parse *parse = data;
  FormulaParser *parser = parse->parser;
  if (parser->bare) {
    run_bare(ctx, parse);
    if (parse->value.sum)
      set_objective(parser, parse->value, false);
    else
      require(parser, parse->value);
  }
  while (parser->lexer.kind != TOKEN_END)
    parse_statement(parser);
  parser->problem->origin = NO_ORIGIN;
  doubt_unlisted(&parser->doubts);
}

/* The algebra knows nothing of files, so its refusals get their place here. */
static Value run(FormulaParser *parser, void (*body)(Context *, void *)) {
  Context *ctx = parser->ctx;
  Parse parse = {.parser = parser};
  const Status status = attempt(ctx, body, &parse);
  if (status == STATUS_TOO_LARGE) {
    const Position position = stream_position(parser->lexer.stream);
    fail(ctx, status, "%s:%" PRIu64 ":%" PRIu64 ": %s", parser->lexer.stream->name, position.line,
         position.column, format_text(ctx, "%s", ctx->task->message));
  }
  if (status != STATUS_OK)
    fail_again(ctx);
  return parse.value;
}

Value parse_bare_expression(FormulaParser *parser) {
  return run(parser, run_bare);
}

void parse_problem(FormulaParser *parser) {
  run(parser, run_problem);
}

Problem *read_formula(Context *parent, Stream *stream) {
  Problem *problem = problem_new(parent);
  Algebra *algebra = algebra_new(problem->ctx, 0, true);
  parse_problem(formula_parser(circuit_new(problem, algebra, EXPAND_LITTLE), stream));
  context_free(algebra->ctx);
  return problem;
}
