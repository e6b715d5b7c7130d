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
  SAYS(MPS("G", "BOUNDS\n LO B b 0\n"), "f.mps:10:2: the variable 'b' is an integer that is not");
  SAYS(MPS("G", "BOUNDS\n UP B b 1\n MI B b\n"), "'b' is an integer that is not");
  SAYS("ROWS\n N cost\nCOLUMNS\n flow cost 1\nENDATA", "f.mps:4:2: the variable 'flow' is contin");
}

TEST(mps, reads_sense_and_products) {
  READS("NAME\nOBJSENSE\n    MAX\nROWS\n N r\nCOLUMNS\n a r 3\nBOUNDS\n BV B a\nENDATA",
        "2 solutions, best 3");
  READS("OBJSENSE MAXIMIZE\nOBJNAME s\nROWS\n N r\n N s\nCOLUMNS\n a r 3 s 5\nBOUNDS\n BV B a\n"
        "ENDATA",
        "2 solutions, best 5");
  READS(MPS("G", "QUADOBJ\n b c 1.5\n a a 1\n"), "8 solutions, best -5");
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

TEST(mps, errors_name_place_and_cause) {
  READS("ROWS\n N cost\n", "f.mps:3:1: found the end of the input; expected ENDATA");
  SAYS("ROWS\n N r\n L r\n", "f.mps:3:4: found 'r'; expected the name of a new row");
  SAYS("ROWS\n N r\nCOLUMNS\n a s 1\n", "f.mps:4:4: found 's'; expected the name of a row");
  SAYS("ROWS\n N r\nCOLUMNS\n a r\n", "f.mps:4:5: found the end of the line; expected a number");
  SAYS(MPS("L", "RHS\n one row 1\n two cost 2\n"), "alternative sets are not supported");
  SAYS(MPS("L", "RHS\n row 1 row 2\n"), "expected a row that has no such value yet");
  SAYS(MPS("L", "BOUNDS\n SC B a 1\n"), "found 'SC'; expected a kind of bound");
  SAYS(MPS("L", "BOUNDS\n UP B d 1\n"), "found 'd'; expected the name of a column");
  SAYS(MPS("L", "SOS\n S1 SOS s 1\n"), "which is not supported");
}
