#define KERNELS sdp_kernels_avx2
#define TARGET TARGET_AVX2
#define PACK_BYTES 32
#include "method/sdp/kernels_body.h"
