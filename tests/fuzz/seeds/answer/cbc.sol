Optimal - objective value 9.0
 0 row 4 0
 0 a 1 0
** 1 x3 1 5
