// The generated parts of the results pages. A block's opening marker holds its line of the summary, as JSON.

const BLOCK = /<!-- entry (\S+)(?: (\{.*\}))? -->\n[\s\S]*?<!-- end -->/g;
const SUMMARY = /<!-- summary -->\n[\s\S]*?<!-- end -->/;
const COUNTS = { agrees: "Agrees", close: "Close", differs: "Differs", unresolved: "Unresolved", fitted: "Fitted" };

/** JSON prints NaN as null, and nothing else in a report is null. */
export function readReports(file, text) {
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

function blockOf(report, { formatMarkdownReport }) {
  const { name, verdicts, rows, seeds, quick, isDeterministic } = report;
  const sources = [...new Set(rows.flatMap(({ source }) => source?.label.replace(/^paper.*/, "paper") ?? []))];
  const runs = `${isDeterministic ? "deterministic" : `${seeds} seeds`}${quick ? ", quick" : ""}`;
  const line = JSON.stringify({ runs, heldTo: sources.join("; "), ...verdicts });
  return `<!-- entry ${name} ${line} -->\n\n${formatMarkdownReport(report)}\n\n<!-- end -->`;
}

/** `pages` has each page's text by its path. Blocks with no report stay as they are. */
export function withReports(pages, reports, formats) {
  const marked = Object.values(pages).flatMap((text) => [...text.matchAll(BLOCK)].map(([, name]) => name));
  const homeless = reports.find(({ name }) => !marked.includes(name));
  if (homeless) throw new Error(`no page has the markers <!-- entry ${homeless.name} --> and <!-- end -->`);
  const replace = (block, name) => {
    const report = reports.findLast((each) => each.name === name);
    return report ? blockOf(report, formats) : block;
  };
  return Object.fromEntries(Object.entries(pages).map(([path, text]) => [path, text.replace(BLOCK, replace)]));
}

export function withSummary(text, pages, { formatMarkdownTable }) {
  const lines = Object.entries(pages).flatMap(([path, page]) =>
    [...page.matchAll(BLOCK)].map(([, name, line = "{}"]) => ({ link: `[${name}](${path})`, ...JSON.parse(line) })),
  );
  const verdicts = Object.keys(COUNTS);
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
