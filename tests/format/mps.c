#include "format/reading.h"

#define FILE_NAME "f.mps"
/* Minimizes -a - 2b - 4c, with a + b + c in a row of the given kind. */
#define MPS(kind, rest)                                                                \
  "NAME test\nROWS\n N cost\n " kind " row\n N other\nCOLUMNS\n M 'MARKER' 'INTORG'\n" \
  " a cost -1 row 1\n a other 9\n b cost -2 row 1\n c cost -4\n c row 1\n M 'MARKER' " \
  "'INTEND'\n" rest "ENDATA\n"

TEST(mps, reads_rows_and_ranges) {
  READS(MPS("L", "RHS\n set row 2\n"), "7 solutions, best -6");
  READS(MPS("L", "RHS\n set row 2 $ a comment of many more words\n"), "7 solutions, best -6");
  READS(MPS("L", ""), "1 solutions, best 0");
  READS(MPS("L", "RHS\n row 2\nRANGES\n row -1\n"), "6 solutions, best -6");
  READS(MPS("L", "RHS\n row 2\nRANGES\n row 0\n"), "3 solutions, best -6");
  READS(MPS("G", "RHS\n row 2\nRANGES\n row -1\n"), "4 solutions, best -7");
  READS(MPS("G", "RHS\n row 1\nRANGES\n row 0.5\n"), "3 solutions, best -4");
  READS(MPS("E", "RHS\n row 1\nRANGES\n row 1\n"), "6 solutions, best -6");
  READS(MPS("E", "RHS\n row 1\nRANGES\n row -1\n"), "4 solutions, best -4");
  READS(MPS("e", "rhs\nRHS row 1 cost 0.5\n"), "3 solutions, best -4.5");
}

TEST(mps, reads_bounds) {
  READS(MPS("G", "BOUNDS\n UP B a 1\n FX B b 0\n BV B c\n"), "4 solutions, best -5");
  READS(MPS("G", "BOUNDS\n LO a 1\n UP a 1\n BV c 1\n"), "4 solutions, best -7");
  READS(MPS("G", "BOUNDS\n LO B a -2\n UP B a -1\n UI B b 2\n"), "8 solutions, best -7");
  READS(MPS("G", "BOUNDS\n BV B spare\n"), "16 solutions, best -7");
  READS(MPS("L", "RHS\n row 2\nBOUNDS\n PL B c\n"), "8 solutions, best -8");
  SAYS(MPS("G", "BOUNDS\n LO B b 0\n"), "f.mps:10:2: the variable 'b' is an integer with no upper");
  SAYS(MPS("L", "BOUNDS\n UP B b 1\n MI B b\n"), "'b' is an integer with no lower bound");
  SAYS(MPS("G", "BOUNDS\n UP B a -1\n"), "4 solutions, best -5 | f.mps:8:2: 'a' has a negative up");
  SAYS("ROWS\n N cost\nCOLUMNS\n flow cost 1\nENDATA", "f.mps:4:2: the variable 'flow' is contin");
}

TEST(mps, bounds_intersect) {
  READS(MPS("G", "BOUNDS\n FX B a 0\n BV B a\n LO B b 1\n BV B b\n"), "2 solutions, best -6");
  READS(MPS("G", "BOUNDS\n BV B a\n UP B a 5\n BV B b\n MI B b\n"), "8 solutions, best -7");
  SAYS(MPS("G", "BOUNDS\n UP B a 0\n UP B a 1\n"),
       "4 solutions, best -6 | f.mps:16:2: 'a' has a tighter upper bound already");
}

TEST(mps, a_comment_may_give_the_sense) {
  READS("*SENSE:Maximize\n" MPS("G", ""), "8 solutions, best 0");
  READS("*SENSE:Minimize\n" MPS("G", ""), "8 solutions, best -7");
  READS("*SENSE:Maximize\nOBJSENSE\n MIN\n" MPS("G", ""), "8 solutions, best -7");
}

TEST(mps, no_entry_is_given_twice) {
  READS(MPS("G", " c row 1\n"),
        "f.mps:14:4: found 'row'; expected a row in which this column has no entry yet");
  SAYS(MPS("G", " a row 1\n"), "f.mps:14:4: found 'row'; expected a row in which this column");
  SAYS(MPS("G", " b other 1\n b other 2\n"), "f.mps:15:4: found 'other'");
  READS(MPS("G", " b other 1\n c other 2\n"), "8 solutions, best -7");
  SAYS(MPS("G", "QUADOBJ\n a b 1\n b a 1\n"), "f.mps:16:2: found 'b'; expected a pair that has no");
  SAYS(MPS("G", "QMATRIX\n a b 1\n a b 1\n"), "f.mps:16:2: found 'a'; expected a pair that has no");
  READS(MPS("G", "QCMATRIX row\n c c -1.5\n c c -1.5\n"), "5 solutions, best -7");
}

