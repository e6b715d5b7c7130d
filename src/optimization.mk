# How hard the compiler works on each file, for Makefile.am and setup.py alike. Most of the code is
# not hot, and a first build should be short. The pattern with the shortest stem wins.
src/%.o: OPTIMIZE = -O2
src/api/%.o src/cli/%.o src/encode/%.o src/mpi/%.o src/solve/%.o: OPTIMIZE = -Og
src/format/%.o src/formula/%.o src/io/%.o src/model/%.o src/presolve/%.o: OPTIMIZE = -O1
src/api/poly.% src/api/terms.% src/api/arguments.%: OPTIMIZE = -O1
src/formula/lexer.% src/formula/parser.% src/formula/printer.%: OPTIMIZE = -O2
src/method/elimination/%.o src/method/local/%.o src/method/sdp/%.o: OPTIMIZE = -O2 -ftree-vectorize
