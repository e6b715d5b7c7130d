* Loading a van: the most valuable crates within 900 kg and 7 cubic metres.
* MPS minimizes, so the values are negative.
NAME          CARGO
ROWS
 N  VALUE
 L  WEIGHT
 L  VOLUME
COLUMNS
    PUMPS     VALUE             -520   WEIGHT             410
    PUMPS     VOLUME             1.5
    CHAIRS    VALUE             -310   WEIGHT             120
    CHAIRS    VOLUME             3.5
    TILES     VALUE             -380   WEIGHT             450
    TILES     VOLUME             0.8
    LAMPS     VALUE             -270   WEIGHT              90
    LAMPS     VOLUME             2.2
    CABLE     VALUE             -340   WEIGHT             280
    CABLE     VOLUME             1.1
RHS
    LIMIT     WEIGHT             900   VOLUME               7
BOUNDS
 BV BOUND     PUMPS
 BV BOUND     CHAIRS
 BV BOUND     TILES
 BV BOUND     LAMPS
 BV BOUND     CABLE
ENDATA
