// The generated parts of the results pages. A block's opening marker holds its line of the summary, as JSON.

/** @typedef {import("../../lib/studies/reproduce/run-entry.js").EntryReport} Report */
/** @typedef {typeof import("../../lib/cli/reproduce-summary.js")} Formats */
/** @typedef {Record<string, string>} Pages Each page's text, by its path. */

const BLOCK = /<!-- entry (\S+)(?: (\{.*\}))? -->\n[\s\S]*?<!-- end -->/g;
const SUMMARY = /<!-- summary -->\n[\s\S]*?<!-- end -->/;
const COUNTS = { agrees: "Agrees", close: "Close", differs: "Differs", unresolved: "Unresolved", fitted: "Fitted" };

/**
 * JSON prints NaN as null, and nothing else in a report is null.
 * @param {string} file
 * @param {string} text
 */
export function readReports(file, text) {
  /** @type {{ complete?: boolean, entries?: Report[] }} */
  let output;
  try {
    output = JSON.parse(text, (_, value) => value ?? Number.NaN);
  } catch (cause) {
    throw new Error(`${file} is not JSON`, { cause });
  }
  if (output.complete !== true || !output.entries?.every(({ verdicts }) => verdicts)) {
    throw new Error(`${file} is not the whole output of this version's \`ensda reproduce --json\``);
  }
  return output.entries;
}

/**
 * @param {Report} report
 * @param {Formats} formats
 */
function blockOf(report, { formatMarkdownReport }) {
  const { name, verdicts, rows, seeds, quick, isDeterministic } = report;
  const sources = [...new Set(rows.flatMap(({ source }) => source?.label.replace(/^paper.*/, "paper") ?? []))];
  const runs = `${isDeterministic ? "deterministic" : `${seeds} seeds`}${quick ? ", quick" : ""}`;
  const line = JSON.stringify({ runs, heldTo: sources.join("; "), ...verdicts });
  return `<!-- entry ${name} ${line} -->\n\n${formatMarkdownReport(report)}\n\n<!-- end -->`;
}

/**
 * Blocks with no report stay as they are.
 * @param {Pages} pages
 * @param {Report[]} reports
 * @param {Formats} formats
 */
export function withReports(pages, reports, formats) {
  const marked = Object.values(pages).flatMap((text) => [...text.matchAll(BLOCK)].map(([, name]) => name));
  const homeless = reports.find(({ name }) => !marked.includes(name));
  if (homeless) throw new Error(`no page has the markers <!-- entry ${homeless.name} --> and <!-- end -->`);
  /** @type {(block: string, name: string) => string} */
  const replace = (block, name) => {
    const report = reports.findLast((each) => each.name === name);
    return report ? blockOf(report, formats) : block;
  };
  return Object.fromEntries(Object.entries(pages).map(([path, text]) => [path, text.replace(BLOCK, replace)]));
}

/**
 * @param {string} text
 * @param {Pages} pages
 * @param {Formats} formats
 */
export function withSummary(text, pages, { formatMarkdownTable }) {
  const lines = Object.entries(pages).flatMap(([path, page]) =>
    [...page.matchAll(BLOCK)].map(([, name, line = "{}"]) => ({ link: `[${name}](${path})`, ...JSON.parse(line) })),
  );
  const verdicts = Object.keys(COUNTS);
  /** @param {string} verdict */
  const total = (verdict) => String(lines.reduce((sum, line) => sum + (line[verdict] ?? 0), 0));
  const table = formatMarkdownTable([
    ["Entry", "Held to", "Runs", ...Object.values(COUNTS)],
    ...lines.map((line) => [
      line.link,
      line.heldTo ?? "",
      line.runs ?? "not rerun",
      ...verdicts.map((verdict) => String(line[verdict] ?? "")),
    ]),
    ["All", "", "", ...verdicts.map(total)],
  ]);
  return text.replace(SUMMARY, () => `<!-- summary -->\n\n${table}\n\n<!-- end -->`);
}
