#include "proof/lines.h"

enum { FLUSH_SIZE = 1 << 16 };

void flush_steps(ProofLog *proof) {
  const size_t size = proof->whole;
  proof->lines.text.size = proof->whole = 0;
  put_bytes(proof->output, proof->lines.text.data, size);
}

ProofId finish_step(ProofLog *proof) {
  proof->whole = proof->lines.text.size;
  proof->last_whole = proof->last;
  if (proof->whole >= FLUSH_SIZE)
    flush_steps(proof);
  return proof->last;
}

ProofId finish_step_as(ProofLog *proof, ProofKey key) {
  ledger_add(proof->ctx, &proof->ledger, key, proof->last);
  return finish_step(proof);
}
