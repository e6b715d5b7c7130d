import itertools

from exchange import ExchangeTest
from models import random_model
from pysat.examples.rc2 import RC2
from pysat.formula import CNF, WCNF
from pysat.solvers import Solver


def random_clause(random, variables):
    chosen = random.sample(range(1, variables + 1), random.randint(1, min(3, variables)))
    return [random.choice([-1, 1]) * variable for variable in chosen]


def holds(clause, point):
    return any(point[abs(literal) - 1] == (literal > 0) for literal in clause)


class PySatTest(ExchangeTest):
    def test_we_read_its_files(self):
        def check(random):
            variables = random.randint(2, 6)
            hard = [random_clause(random, variables) for _ in range(random.randint(1, 6))]
            soft = [
                (random_clause(random, variables), random.choice([-3, 1, 2, 7, 2**70]))
                for _ in range(random.randint(1, 5))
            ]
            formula = WCNF()
            formula.extend(hard)
            for clause, weight in soft:
                formula.append(clause, weight=weight)
            formula.to_file(self.path("m.wcnf"))
            points = itertools.product([False, True], repeat=formula.nv)
            points = [point for point in points if all(holds(clause, point) for clause in hard)]
            costs = [sum(w for clause, w in soft if not holds(clause, point)) for point in points]
            self.assert_answers(self.path("m.wcnf"), min(costs, default=None), len(points))
            clauses = CNF(from_clauses=hard)
            clauses.nv = formula.nv
            clauses.to_file(self.path("m.cnf"), comments=["c saved by PySAT"])
            self.assertEqual(self.count(self.path("m.cnf")), len(points))

        self.for_each_seed(check)

    def test_it_reads_our_files(self):
        def check(random):
            model = random_model(random, degree=random.randint(1, 2), extremes=False)
            clauses = CNF(from_file=self.converted(model, "cnf"))
            with Solver(bootstrap_with=clauses) as solver:
                self.assertEqual(solver.solve(), model.optimum() is not None)
            path = self.converted(model, "wcnf")
            if model.optimum() is not None:
                with RC2(WCNF(from_file=path)) as solver:
                    solver.compute()
                    self.assertEqual(self.original_value(path, solver.cost), model.optimum())

        self.for_each_seed(check)
