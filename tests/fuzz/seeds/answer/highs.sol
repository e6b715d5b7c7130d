Model status
Optimal

# Primal solution values
Feasible
# Columns -2 sparse
a 1 0
q 2 1
# Rows 0
