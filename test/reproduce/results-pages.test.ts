import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as formats from "../../lib/cli/reproduce-summary.js";
import { ENTRIES } from "../../lib/studies/reproduce/entries.js";
import { judge, tallyOf } from "../../lib/studies/reproduce/verdict.js";
import { readReports, withReports, withSummary } from "../../scripts/lib/results-pages.mjs";

const rows = [1, Number.NaN].map((last) => judge({ kind: "number", label: "x", target: "1.0", samples: [1, 1, last] }));
const report = { name: "first", title: "T", setup: "S.", seeds: 3, rows, verdicts: tallyOf(rows) };
const reportsOf = (output) => readReports("out.json", JSON.stringify(output));

it("writes an entry's table between its markers, and counts nothing for one that was not run", () => {
  const page = "Before\n<!-- entry first -->\nold\n<!-- end -->\n<!-- entry second -->\nkept\n<!-- end -->\n";
  const reports = reportsOf({ complete: true, entries: [report] });
  const pages = withReports({ "a.md": page }, reports, formats);
  expect(pages["a.md"]).toMatch(/^Before\n.*no value.*kept/s);
  expect(pages["a.md"]).not.toContain("old");
  expect(withReports(pages, reports, formats)).toEqual(pages);
  const summary = withSummary("<!-- summary -->\n<!-- end -->", pages, formats).replaceAll(" ", "");
  expect(summary).toContain("|[first](a.md)||3seeds|1|0|1|0|0|\n|[second](a.md)||notrerun||||||\n|All|||1|0|1|0|0|");
});

it("refuses output that is cut short, is from an older version, or has no page", () => {
  expect(() => readReports("out.json", "{")).toThrow("out.json is not JSON");
  expect(() => reportsOf({ complete: false, entries: [] })).toThrow("not the whole output");
  expect(() => reportsOf({ complete: true, entries: [{ name: "first", rows }] })).toThrow("not the whole output");
  expect(() => withReports({ "a.md": "" }, [report], formats)).toThrow("<!-- entry first -->");
});

it("has every entry in the docs once, and a summary that matches the pages", () => {
  const read = (path: string) => readFileSync(`docs/${path}`, "utf8");
  const paths = readdirSync("docs/results").map((name) => `results/${name}`);
  const summary = read("results.md");
  expect(withSummary(summary, Object.fromEntries(paths.sort().map((path) => [path, read(path)])), formats)).toBe(
    summary,
  );
  const listed = [...summary.matchAll(/^\| \[(\S+)\]\(results\//gm)].map(([, name]) => name);
  expect(listed.sort()).toEqual(ENTRIES.map(({ name }) => name).sort());
});
