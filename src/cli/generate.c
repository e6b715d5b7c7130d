/* sigtau generate */
#include <math.h>

#include "cli/generate_text.h"
#include "cli/io.h"
#include "formula/reader.h"

enum {
  DEFAULT_VARIABLES = 64,
  DEFAULT_DEGREE = 4,
  DEFAULT_COVER_DEGREE = 5,
  DEFAULT_CYCLES = 4,
  MAX_CYCLES = 100000,
  TERMS_PER_VARIABLE = 5,
};

/* A family builds a problem, or else spells out a formula. */
typedef struct Family {
  const char *name;
  const char *format; /* Unless another is asked for. */
  const char *flags;  /* Those that it takes, each between spaces. */
  Problem *(*build)(Context *parent, Recipe *recipe);
  void (*spell)(Context *ctx, Recipe *recipe, Output *output);
} Family;

static const Family families[] = {
    {"polynomial", "formula", " variables degree least-degree negations ", NULL,
     generate_polynomial},
    {"products", "formula", " variables degree least-degree ", NULL, generate_products},
    {"square", "formula", "", NULL, generate_square},
    {"salesman", "formula", "", NULL, generate_salesman},
    {"autocorrelation", "formula", "", NULL, generate_autocorrelation},
    {"problem", "formula", " terms clauses degree least-degree negations ", generate_problem, NULL},
    {"cover", "opb", " degree ", generate_cover, NULL},
    {"path", "cnf", " negations ", generate_path, NULL},
    {"star", "cnf", " negations ", generate_star, NULL},
    {"tree", "cnf", " negations ", generate_tree, NULL},
    {"grid", "cnf", " width negations ", generate_grid, NULL},
    {"cactus", "cnf", " negations ", generate_cactus, NULL},
    {"sparse", "cnf", " cycles negations ", generate_sparse, NULL},
};

static const Flag generate_flags[] = {
    {"to", "FORMAT", "write this format (default: by -o's extension, else the family's)", 0},
    {"variables", "N", "variables of a polynomial or a sum of products (default 64)", 0},
    {"terms", "N", "objective terms of a problem (default: 5 for each variable)", 0},
    {"clauses", "N", "forbidden products of a problem (default: 1 for each variable)", 0},
    {"degree", "N", "most factors of a term (default 4), or sets over an element (5)", 0},
    {"least-degree", "N", "fewest factors of a term (default 1)", 0},
    {"negations", NULL, "give the literals of terms and edges random signs", 0},
    {"width", "N", "vertices in a row of a grid (default: the square root of SIZE)", 0},
    {"cycles", "N", "cycles in each branch of a sparse graph (default 4)", 0},
    {0},
};

static const Family *choose_family(Context *ctx, const Invocation *call) {
  const char *names[LENGTH(families) + 1] = {0};
  for (size_t i = 0; i < LENGTH(families); i++)
    names[i] = families[i].name;
  const Family *family =
      &families[parse_choice(call, "FAMILY", operand_at(call, 0, "FAMILY"), names)];
  for (const Flag *flag = generate_flags + 1; flag->name; flag++)
    if (flag_given(call, flag->name) &&
        !strstr(family->flags, format_text(ctx, " %s ", flag->name)))
      usage_error(call, "the family '%s' takes no --%s", family->name, flag->name);
  return family;
}

static uint32_t flag_count(const Invocation *call, const char *name, int64_t low, int64_t high,
                           int64_t otherwise) {
  return (uint32_t)flag_number(call, name, low, high, MIN(otherwise, high));
}

static Recipe read_recipe(const Context *ctx, const Invocation *call, const Family *family) {
  Recipe recipe = {.random = {(uint64_t)ctx->options->seed}};
  const bool of_terms = strstr(family->flags, " variables ") != NULL;
  const int64_t size = parse_number(call, "SIZE", operand_at(call, 1, "SIZE"), 1,
                                    of_terms ? INT32_MAX : MAX_VARIABLES);
  recipe.size = (uint32_t)size;
  recipe.variables =
      flag_count(call, "variables", 1, MAX_VARIABLES, of_terms ? DEFAULT_VARIABLES : size);
  recipe.terms = flag_count(call, "terms", 0, INT32_MAX, TERMS_PER_VARIABLE * size);
  recipe.clauses = flag_count(call, "clauses", 0, INT32_MAX, size);
  recipe.degree =
      flag_count(call, "degree", 1, recipe.variables,
                 family->build == generate_cover ? DEFAULT_COVER_DEGREE : DEFAULT_DEGREE);
  recipe.least_degree = flag_count(call, "least-degree", 1, recipe.degree, 1);
  recipe.width = flag_count(call, "width", 1, size, llround(sqrt((double)size)));
  recipe.cycles = flag_count(call, "cycles", 0, MAX_CYCLES, DEFAULT_CYCLES);
  recipe.negations = flag_given(call, "negations");
  return recipe;
}

static Problem *read_spelled(Context *ctx, const Family *family, Recipe *recipe) {
  Output *memory = output_to_memory(ctx);
  family->spell(ctx, recipe, memory);
  size_t length = 0;
  const char *text = output_contents(memory, &length);
  return read_formula(ctx, stream_of_bytes(ctx, family->name, text, length));
}

static int run_generate(Context *ctx, const Invocation *call) {
  const Family *family = choose_family(ctx, call);
  Recipe recipe = read_recipe(ctx, call, family);
  const char *asked = cli_output_format(call);
  const WriteSettings settings = {.format = asked ? asked : family->format, .linear = false};
  Output *output = cli_open_output(ctx, call);
  if (family->build)
    write_problem(ctx, family->build(ctx, &recipe), output, &settings);
  else if (strcmp(settings.format, family->format) == 0)
    family->spell(ctx, &recipe, output);
  else
    write_problem(ctx, read_spelled(ctx, family, &recipe), output, &settings);
  output_commit(output);
  return EXIT_DONE;
}

const Command generate_command = {
    .name = "generate",
    .operands = "FAMILY SIZE",
    .summary = "Write a seeded instance",
    .description = "Formulas, with nothing merged or multiplied out:\n"
                   "  polynomial       SIZE random terms, with coefficients from -99 to 99\n"
                   "  products         a logical sum of SIZE random products of literals\n"
                   "  square           (x1 + ... + xSIZE - 3)^2\n"
                   "  salesman         the penalty model of a tour through SIZE random cities\n"
                   "  autocorrelation  the quartic autocorrelation energy of SIZE spins\n"
                   "Problems over SIZE variables, which always have a solution:\n"
                   "  problem          a random objective and random forbidden products\n"
                   "  cover            weighted set covering with SIZE elements, as OPB\n"
                   "Graphs on SIZE vertices, as CNF with a clause for each edge:\n"
                   "  path, star, tree, grid\n"
                   "  cactus           cycles of four, each sharing a vertex with an earlier one\n"
                   "  sparse           branches from a root, each with the same number of cycles\n",
    .example = "sigtau generate polynomial 1000 --variables 10 --seed 7\n"
               "sigtau generate cactus 100\n",
    .takes = TAKES_OUTPUT | TAKES_SEED | TAKES_LIMITS | TAKES_QUIET,
    .flags = generate_flags,
    .most_operands = 2,
    .run = run_generate,
};
