#include "format/foreign.h"

#include "io/scan.h"

enum { SAMPLE_SIZE = 1024 };

typedef struct Foreign {
  const char *start; /* A space in it stands for any white space, or none. */
  bool certain;
  const char *name;
  const char *advice;
} Foreign;

static const char as_model[] = "save the model as LP, MPS or OPB, or a QUBO as COO";
static const char as_graph[] = "save the graph as an edge list";
static const char as_clauses[] = "save it as DIMACS CNF";

static const Foreign foreigners[] = {
    {"{ \"", true, "JSON", as_model},
    {"[ { \"", true, "JSON", as_model},
    {"[ [", false, "JSON", as_model},
    {"<graphml", true, "GraphML", as_graph},
    {"<gexf", true, "GEXF", as_graph},
    {"<osil", true, "OSiL", as_model},
    {"<!DOCTYPE", true, "HTML or XML", "if it was downloaded, fetch the raw file"},
    {"<?xml", true, "XML", as_model},
    {"graph [\n", false, "GML", as_graph},
    {"graph {", false, "Graphviz's DOT", as_graph},
    {"digraph {", false, "Graphviz's DOT", as_graph},
    {"graph G {", false, "Graphviz's DOT", as_graph},
    {"digraph G {", false, "Graphviz's DOT", as_graph},
    {"strict graph \"", false, "Graphviz's DOT", as_graph},
    {"strict graph {", false, "Graphviz's DOT", as_graph},
    {"*Vertices", false, "Pajek's format", as_graph},
    {"*vertices", false, "Pajek's format", as_graph},
    {"%%MatrixMarket", false, "Matrix Market",
     "save the matrix as COO, or the graph as an edge list"},
    {"g3 1 1 0", false, "AMPL's NL", as_model},
    {"(set-logic", false, "SMT-LIB", as_clauses},
    {"(set-info", false, "SMT-LIB", as_clauses},
    {"var bool:", false, "FlatZinc or MiniZinc", as_model},
    {"array [1..", false, "FlatZinc or MiniZinc", as_model},
    {"version https://git-lfs", true, "a Git LFS pointer", "fetch the file with 'git lfs pull'"},
};

static bool starts_like(const char *text, const char *start) {
  for (; *start; start++) {
    if (*start == ' ')
      text += strspn(text, " \t\n");
    else if (*text++ != *start)
      return false;
  }
  return true;
}

/* What follows XML's declaration says more than the declaration does. */
static const Foreign *find_foreign(const char *text, bool by_content) {
  const char *after = starts_like(text, "<?xml") ? strchr(text + 1, '<') : NULL;
  for (size_t i = 0; i < LENGTH(foreigners); i++)
    if ((foreigners[i].certain || by_content) &&
        (starts_like(text, foreigners[i].start) ||
         (after && starts_like(after, foreigners[i].start))))
      return &foreigners[i];
  return NULL;
}

void refuse_foreign_format(Stream *stream, bool by_content) {
  const size_t space = span_while(stream, 0, is_space);
  stream_fill(stream, space + SAMPLE_SIZE);
  const Foreign *foreign = find_foreign(stream->at + space, by_content);
  if (foreign)
    stream_fail(stream, stream_position(stream), "found %s, which sigtau does not read; %s",
                foreign->name, foreign->advice);
}
