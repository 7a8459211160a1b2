import type { BackendInfo } from "../core/kernels/backend.js";
import type { Measurement, Row } from "../tools/bench/measure.js";
import { formatTable } from "./table.js";

export interface BenchReport extends Pick<BackendInfo, "vectorLevel" | "blas"> {
  readonly cpu: string;
  readonly libsharpVectorCode?: string;
  readonly quick: boolean;
  readonly rounds: number;
  readonly results: readonly (Row & { readonly benchmark: string })[];
}

const milliseconds = (seconds: number): string => (1000 * seconds).toFixed(seconds < 0.01 ? 2 : 1);

function cells(row: Row): string[] {
  const target = row.target === undefined ? "" : `${row.target}×`;
  if ("unavailable" in row) return [row.name, "", row.baseline, "–", "–", "–", target, "not run"];
  const times = [row.oursTime, row.baselineTime].map(({ bestSeconds }) => milliseconds(bestSeconds));
  // Rounded down, so that a narrow miss never reads as the target itself.
  const speedUp = `${(Math.floor(100 * row.speedUp) / 100).toFixed(2)}×`;
  const verdict = row.met === undefined ? "" : row.met ? "met" : "NOT MET";
  return [row.name, row.workload, row.baseline, ...times, speedUp, target, verdict];
}

type Measured = Row & Measurement;

function peakCells({ name, workload, figure, oursTime, baselineTime, speedUp }: Measured): string[][] {
  if (!figure || !("flops" in figure)) return [];
  const rates = [oursTime, baselineTime].map(({ bestSeconds }) => (figure.flops / bestSeconds / 1e9).toFixed(1));
  return [[name, workload, milliseconds(oursTime.bestSeconds), ...rates, `${(100 * speedUp).toFixed(0)}%`]];
}

function growthCells({ name, figure, oursTime, baselineTime, speedUp }: Measured): string[][] {
  if (!figure || !("from" in figure)) return [];
  const times = [baselineTime, oursTime].map(({ bestSeconds }) => milliseconds(bestSeconds));
  const exponent = Math.log(speedUp) / Math.log(figure.from / figure.to);
  return [[name, `${figure.from}`, `${figure.to}`, ...times, `${(1 / speedUp).toFixed(2)}×`, exponent.toFixed(2)]];
}

function tableOf(heading: string[], rows: string[][], leftColumns: number): string[] {
  return rows.length === 0 ? [] : [formatTable([heading, ...rows], leftColumns)];
}

/** The results of `ensda bench`, for people. */
export function formatBenchSummary(report: BenchReport): string {
  const { cpu, vectorLevel, blas, libsharpVectorCode, quick, rounds, results } = report;
  const libsharp = libsharpVectorCode ? `, libsharp ${libsharpVectorCode}` : "";
  const heading = ["", "work", "baseline", "ensda (ms)", "baseline (ms)", "speed-up", "target", ""];
  const reasons = new Set(results.flatMap((row) => ("unavailable" in row ? [`Not run: ${row.unavailable}`] : [])));
  const hasFigure = (row: Row): row is Measured => "figure" in row && row.figure !== undefined;
  const rows: readonly Row[] = results;
  const figures = rows.filter(hasFigure);
  return [
    `${cpu}: ensda ${vectorLevel}, BLAS kernel ${blas?.kernel}${libsharp}\n` +
      `Best of ${rounds} ${quick ? "short " : ""}interleaved rounds, on one thread unless stated`,
    ...tableOf(heading, rows.filter((row) => !hasFigure(row)).map(cells), 3),
    ...tableOf(["", "work", "ms", "Gflop/s", "peak", "share"], figures.flatMap(peakCells), 2),
    ...tableOf(["", "from", "to", "from (ms)", "to (ms)", "cost", "exponent"], figures.flatMap(growthCells), 1),
    ...reasons,
  ].join("\n\n");
}
