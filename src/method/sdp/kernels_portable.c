#define KERNELS sdp_kernels_portable
#define TARGET
#define PACK_BYTES 16
#include "method/sdp/kernels_body.h"
