import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpus } from "node:os";
import type { Command } from "commander";
import { betterBlasKernel } from "../../backend/blas-kernel.js";
import { createBackend, supportedVectorLevels } from "../../backend/create.js";
import type { BenchContext, Benchmark } from "../../tools/bench/benchmark.js";
import { BENCHMARKS, selectBenchmarks } from "../../tools/bench/benchmarks.js";
import { Libsharp } from "../../tools/bench/libsharp.js";
import { measure, roundCount } from "../../tools/bench/measure.js";
import { type BenchReport, formatBenchSummary } from "../bench-summary.js";
import { interruptible } from "../interrupt.js";
import { EXIT_CODES, printEither, printNote } from "../output.js";
import { formatTable } from "../table.js";

interface BenchFlags {
  json?: boolean;
  quick?: boolean;
  keepBlasKernel?: boolean;
}

/** OpenBLAS chooses its kernel as it loads, so another kernel takes another process. Gives its exit code. */
async function rerunWithKernel(kernel: string, signal: AbortSignal): Promise<number> {
  const [, script, command, ...rest] = process.argv;
  const args = [...process.execArgv, script, command, "--keep-blas-kernel", ...rest];
  const child = spawn(process.execPath, args, { stdio: "inherit", env: { ...process.env, OPENBLAS_CORETYPE: kernel } });
  signal.addEventListener("abort", () => child.kill());
  const [exitCode, endedBy] = await once(child, "exit");
  if (signal.aborted) return EXIT_CODES.interrupted;
  if (endedBy) printNote(`ensda: the benchmark was ended by ${endedBy}; try --keep-blas-kernel`);
  return exitCode ?? EXIT_CODES.failure;
}

async function measureAll(benchmarks: readonly Benchmark[], context: BenchContext): Promise<BenchReport["results"]> {
  // After Ctrl-C, a parent that has passed the interrupt on must not end this process before it has tidied up.
  const ignore = (): void => {};
  process.on("SIGTERM", ignore);
  try {
    const results = [];
    for (const { name, comparisons } of benchmarks) {
      for (const comparison of comparisons) {
        printNote(`Measuring ${comparison.name}`);
        results.push({ benchmark: name, ...(await measure(comparison, context)) });
      }
    }
    return results;
  } finally {
    await context.libsharp.close();
    process.off("SIGTERM", ignore);
  }
}

async function bench(names: string[], flags: BenchFlags, signal: AbortSignal): Promise<void> {
  const benchmarks = selectBenchmarks(names);
  const { vectorLevel, blas } = createBackend({ threads: 1 }).info;
  const betterKernel = blas && betterBlasKernel(blas.kernel, supportedVectorLevels());
  if (betterKernel && !flags.keepBlasKernel) {
    printNote(`Restarting with OPENBLAS_CORETYPE=${betterKernel}: the ${blas.kernel} kernel would slow the baselines`);
    process.exitCode = await rerunWithKernel(betterKernel, signal);
    return;
  }
  if (betterKernel) printNote(`The ${blas.kernel} BLAS kernel is older than this CPU, which may slow the baselines`);

  const quick = flags.quick ?? false;
  const libsharp = new Libsharp(signal);
  const results = await measureAll(benchmarks, { quick, libsharp, signal });
  const machine = { cpu: cpus()[0]?.model ?? process.arch, vectorLevel, blas, libsharpVectorCode: libsharp.vectorCode };
  const report = { ...machine, quick, rounds: roundCount(quick), results };
  printEither(flags, report, formatBenchSummary);
}

export function registerBench(program: Command): void {
  const list = BENCHMARKS.map(({ name, description }) => [`  ${name}`, description]);
  program
    .command("bench")
    .description("time the native kernels side by side with their baselines")
    .argument("[names...]", "the benchmarks to run (default: all)")
    .option("--quick", "fewer and shorter rounds, for rough figures")
    .option("--keep-blas-kernel", "do not restart with the best OpenBLAS kernel for this CPU")
    .option("--json", "print the result as one JSON object")
    .addHelpText("after", `\nBenchmarks:\n${formatTable(list, 2)}`)
    .action((names: string[], flags: BenchFlags) => interruptible((signal) => bench(names, flags, signal)));
}
