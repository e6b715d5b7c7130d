/* Statements. */
#include "formula/formula.h"

#include <inttypes.h>

#include "formula/parser.h"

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
    if (is_auxiliary(parser->problem, parse_variable(parser)))
      formula_unexpected(lexer, "a name that no 'define' has taken");
    formula_advance(lexer);
    accept(parser, TOKEN_COMMA);
    spend(parser->ctx, 50);
  }
  if (lexer->kind < TOKEN_END && lexer->kind != TOKEN_SEMICOLON)
    formula_unexpected(lexer, "a name or a keyword");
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
  bool positive = true;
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
  if (names_find(problem->names, name, length) != NO_VAR)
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
  lexer->listing = keyword == TOKEN_VARIABLES;
  if (objective)
    set_objective(parser, parse_expression(parser), keyword == TOKEN_MAXIMIZE);
  else if (keyword == TOKEN_VARIABLES)
    parse_variables(parser);
  else if (keyword == TOKEN_FORBID)
    forbid(parser, parse_expression(parser));
  else if (keyword == TOKEN_REQUIRE)
    require(parser, parse_expression(parser));
  else
    parse_definition(parser);
  end_expression(parser, false);
  circuit_clear(parser->circuit);
}

bool formula_is_bare(const FormulaParser *parser) {
  return parser->lexer.kind <= TOKEN_END;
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
  if (formula_is_bare(parser)) {
    run_bare(ctx, parse);
    if (parse->value.sum)
      set_objective(parser, parse->value, false);
    else
      require(parser, parse->value);
  }
  while (parser->lexer.kind != TOKEN_END)
    parse_statement(parser);
  parser->problem->origin = 0;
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
