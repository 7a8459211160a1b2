import type { Command } from "commander";
import { betterBlasKernel } from "../../backend/blas-kernel.js";
import { supportedVectorLevels } from "../../backend/create.js";
import { EnsdaError } from "../../core/errors.js";
import type { Backend, BackendInfo } from "../../core/kernels/backend.js";
import { packageVersion } from "../../core/package-root.js";
import { netcdfAddon } from "../../io/netcdf/addon.js";
import { mpiAddon } from "../../parallel/ranks/mpi-addon.js";
import { type CheckResult, selfTest, TOLERANCE } from "../../tools/doctor/self-test.js";
import { EXIT_CODES, printEither } from "../output.js";
import { type BackendFlags, backendFromFlags, withBackendFlags } from "../shared-options.js";
import { formatTable } from "../table.js";

function blasNotes({ blas }: BackendInfo): string[] {
  const better = blas && betterBlasKernel(blas.kernel, supportedVectorLevels());
  if (!better) return [];
  const forced = process.env.OPENBLAS_CORETYPE;
  const cause = forced ? `OPENBLAS_CORETYPE=${forced} makes OpenBLAS use` : "OpenBLAS has chosen";
  return [
    `${cause} its ${blas.kernel} kernel, which is older than this CPU. ` +
      `Large ensembles may be analysed faster with OPENBLAS_CORETYPE=${better}.`,
  ];
}

async function examine(backend: Backend) {
  const netcdf = versionOf(netcdfAddon);
  const { name, ...details } = backend.info;
  const checks = await selfTest(backend);
  return {
    status: checks.every(({ passed }) => passed) ? "ok" : "failed",
    version: packageVersion(),
    node: process.version,
    platform: `${process.platform} ${process.arch}`,
    backend: name,
    ...details,
    netcdf: netcdf.version,
    // Few need MPI, so its absence is not even a note: `--mpi` says what to install.
    mpi: versionOf(mpiAddon).version?.split(/[,\n]/)[0].replace(/\s+/g, " ") ?? null,
    notes: [...blasNotes(backend.info), ...netcdf.notes],
    tolerance: TOLERANCE,
    checks,
  };
}

/** An optional addon's version, or why there is none. */
function versionOf(load: () => { version: string }): { version: string | null; notes: string[] } {
  try {
    return { version: load().version, notes: [] };
  } catch (error) {
    if (!(error instanceof EnsdaError)) throw error;
    return { version: null, notes: [error.message.replaceAll("\n", " ")] };
  }
}

function checkRow({ name, against, passed, relativeError }: CheckResult): string[] {
  return [name, against, passed ? "ok" : "FAILED", relativeError?.toExponential(1) ?? "–"];
}

function formatReport(report: Awaited<ReturnType<typeof examine>>): string {
  const { blas, checks } = report;
  const facts = Object.entries({
    ensda: `${report.version} on Node ${report.node}, ${report.platform}`,
    backend: report.backend,
    "vector level": report.vectorLevel,
    threads: String(report.threads),
    BLAS: blas?.configuration,
    "BLAS kernel": blas?.kernel,
    NetCDF: report.netcdf ? `netcdf-c ${report.netcdf}` : "not available",
    MPI: report.mpi ?? "not available (only --mpi needs it)",
  }).flatMap(([label, value]) => (value ? [[label, value]] : []));
  const failures = checks.filter(({ passed }) => !passed).length;
  return [
    formatTable(facts, 2),
    ...report.notes.map((note) => `Note: ${note}`),
    formatTable([["self-test", "against", "result", "relative error"], ...checks.map(checkRow)], 3),
    ...checks.flatMap(({ name, error }) => (error ? [`${name}: ${error}`] : [])),
    failures === 0
      ? `All ${checks.length} checks passed, to ${TOLERANCE}.`
      : `${failures} of ${checks.length} checks failed. Do not trust this installation's results; try \`ensda build\`.`,
  ].join("\n\n");
}

async function doctor(flags: BackendFlags): Promise<void> {
  const report = await examine(backendFromFlags(flags));
  printEither(flags, report, formatReport);
  if (report.status !== "ok") process.exitCode = EXIT_CODES.failure;
}

export function registerDoctor(program: Command): void {
  withBackendFlags(program.command("doctor").description("show the installation and test its numerics")).action(doctor);
}
