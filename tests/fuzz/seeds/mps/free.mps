NAME free
OBJSENSE
 MAX
ROWS
 N obj
 G r
 L s
COLUMNS
 a obj 1 r 1
 b r 2 s 1
 z obj 1 s 1
RHS
 r 1
BOUNDS
 BV B a
 UI B b 1
 FR B z
QUADOBJ
 a b 2
QCMATRIX r
 a b -1
ENDATA