TEST(mps, reads_logical_sections) {
  READS(MPS("L", "INDICATORS\n IF row c 0\n"), "5 solutions, best -7");
  READS(MPS("L", "RHS\n row 1\nINDICATORS\n FF row c 1\n"), "2 solutions, best -4");
  READS(MPS("G", "SOS\n S1 s\n    a 1\n    c 2\n"), "6 solutions, best -6");
  READS(MPS("G", "SOS\n S2 SOS s 1\n    s c 1\n    s a 2\n    s b 3\n"), "6 solutions, best -5");
  READS(MPS("G", "GENCONS\n AND g\n    c\n    a\n    b\n MAX h\n    a\n    b\n    1\n"),
        "2 solutions, best -7");
  READS("ROWS\n N cost\nLAZYCONS 2\n L lazy\nUSERCUTS\n L cut\nCOLUMNS\n a cost -1 lazy 1\n"
        " b cost -2 lazy 1\n b cut 1\nRHS\n lazy 1 cut 1\nBOUNDS\n BV a\n BV b\nENDATA",
        "3 solutions, best -2");
  SAYS(MPS("L", "INDICATORS\n IF row c 2\n"), "found '2'; expected 0 or 1");
  SAYS(MPS("L", "GENCONS\n PWL g\n"), "other general constraints are not supported");
}

TEST(mps, rows_keep_their_names) {
  const Problem *problem = problem_from(ctx, FILE_NAME, MPS("E", "RHS\n row 2\n"));
  CHECK_TEXT(origin_name(&problem->origins, problem->constraints.data[0].origin), "row");
  CHECK_EQUAL(origin_line(&problem->origins, problem->constraints.data[0].origin), 4);
}

TEST(mps, reads_sense_and_products) {
  READS("NAME\nOBJSENSE\n    MAX\nROWS\n N r\nCOLUMNS\n a r 3\nBOUNDS\n BV B a\nENDATA",
        "2 solutions, best 3");
  READS("OBJSENSE MAXIMIZE\nOBJNAME s\nROWS\n N r\n N s\nCOLUMNS\n a r 3 s 5\nBOUNDS\n BV B a\n"
        "ENDATA",
        "2 solutions, best 5");
  READS(MPS("G", "QUADOBJ\n b c 1.5\n a a 1\n"), "8 solutions, best -5");
  READS(MPS("G", "QSECTION cost\n b c 1.5\n a a 1\n"), "8 solutions, best -5");
  READS(MPS("G", "QMATRIX\n b c 1.5\n c b 1.5\n a a 1\n"), "8 solutions, best -5");
  READS(MPS("G", "QCMATRIX row\n b c -2\n c b -2\n"), "6 solutions, best -5");
}

TEST(mps, fixed_columns_may_hold_spaces) {
  const char text[] = "NAME          TWO WORDS\nROWS\n N  THE COST\n L  ROW 1\nCOLUMNS\n"
                      "    COL 1     THE COST            -2   ROW 1                1\n"
                      "    COL 2     THE COST            -3   ROW 1                1\n"
                      "RHS\n              ROW 1                1\nBOUNDS\n"
                      " BV BND       COL 1\n BV BND       COL 2\nENDATA\n";
  READS(text, "3 solutions, best -3");
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, FILE_NAME, text)), "v \"COL 1\" -\"COL 2\"\n");
}

TEST(mps, indices_may_hold_spaces) {
  READS("ROWS\n N cost\n L r[1, 2]\nCOLUMNS\n x[1, 2] cost -2\nBOUNDS\n UI B x[1, 2] 5\nRHS\n"
        " B r[1, 2] 9\nQCMATRIX r[1, 2] \n x[1, 2] x[1, 2] 1\nENDATA",
        "4 solutions, best -6");
}

TEST(mps, errors_name_place_and_cause) {
  READS("ROWS\n N cost\n", "f.mps:3:1: found the end of the input; expected ENDATA");
  SAYS("ROWS\n N r\n L r\n", "f.mps:3:4: found 'r'; expected the name of a new row");
  SAYS("ROWS\n N r\nCOLUMNS\n a s 1\n", "f.mps:4:4: found 's'; expected the name of a row");
  SAYS("ROWS\n N r\nCOLUMNS\n a r\n", "f.mps:4:5: found the end of the line; expected a number");
  SAYS(MPS("L", "RHS\n one row 1\n two cost 2\n"), "alternative sets are not supported");
  SAYS(MPS("L", "RHS\n row 1 row 2\n"), "expected a row that has no such value yet");
  SAYS(MPS("L", "BOUNDS\n SC B a 1\n"), "the variable 'a' is semi-continuous");
  SAYS(MPS("L", "BOUNDS\n XX B a 1\n"), "found 'XX'; expected a kind of bound");
  SAYS(MPS("L", "BOUNDS\n UP B d 1\n"), "the continuous variable 'd' has no effect");
  SAYS(MPS("L", "CSECTION\n a\n"), "which is not supported");
  SAYS("ROWS\n N first 1 1 1e-06 0\n", "several are not supported");
}

TEST(mps, a_section_after_the_end_gets_a_caution) {
  SAYS(MPS("L", "") "NAME test\nQMATRIX\n a a 2\nENDATA\n", "f.mps:16:1: this section comes after");
  READS(MPS("L", "") "IMPORTANCES\n a 2\n", "1 solutions, best 0");
}
