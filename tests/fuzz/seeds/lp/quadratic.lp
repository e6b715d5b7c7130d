\ A comment
Maximize
 obj: 2 a - 1.5e1 b[1] + 3 + [ 4 a * c - 2 c ^ 2 ] / 2
Subject To
 one: a + b[1] + 1 <= 2 + c
 two: -1 <= a - c <= 0
 b[1] >= -inf
Bounds
 0 <= c <= 1
 k = 1
General
 c
Binary
 a b[1]
End
