"""Arrays of variables, held to NumPy's arithmetic on arrays of numbers."""

import pickle
import unittest
from fractions import Fraction

import sigtau

try:
    import numpy
except ImportError:
    numpy = None
try:
    from scipy import sparse
except ImportError:
    sparse = None


@unittest.skipUnless(numpy, "needs NumPy")
class ArrayTest(unittest.TestCase):
    def assert_same(self, formulas, shape):
        """Each has NumPy's value at a random point, by evaluation and in the library."""
        point = numpy.random.default_rng(1).integers(-2, 3, shape)
        x = sigtau.array("x", shape, -2, 2)
        problem = sigtau.Problem()
        problem.require(x == point)
        result = problem.solve()
        for number, formula in enumerate(formulas):
            built, expected = formula(x), formula(point)
            numpy.testing.assert_array_equal(result[built], expected, str(number), strict=False)
            self.assertEqual(numpy.shape(result[built]), numpy.shape(expected), number)
            twin = problem.copy()
            twin.require(built * 1 == expected * 1)
            self.assertEqual(twin.solve().status, "satisfiable", number)

    def test_vectors(self):
        A, Q = numpy.arange(-5, 7).reshape(3, 4), numpy.arange(16).reshape(4, 4) % 5 / 4
        b = numpy.array([0, 3, -4])
        self.assert_same(
            [
                lambda x: A @ x <= b,
                lambda x: b >= A @ x,
                lambda x: b @ A @ x,
                lambda x: b @ (A @ x),
                lambda x: x @ A.T - b,
                lambda x: x @ Q @ x,
                lambda x: x @ (Q @ x),
                lambda x: x @ numpy.triu(Q, 1).T @ x + x @ (0 * Q) @ x,
                lambda x: x @ Q @ x[::-1],
                lambda x: (2 * x - 1) @ Q @ (x + 1),
                lambda x: (lambda s: s @ Q @ s)(2 * x - 1),
                lambda x: (lambda s: s @ Q @ s)(0.5 - x),
                lambda x: (lambda s: s @ Q @ s)(x * [1, 2, 3, 4]),
                lambda x: ((A @ x - b) ** 2).sum(),
                lambda x: x @ x + x @ [1, 2, 3, 4],
                lambda x: (x > 0) & ~(x == x[0]) | (x < -1) ^ (x != 2),
                lambda x: x[0] * x[x.size - 2 :] / 2 - -x[[0, 2]],
                lambda x: numpy.concatenate([x, 1 - x]) >= 0,
                lambda x: numpy.dot(A, x) + numpy.sum(numpy.diff(x)),
            ],
            4,
        )

    def test_matrices(self):
        A = numpy.arange(6).reshape(3, 2)
        self.assert_same(
            [
                lambda x: x.sum(axis=0) == 1,
                lambda x: x.sum(axis=1, keepdims=True) * x,
                lambda x: (A.T * x).sum(),
                lambda x: A @ x,
                lambda x: x @ A,
                lambda x: x @ A[:, 0],
                lambda x: A[1] @ x,
                lambda x: numpy.trace(x @ x.T),
                lambda x: x.reshape(3, 2)[1:] <= x.T.ravel()[:2],
            ],
            (2, 3),
        )

    @unittest.skipUnless(sparse, "needs SciPy")
    def test_sparse_matrices(self):
        dense = numpy.array([[0, 2, 0], [-1, 0, 0], [0, 0.5, 0]])
        for kind in sparse.csr_array, sparse.coo_matrix, sparse.lil_matrix:
            S = kind(dense)
            formulas = [lambda x, S=S: S @ x <= 1, lambda x, S=S: x @ S, lambda x, S=S: x @ S @ x]
            self.assert_same([*formulas, lambda x, S=S: (lambda s: s @ S @ s)(2 * x - 1)], 3)
            self.assertEqual(sigtau.expand(S), {(0, 1): 1, (1, 2): 0.5})

    def test_float_matrices_are_exact(self):
        Q = numpy.random.default_rng(1).normal(size=(5, 5)) * numpy.logspace(-30, 30, 5)
        exact = [[Fraction(repr(entry)) for entry in row] for row in Q.tolist()]
        expected = {(i, j): exact[i][j] + exact[j][i] for i in range(5) for j in range(i + 1, 5)}
        self.assertEqual(sigtau.expand(Q), expected | {(i,): exact[i][i] for i in range(5)})
        Q[1, 2] = numpy.nan
        self.assertRaises(ValueError, sigtau.solve, Q)

    def test_labels_names_and_bounds(self):
        x, n = sigtau.array("x", (2, 2)), sigtau.array("n", 2, [0, 5], 2**62 - 1)
        self.assertEqual((x[1, 0].label, n[1].low, n[1].high), ("x[1,0]", 5, 2**62 - 1))
        problem = sigtau.Problem()
        problem.require(pickle.loads(pickle.dumps(x.implies(n >= 7))), name="rule")
        self.assertEqual(problem.constraints[2].name, "rule[1,0]")

    def test_arrays_of_any_shape_are_declared_projected_and_assumed(self):
        x, n = sigtau.array("x", (2, 2)), sigtau.array("n", 1, 0, 2)
        problem = sigtau.Problem()
        problem.declare([x, n])
        self.assertEqual(problem.count(), 48)
        self.assertEqual(problem.count(assumptions=x == numpy.eye(2)), 3)
        problem.project(x)
        self.assertEqual(problem.count(), 16)

    def test_a_variable_with_only_zeros_has_a_value(self):
        x = sigtau.array("x", 3)
        self.assertEqual(sigtau.count(numpy.array([[1, 0, 0]]) @ x >= 1), 4)

    def test_a_matrix_is_taken_as_it_was(self):
        x, A = sigtau.array("x", 2), numpy.ones((1, 2))
        rows = A @ x
        A[0, 0] = 5
        self.assertEqual(sigtau.count(rows <= 1), 3)

    def test_what_would_mislead_is_refused(self):
        x, plain = sigtau.array("x", 2), numpy.array(sigtau.variables("a b"))
        self.assertRaises(TypeError, lambda: 0 <= x <= 1)
        self.assertRaises(TypeError, numpy.max, x)
        self.assertRaises(TypeError, numpy.maximum, x, 0)
        self.assertRaises(ValueError, lambda: numpy.ones((2, 3)) @ x)
        self.assertRaisesRegex(TypeError, "sum", sigtau.Problem().minimize, 2 * x)
        self.assertRaisesRegex(TypeError, "sigtau.Array", lambda: plain <= 1)
        self.assertRaises(TypeError, sigtau.Problem().require, plain == plain[::-1])
        self.assertEqual(sigtau.count(sigtau.Array(plain) == plain[::-1]), 2)


if __name__ == "__main__":
    unittest.main()
