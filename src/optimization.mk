# How hard the compiler works on each file, for Makefile.am and setup.py alike. The pattern with the
# shortest stem wins. Most of the code is not hot, and -Og compiles in under half the time of -O2.
src/%.o: OPTIMIZE = -Og
src/cli/%.o src/encode/%.o src/mpi/%.o src/format/solution/%.o: OPTIMIZE = -O0

# Passes over a whole problem, which take a tenth of some runs.
src/base/%.o src/io/%.o src/graph/%.o src/eliminate/%.o src/engine/%.o: OPTIMIZE = -O1
src/api/poly.% src/api/terms.% src/api/arguments.%: OPTIMIZE = -O1
src/count/cache.% src/count/contract.% src/count/descent.% src/count/resolve.%: OPTIMIZE = -O1
src/count/trace.%: OPTIMIZE = -O1
src/format/answer.% src/format/labels.% src/format/sketch.%: OPTIMIZE = -O1
src/format/dimacs/dimacs.%: OPTIMIZE = -O1
src/format/opb/opb.% src/solve/early.%: OPTIMIZE = -O1
src/format/lp/mps.% src/format/lp/mps_fields.%: OPTIMIZE = -O1
src/model/evaluate.% src/model/forcing.% src/model/linear.% src/model/names.%: OPTIMIZE = -O1
src/model/problem.% src/model/repeated.% src/model/rewrite.%: OPTIMIZE = -O1
src/presolve/cardinalities.% src/presolve/definition.% src/presolve/distribution.%: OPTIMIZE = -O1
src/presolve/dominance.% src/presolve/fold.% src/presolve/low_degree.%: OPTIMIZE = -O1
src/presolve/occurrences.% src/presolve/packing.% src/presolve/planes.%: OPTIMIZE = -O1
src/method/columns/listing.%: OPTIMIZE = -O1
src/method/cover/completions.% src/method/cover/conflicts.%: OPTIMIZE = -O1
src/method/cover/cycles.% src/method/cover/independent.% src/method/cover/pushes.%: OPTIMIZE = -O1
src/method/elimination/and_or.% src/method/elimination/eliminate.%: OPTIMIZE = -O1
src/method/glass/frustration.% src/method/local/coarse.%: OPTIMIZE = -O1
src/method/integer/bound_trail.% src/method/integer/explanation.%: OPTIMIZE = -O1
src/method/integer/guesses.% src/method/integer/mir.% src/method/integer/model.%: OPTIMIZE = -O1
src/method/integer/multiplication.% src/method/integer/nogoods.%: OPTIMIZE = -O1
src/method/integer/patterns.% src/method/integer/polytope.%: OPTIMIZE = -O1
src/method/integer/shrink.%: OPTIMIZE = -O1
src/method/knapsack/knapsack.%: OPTIMIZE = -O1
src/method/local/demands.% src/method/local/local_search.% src/method/local/moves.%: OPTIMIZE = -O1
src/method/local/penalty.%: OPTIMIZE = -O1
src/method/sdp/lagrangian.%: OPTIMIZE = -O1
src/method/search/lp/dual.% src/method/search/lp/estimate.%: OPTIMIZE = -O1
src/method/search/lp/pricing.% src/method/search/lp/relaxation.%: OPTIMIZE = -O1
src/method/search/lp/rounding.% src/method/search/lp/simplex.%: OPTIMIZE = -O1
src/method/search/lp/program.% src/method/search/lp/triangle.%: OPTIMIZE = -O1
src/method/search/branching.% src/method/search/overlaps.%: OPTIMIZE = -O1
src/method/values/value_search.%: OPTIMIZE = -O1
src/method/integer/numerals.% src/method/integer/row_sum.%: OPTIMIZE = -O1
src/proof/%.o src/method/elimination/linear_tables.%: OPTIMIZE = -O1

# Inner loops.
src/term/%.o: OPTIMIZE = -O2
src/cli/experiment_merge.% src/cli/experiment_search.%: OPTIMIZE = -O2
src/base/heap.% src/base/integer.%: OPTIMIZE = -O2
src/count/residual.% src/count/sumproduct.%: OPTIMIZE = -O2
src/engine/clause.% src/engine/cutting.% src/engine/derive.% src/engine/row.%: OPTIMIZE = -O2
src/engine/trail.%: OPTIMIZE = -O2
src/graph/greedy.%: OPTIMIZE = -O2
src/method/cover/cliques.%: OPTIMIZE = -O2
src/method/integer/propagation.%: OPTIMIZE = -O2
src/method/search/lp/combination.% src/method/search/lp/tableau.%: OPTIMIZE = -O2
src/method/search/lp/pivot.% src/format/opb/scanner.%: OPTIMIZE = -O2

# The way from a large formula's text to its simplified text, which gains from inlining.
src/formula/lexer.% src/formula/parser.% src/formula/printer.%: OPTIMIZE = -O3
src/io/decode.% src/term/table.%: OPTIMIZE = -O3

# Those that need vector instructions.
src/count/dense.% src/count/word.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/assignment/hungarian.% src/method/assignment/placement.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/elimination/clusters.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/elimination/enumeration.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/elimination/minsum.% src/method/elimination/projection.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/elimination/sieve.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/local/cooling.% src/method/local/landscape.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/local/tabu.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/sdp/certificate.% src/method/sdp/kernels_avx2.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/sdp/kernels_avx512.% src/method/sdp/kernels_portable.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/sdp/lbfgs.% src/method/sdp/separate.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/search/lp/factors.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/selection/selection.%: OPTIMIZE = -O2 -ftree-vectorize
src/presolve/simulation.%: OPTIMIZE = -O2 -ftree-vectorize
src/method/values/shifting.%: OPTIMIZE = -O2 -ftree-vectorize
