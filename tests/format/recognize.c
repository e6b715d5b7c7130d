#include "format/reading.h"

static const char *format_for(Context *ctx, const char *name, const char *text) {
  return format_of(stream_of_bytes(ctx, name, text, strlen(text)), &(ReadSettings){0});
}

TEST(recognize, tells_formats_by_content) {
  static const char *const samples[][2] = {
      {"opb", "* #variable= 1\n+1 x1 >= 1 ;"},
      {"opb", "MIN : +1 x1 ;"},
      {"opb", "+1 x1 x2 >= 1;"},
      {"opb", "r1: 2 a -1 b\n = -1 ;"},
      {"opb", "c + d >= 1;\nc + e >= 1;"},
      {"opb", "+1 x1 >= 1\n+1 x2 >= 1\n"},
      {"opb", "@l z ==> 1 a >= 1 ;"},
      {"lp", "Subject To\n c: a >= 1\nEnd\n"},
      {"network", "subject to\n"},
      {"network", "a b {'weight': 2}\n"},
      {"wbo", "* costs\nsoft: 3 ;"},
      {"cnf", "c\nc p wcnf\np cnf 1 0"},
      {"wcnf", "p wcnf 1 0 3"},
      {"wcnf", "c new\nh -1 2 0\n"},
      {"wcnf", "h 1 0 \n"},
      {"wcnf", "4 1 0\nh 2 0"},
      {"lp", "\\ comment\nMinimize"},
      {"lp", "Maximize\n obj: a\nBinary"},
      {"lp", "minimize\n a + b\nSubject To\n"},
      {"lp", "max a\nbin\n a\nend"},
      {"mps", "* comment\nNAME one\nROWS\n"},
      {"mps", "ROWS\n N cost"},
      {"qubo", "c\np qubo 0 1 0 0"},
      {"coo", "# vartype=BINARY\n0 1 1"},
      {"network", "p edge 2 1"},
      {"network", "# comment\nplant mill\n"},
      {"network", "c d\n"},
      {"network", "a b +-\n"},
      {"network", "1 2\n2 3 --\n"},
      {"network", "1,2\n"},
      {"network", "\"a & b\",\"c\"\n"},
      {"network", "sep=;\na;b\n"},
      {"formula", "1,5 a + b"},
      {"formula", "a;"},
      {"network", "% METIS\n2 1\n2\n1\n"},
      {"formula", "# comment\nminimize a + b\nrequire a | b"},
      {"formula", "minimize: a"},
      {"formula", "maximize 3 a\n - end"},
      {"formula", "variables a b"},
      {"formula", "require a"},
      {"formula", "a + b"},
      {"formula", "c + d"},
      {"formula", "a -b"},
      {"formula", "3 a"},
      {"formula", "1 - 2"},
      {"formula", "not a"},
      {"formula", "a or b"},
      {"formula", "a -> b;"},
      {"formula", "a xor b = 1;"},
      {"formula", "a + b >= 1"},
      {"formula", "a >= 1\n & b >= 1"},
      {"formula", "name + rows\n + n"},
      {"formula", "x[1,2]"},
  };
  for (size_t i = 0; i < LENGTH(samples); i++)
    CHECK_TEXT(format_text(ctx, "%s: %s", samples[i][1], format_for(ctx, "f", samples[i][1])),
               format_text(ctx, "%s: %s", samples[i][1], samples[i][0]));
}

TEST(recognize, looks_past_long_comments) {
  Output *text = output_to_memory(ctx);
  for (int i = 0; i < 20000; i++)
    put_text(text, "c a long preamble\n");
  put_text(text, "p cnf 2 0\n");
  CHECK_TEXT(format_for(ctx, "f", output_contents(text, NULL)), "cnf");
}

TEST(recognize, asks_when_numbers_could_be_anything) {
  CHECK_CONTAINS(outcome(ctx, "f.txt", "2 1\n1 2 5\n"), "f.txt:1:1: rows of numbers can be");
  CHECK_CONTAINS(outcome(ctx, "f.txt", "0 1 -1.5\n"), "--format");
}

TEST(recognize, names_what_it_does_not_read) {
  CHECK_CONTAINS(outcome(ctx, "f.lp", "\n{\n \"type\": 1}"), "f.lp:1:1: found JSON, which");
  CHECK_CONTAINS(outcome(ctx, "f.graph", "<?xml version='1.0'?>\n<graphml>"), "found GraphML");
  CHECK_CONTAINS(outcome(ctx, "f", "graph [\n node [\n"), "found GML");
  CHECK_CONTAINS(outcome(ctx, "f", "%%MatrixMarket matrix\n2 2 1\n1 2 5"), "found Matrix Market");
  CHECK_TEXT(outcome(ctx, "f.edges", "%%MatrixMarket matrix\n1 2\n"), "3 solutions");
  CHECK_CONTAINS(outcome_of_bytes(ctx, "f", "\x93NUMPY", 6), "found NumPy data");
}

TEST(recognize, the_option_beats_the_extension_which_beats_the_content) {
  CHECK_TEXT(format_for(ctx, "dir.lp/F.WCNF.gz", "p cnf 1 0"), "wcnf");
  CHECK_TEXT(format_of(stream_of_bytes(ctx, "f.lp", "", 0), &(ReadSettings){.format = "MaxCut"}),
             "maxcut");
  CHECK(!format_of_path("opb"));
}
