import { medianOf } from "../core/arithmetic.js";
import type { Page } from "../report/page.js";
import type { EntryReport } from "../studies/reproduce/run-entry.js";
import { CLOSE_SHARE, type JudgedRow, LEAST_SEEDS, tallyOf } from "../studies/reproduce/verdict.js";
import { formatTable } from "./table.js";

const LINE_WIDTH = 120;

/** Three digits of the largest figure in the cell, and no fewer decimals than the target has. */
function formatOurs({ ours: { value, interval }, target, count, trials }: JudgedRow): string {
  if (!Number.isFinite(value)) return "no value";
  const largest = Math.max(Math.abs(value), ...(interval ?? []).map(Math.abs)) || 1;
  const printedDecimals = target?.match(/\.(\d+)/)?.[1].length ?? 0;
  const decimals = Math.min(8, Math.max(printedDecimals, 2 - Math.floor(Math.log10(largest))));
  const ends = interval ? ` [${interval.map((end) => end.toFixed(decimals)).join(", ")}]` : "";
  return `${trials === undefined ? "" : `${count}/${trials} = `}${value.toFixed(decimals)}${ends}`;
}

function formatVerdict({ verdict, outcome, fitted }: JudgedRow): string | undefined {
  if (verdict === "fitted") return `fitted (${outcome === "close" ? "near" : "met"})`;
  return verdict && fitted ? `${verdict}, though fitted` : verdict;
}

function formatLeastEffect({ leastEffect }: JudgedRow): string | undefined {
  if (leastEffect === 0) return "in the bound";
  return Number.isFinite(leastEffect) ? String(Number(leastEffect?.toPrecision(2))) : undefined;
}

function formatFailures({ runs: { total, diverged, blewUp }, samples, ours }: JudgedRow): string {
  const failures = [diverged > 0 && `${diverged} of ${total} diverged`, blewUp > 0 && `${blewUp} of ${total} blew up`];
  // A few lost runs can carry the mean far from all the others.
  const isMixed = samples && samples.length > 1 && diverged > 0 && diverged < total && Number.isFinite(ours.value);
  return [...failures, isMixed && `median ${medianOf(samples).toPrecision(3)}`].filter(Boolean).join(", ");
}

const COLUMNS: readonly (readonly [heading: string, cell: (row: JudgedRow) => string | undefined])[] = [
  ["Quantity", (row) => row.label],
  ["Published", (row) => row.published],
  ["Expected", (row) => (row.published ? undefined : row.target)],
  ["Source", (row) => row.source?.label],
  ["Least effect", formatLeastEffect],
  ["Ours [95% interval]", formatOurs],
  ["Verdict", formatVerdict],
  ["Independent implementation", ({ independent }) => independent && `${independent.value}: ${independent.verdict}`],
  ["Runs", formatFailures],
];

/** Headings, then rows, without the columns that no row fills. */
function cellsOf(rows: readonly JudgedRow[]): string[][] {
  const columns = COLUMNS.filter(([, cell]) => rows.some((row) => cell(row)));
  return [columns.map(([heading]) => heading), ...rows.map((row) => columns.map(([, cell]) => cell(row) ?? ""))];
}

function wrapped(text: string): string {
  return text.replace(new RegExp(`(.{1,${LINE_WIDTH}})(?: +|$)`, "g"), "$1\n").trimEnd();
}

function describeSeeds({ seeds, isDeterministic }: EntryReport): string {
  if (isDeterministic) return "One run each, which no seed changes";
  const range = seeds === 1 ? "Seed 1" : `Seeds 1–${seeds}`;
  return seeds < LEAST_SEEDS ? `${range}, where a verdict needs ${LEAST_SEEDS}` : range;
}

function describeRuns(report: EntryReport): string {
  return `${report.setup} ${describeSeeds(report)}${report.quick ? ", shortened by --quick" : ""}.`;
}

export function formatTally(rows: readonly JudgedRow[]): string {
  const { agrees, close, differs, unresolved, fitted } = tallyOf(rows);
  return `Agree: ${agrees}, close (within ${100 * CLOSE_SHARE}%): ${close}, differ: ${differs}, unresolved: ${unresolved}, fitted: ${fitted}.`;
}

/** The counts, and what was fitted. */
function footOf({ rows }: EntryReport): string {
  const reasons = [...new Set(rows.flatMap(({ fitted }) => fitted ?? []))];
  return [formatTally(rows), ...reasons.map((reason) => wrapped(`Fitted: ${reason}.`))].join("\n");
}

export function formatReport(report: EntryReport): string {
  const table = formatTable(cellsOf(report.rows), COLUMNS.length);
  return `${report.name}: ${report.title}\n${wrapped(describeRuns(report))}\n\n${table}\n\n${footOf(report)}`;
}

/** Headings, then rows. */
export function formatMarkdownTable(table: readonly (readonly string[])[]): string {
  const cells = table.map((row) => row.map((cell) => cell.replaceAll("|", "\\|")));
  const widths = cells[0].map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  const rules = widths.map((width) => "-".repeat(width));
  const lineOf = (row: string[]) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  return cells.toSpliced(1, 0, rules).map(lineOf).join("\n");
}

export function formatMarkdownReport(report: EntryReport): string {
  const table = formatMarkdownTable(cellsOf(report.rows));
  return [`### \`${report.name}\`: ${report.title}`, wrapped(describeRuns(report)), table, footOf(report)].join("\n\n");
}

export function entryPage(report: EntryReport): Page {
  const [columns, ...rows] = cellsOf(report.rows);
  const text = `${describeRuns(report)}\n\n${footOf(report)}`;
  const figures = report.figures.length > 0 ? [{ heading: "Figures", charts: report.figures }] : [];
  return {
    title: report.title,
    subtitle: `ensda reproduce ${report.name}, on the ${report.backend} backend`,
    sections: [{ heading: "Our values and their targets", text, tables: [{ columns, rows }] }, ...figures],
  };
}
