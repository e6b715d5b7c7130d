#include "format/network/network.h"

#include "format/reading.h"

#define FILE_NAME "f.edges"

/* The edges, as `a>-b`. */
static const char *edges_of(Context *ctx, const char *name, const char *text) {
  const Network *network = read_network(ctx, stream_of_bytes(ctx, name, text, strlen(text)));
  const char *list = format_text(ctx, "%u:", network->vertices);
  FOR_EACH (edge, network->edges) {
    NameBuffer from;
    NameBuffer to;
    list = format_text(ctx, "%s %s%s>%s%s", list, lit_negated(edge->from) ? "-" : "",
                       network_vertex_name(network, lit_var(edge->from), &from),
                       lit_negated(edge->to) ? "-" : "",
                       network_vertex_name(network, lit_var(edge->to), &to));
  }
  return list;
}

TEST(network, an_edge_is_a_clause) {
  READS("a b\nb c +-\n", "5 solutions");
  READS("a a -\na b\n", "1 solutions");
  CHECK_TEXT(edges_of(ctx, FILE_NAME, "# signs\nb a -+\na c -\nc \"d e\" + # why\n(1,2) b {}"),
             "5: -b>a -a>-c c>d e (1,2)>b");
}

TEST(network, reads_tables) {
  static const char *const tables[] = {
      "New York,7,+-\n7,8",
      "sep=;\nNew York ; 7 ; +- ;\n;;\n7;8;;\n",
      "Source,Target,Sign\n\"New York\",7,+-\n7,8,\"\"\n",
      "from;to\nNew York;7;+-\n7;8\n",
      "source target\n\"New York\" 7 +-\n7\t8\n",
      "to,from\n7,New York,+-\n8,7\n",
      ",kind,To,From,note\n0,+-,7,New York,\"a, b\"\n1,,8,7\n",
      "a b sign\n\"New York\" 7 +-\n7 8\n",
  };
  for (size_t i = 0; i < LENGTH(tables); i++)
    CHECK_TEXT(edges_of(ctx, FILE_NAME, tables[i]), "3: New York>-7 7>8");
  CHECK_TEXT(edges_of(ctx, FILE_NAME, "u,v\n2,1\n"), "2: 2>1");
  CHECK_TEXT(edges_of(ctx, FILE_NAME, "source target\ntarget sink\n"),
             "3: source>target target>sink");
  CHECK_TEXT(edges_of(ctx, FILE_NAME, "node1 node2\nnode3 node4\n"), "4: node1>node2 node3>node4");
}

TEST(network, weights_are_ignored_with_a_warning) {
  static const char *const lists[] = {"a b 2\nb c -1.5e3 7\n", "a,b,2\nb,c,1\n",
                                      "a b {'weight': 2, 'c': 'x'}\nb c {}\n"};
  for (size_t i = 0; i < LENGTH(lists); i++)
    READS(lists[i], "5 solutions | f.edges:1:5: the weights of this graph are ignored");
}

TEST(network, tabs_alone_separate_the_fields_of_a_row_that_fails_otherwise) {
  CHECK_TEXT(edges_of(ctx, FILE_NAME, "a\tb\nOld Mill\ta\t-+\nGate 1\t2\nb\tOld Mill\t3\na b\t--"),
             "5: a>b -Old Mill>a Gate 1>2 b>Old Mill -a>-b");
  CHECK_TEXT(edges_of(ctx, FILE_NAME, "a b\t2\nb\tGate 2\n"), "3: a>b b>Gate 2");
  CHECK_TEXT(edges_of(ctx, FILE_NAME, "Li, B\tWu\nWu\tNg\n"), "3: Li, B>Wu Wu>Ng");
  CHECK_TEXT(edges_of(ctx, FILE_NAME, "from\tto\tsign\nOld Mill\tQuay\t-\n"), "2: -Old Mill>-Quay");
}

TEST(network, a_doubtful_first_row_gets_a_warning) {
  SAYS("Von,Nach\na,b\n", "9 solutions | f.edges:1:1: this row is read as an edge; if it holds");
  SAYS("3 2\n1 2\n1 3\n", "4 solutions | f.edges:1:1: this row is read as an edge; if it gives");
  SAYS("from,to,weight\na,b,5\n", "3 solutions | f.edges:2:5: columns other than the two ends");
  READS("source,target,--\n", "3 solutions");
  READS("source,target\n", "1 solutions");
  READS("1 2\n2 3\n3 1\n", "4 solutions");
}

TEST(network, errors_name_place_and_cause) {
  SAYS("a b\nc", "f.edges:2:2: found the end of the input; expected the name of a second node");
  SAYS("a b red\n", "f.edges:1:5: found 'red'; expected the end of the line, or the signs");
  SAYS("a,b\nc d\n", "f.edges:2:4: found the end of the line");
  SAYS("a \"b\n", "expected the '\"' that closes the name");
}

TEST(network, reads_dimacs_graphs) {
  const char text[] = "c path\np edge 4 2\ne 2 1\nE 2 3\n";
  CHECK_TEXT(edges_of(ctx, "f.clq", text), "4: 2>1 2>3");
  CHECK_TEXT(outcome(ctx, "f", text), "10 solutions");
  CHECK_CONTAINS(outcome(ctx, "f.col", "p edge 2 1\ne 1 3\n"), "f.col:2:5: found '3'");
  CHECK_CONTAINS(outcome(ctx, "f.col", "p col 2 2\ne 1 2\n"), "announces 2 edges, but there is 1");
  CHECK_CONTAINS(outcome(ctx, "f.col", "p edge 2 1\nn 1 9\ne 1 2\n"), "weights of this graph");
}

TEST(network, reads_metis) {
  CHECK_TEXT(edges_of(ctx, "f.graph", "% path\n4 2\n2\n4 1\n\n2\n\n\n"), "4: 1>2 2>4");
  CHECK_TEXT(edges_of(ctx, "f.graph", "3 2\n\n2\n\n% note\n1 3\n\n2"), "3: 1>2 2>3");
  CHECK_TEXT(edges_of(ctx, "f", "3 1 011 2\n5 5 3 9\n6 6\n7 7 1 9\n"), "3: 1>3");
  CHECK_CONTAINS(outcome(ctx, "f.graph", "3 2\n2\n1 3\n"),
                 "f.graph:3:1: vertex 2 lists 3, but not");
  CHECK_CONTAINS(outcome(ctx, "f.graph", "2 1\n2\n1\n1\n"), "f.graph:4:1: found '1'");
}
