"""sigtau analyze"""

import json
import shutil
import subprocess
import unittest

from harness import CommandTest

# Two triangles that share c, a tail at e, and a separate edge.
BOW_TIE = "a b\nb c +-\nc a\nc d\nd e\ne c\ne f\ng h\n"


class AnalyzeTest(CommandTest):
    def facts(self, *arguments):
        return json.loads(self.output("analyze", "--json", *arguments))

    def assert_facts(self, facts, **expected):
        self.assertEqual({key: facts.get(key) for key in expected}, expected)

    def test_blocks_of_a_cactus(self):
        facts = self.facts(self.write("tie.edges", BOW_TIE))
        self.assert_facts(facts, variables=8, edges=8, components=2, largest_component=6)
        self.assert_facts(facts, blocks=4, largest_block=3, cut_vertices=2, width=2)
        self.assert_facts(facts, forest=False, cactus=True)

    def test_terms_and_constraints_join_their_variables(self):
        facts = self.facts("-e", "minimize a*b*c + d require c + d + e + f >= 2")
        self.assert_facts(facts, objective_terms=2, objective_degree=3, constraints=1)
        self.assert_facts(facts, edges=9, blocks=2, cactus=False, width=3, implications=0)

    def test_forced_and_equivalent_literals(self):
        name = self.write("f.cnf", "p cnf 4 4\n1 2 0\n1 -2 0\n3 4 0\n-3 -4 0\n")
        facts = self.facts(name)
        self.assert_facts(facts, forced_literals=["1"], equivalent_literals=[["3", "-4"]])
        self.assert_facts(facts, unique_paths=False, two_paths=["-1", "1"])
        self.assertRegex(self.output("analyze", name), r"\nequivalent literals +3 = -4\n")

    def test_a_contradiction_comes_with_its_cycle(self):
        facts = self.facts(self.write("f.cnf", "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"))
        self.assertTrue(facts["contradictory"])
        self.assertEqual(facts["contradiction"][::2], ["1", "-1", "1"])

    def test_unique_paths_in_a_dense_digraph(self):
        arcs = "".join(f"s{i} t{j}\n" for i in range(9) for j in range(9))
        facts = self.facts("--directed", self.write("a.edges", arcs))
        self.assert_facts(facts, arcs=81, strong_components=18, unique_paths=True)
        facts = self.facts("--directed", self.write("b.edges", arcs + "t0 end\nt1 end\n"))
        self.assertEqual(facts["two_paths"][1], "end")

    def test_a_long_constraint_is_not_expanded(self):
        row = " ".join(f"+1 x{i}" for i in range(1, 10001))
        facts = self.facts(self.write("row.opb", f"{row} >= 7 ;\n"))
        self.assert_facts(facts, edges=None, width=None, blocks=1, largest_block=10000)

    def test_drawings(self):
        name = self.write("tie.edges", BOW_TIE)
        signed = self.output("analyze", name, "--dot")
        self.assertEqual(signed.count(" -- "), 8)
        self.assertEqual(signed.count("dashed"), 2)
        self.assertEqual(signed.count("peripheries=2"), 2)
        self.assertEqual(signed.count('headlabel="-"'), 1)
        self.assertEqual(self.output("analyze", name, "--dot", "--implications").count("->"), 16)
        self.assertEqual(self.output("analyze", name, "--dot", "--directed").count("cluster"), 1)

    @unittest.skipUnless(shutil.which("dot"), "needs Graphviz")
    def test_graphviz_reads_awkward_names(self):
        name = self.write("odd.edges", 'a\\ b"c\nb"c a\\\n')
        for flags in ([], ["--implications"], ["--directed"]):
            drawing = self.output("analyze", name, "--dot", *flags)
            subprocess.run(["dot"], input=drawing.encode(), capture_output=True, check=True)

    def test_flags_that_clash(self):
        self.assertIn("--json", self.error("analyze", "-e", "a", "--dot", "--json", status=2))
        self.assertIn("edge list", self.error("analyze", "-e", "a", "--directed", status=2))
