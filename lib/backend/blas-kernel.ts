import type { VectorLevel } from "../core/kernels/backend.js";

const AVX2_KERNELS = ["Haswell", "Zen"];
/** OpenBLAS's kernels from before AVX2. A name in neither list may be newer than this code, and is left alone. */
const OLDER_KERNELS = [
  ...["Katmai", "Prescott", "Core2", "Penryn", "Dunnington", "Nehalem", "Atom", "Nano", "Opteron", "Opteron_SSE3"],
  ...["Barcelona", "Bobcat", "Sandybridge", "Bulldozer", "Piledriver", "Steamroller", "Excavator"],
];

/** The value of OPENBLAS_CORETYPE that suits a CPU with these vector levels better than `kernel` does, if any. */
export function betterBlasKernel(kernel: string, levels: readonly VectorLevel[]): string | undefined {
  const isAmong = (names: readonly string[]) => names.some((name) => name.toLowerCase() === kernel.toLowerCase());
  if (levels.includes("avx512") && isAmong([...OLDER_KERNELS, ...AVX2_KERNELS])) return "SkylakeX";
  return levels.includes("avx2") && isAmong(OLDER_KERNELS) ? "Haswell" : undefined;
}
