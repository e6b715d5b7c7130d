#include "solve/symmetry.h"
void break_symmetries(Context *parent, Linear *linear) {
  (void)parent;
  (void)linear;
}
