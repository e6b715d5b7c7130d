NAME          FIXED
ROWS
 N  COST
 L  ROW ONE
 E  R2
COLUMNS
    M1        'MARKER'                 'INTORG'
    COL A     COST               1.5   ROW ONE              1
    B         COST                -2   R2                   1
    M2        'MARKER'                 'INTEND'
RHS
    RHS       ROW ONE              1   COST                 3
RANGES
    RNG       R2                   1
BOUNDS
 UP BND       COL A                1
ENDATA
