#define KERNELS sdp_kernels_avx512
#define TARGET TARGET_AVX512
#define PACK_BYTES 64
#include "method/sdp/kernels_body.h"
