solution status: optimal
objective value: 9
q 3 	(obj:5)
b c 0.9999999
