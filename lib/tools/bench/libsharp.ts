import { execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { packageRoot } from "../../core/package-root.js";
import { requireAccuracy, type Timer, Unavailable } from "./timer.js";

const execute = promisify(execFile);

/** One thread. libsharp allocates in every call, so glibc is also told to keep freed memory, which spares page faults. */
const SETTINGS = { OMP_NUM_THREADS: "1", MALLOC_TRIM_THRESHOLD_: "268435456", MALLOC_MMAP_THRESHOLD_: "33554432" };

function describeCompileFault(error: unknown, compiler: string): string {
  const { code, stderr } = Object(error);
  if (code === "ENOENT") return `the libsharp baseline needs a C++ compiler, and there is no ${compiler}`;
  if (
    /libsharp\/sharp\.h.*(no such|not found|no include path)|(include path|find|found).*(sharp\.h|-lsharp)/i.test(
      stderr,
    )
  ) {
    return "libsharp is not installed. On Debian or Ubuntu: sudo apt-get install libsharp-dev";
  }
  return `the libsharp baseline did not compile: ${String(stderr || error).trim()}`;
}

/** The timing program of native/bench, compiled on first use into a folder that `close` removes. */
export class Libsharp {
  /** The vector code that libsharp chose, once it has run. */
  vectorCode?: string;
  #folder?: string;
  #program?: Promise<string>;

  constructor(
    private readonly signal?: AbortSignal,
    private readonly compiler = process.env.CXX || "c++",
  ) {}

  /** Times one synthesis and one analysis of each of `fields` fields, as the mean of `repeats`. */
  async timer({ truncation, latitudes, longitudes }: SpectralGrid, fields: number, repeats: number): Promise<Timer> {
    this.#program ??= this.#compile();
    const program = await this.#program;
    const args = [truncation, latitudes, longitudes, fields, repeats].map(String);
    return async () => {
      const { stdout } = await execute(program, args, { env: { ...process.env, ...SETTINGS }, signal: this.signal });
      const [seconds, error, vectorCode] = stdout.trim().split(" ");
      requireAccuracy("libsharp's round trip", Number(error));
      this.vectorCode = vectorCode;
      return Number(seconds) / repeats;
    };
  }

  async close(): Promise<void> {
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true });
  }

  async #compile(): Promise<string> {
    this.#folder = await mkdtemp(join(tmpdir(), "ensda-bench-"));
    const program = join(this.#folder, "libsharp_timing");
    const source = join(packageRoot(), "native", "bench", "libsharp_timing.cc");
    const [command, ...flags] = this.compiler.split(" ");
    const args = [...flags, "-std=c++17", "-O2", source, "-o", program, "-lsharp"];
    try {
      await execute(command, args, { env: { ...process.env, LC_ALL: "C" }, signal: this.signal });
    } catch (error) {
      throw new Unavailable(describeCompileFault(error, command));
    }
    return program;
  }
}
