import { packageVersion } from "../core/package-root.js";
import type { Chart } from "../diagnostics/chart.js";
import { drawChart } from "./charts/draw-chart.js";
import { type Libraries, loadLibraries } from "./charts/libraries.js";
import { element, textElement } from "./markup.js";
import type { Page, Section, Table } from "./page.js";
import { PAGE_SCRIPT, PAGE_STYLE, SECURITY_POLICY } from "./page-assets.js";

const MOST_SECTIONS_WITHOUT_CONTENTS = 3;
const LONGEST_UNBROKEN_CELL = 16;
const NUMBER_OR_INTERVAL = /^[-+−]?\d.{0,32}$|^–?$/;

function renderTable({ caption, columns, rows, highlight }: Table): string {
  const isNumeric = (column: number): boolean => rows.every((row) => NUMBER_OR_INTERVAL.test(row[column] ?? ""));
  const isShort = (column: number): boolean => rows.every((row) => (row[column] ?? "").length <= LONGEST_UNBROKEN_CELL);
  const classes = (columns ?? []).map((_, column) =>
    isNumeric(column) ? "number" : isShort(column) ? "short" : undefined,
  );
  const cell = (name: string, text: string, column: number): string =>
    textElement(name, { class: classes[column] }, text || " ");
  const head = columns
    ? element("thead", {}, element("tr", {}, ...columns.map((text, at) => cell("th", text, at))))
    : "";
  const cellsOf = (row: readonly string[]) => row.map((text, at) => cell(!columns && at === 0 ? "th" : "td", text, at));
  const body = rows.map((row, at) => element("tr", at === highlight ? { class: "highlight" } : {}, ...cellsOf(row)));
  const table = element("table", {}, textElement("caption", {}, caption), head, element("tbody", {}, body.join("")));
  return element("div", { class: "table" }, table);
}

function fileNameOf(title: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["figure"];
  return `${[...words.join("-")].slice(0, 60).join("")}.svg`;
}

function renderFigure(chart: Chart, libraries: Libraries): string {
  const button = textElement("button", { type: "button", "data-file": fileNameOf(chart.title) }, "Save as SVG");
  const caption = element("figcaption", {}, textElement("span", {}, chart.caption), button);
  return element("figure", {}, drawChart(chart, libraries), caption);
}

function renderSection(section: Section, id: string, libraries: Libraries): string {
  const { heading, text = "", warning, tables = [], charts = [], code } = section;
  const figures = charts.map((chart) => renderFigure(chart, libraries));
  return element(
    "section",
    { id },
    textElement("h2", {}, heading),
    textElement("p", { class: "warning" }, warning),
    ...text.split(/\n\s*\n/).map((paragraph) => textElement("p", {}, paragraph)),
    ...tables.map(renderTable),
    figures.length > 0 ? element("div", { class: "figures" }, figures.join("\n")) : "",
    textElement("pre", {}, code),
  );
}

/** One HTML document that needs no other file. The figures are drawn here, so they show even with scripts off. */
export async function renderPage({ title, subtitle, sections }: Page): Promise<string> {
  const libraries = await loadLibraries();
  const idOf = (index: number): string => `section-${index + 1}`;
  const links = sections.map(({ heading }, index) => textElement("a", { href: `#${idOf(index)}` }, heading));
  const contents = sections.length > MOST_SECTIONS_WITHOUT_CONTENTS ? element("nav", {}, ...links) : "";
  return [
    '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${SECURITY_POLICY}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    // Without an icon of its own, a served page asks for /favicon.ico.
    '<link rel="icon" href="data:,">',
    textElement("title", {}, title),
    element("style", {}, PAGE_STYLE),
    "</head>\n<body>",
    element("header", {}, textElement("h1", {}, title), textElement("p", {}, subtitle), contents),
    element("main", {}, sections.map((section, index) => renderSection(section, idOf(index), libraries)).join("\n")),
    textElement("footer", {}, `Drawn by ensda ${packageVersion()}`),
    element("script", {}, PAGE_SCRIPT),
    "</body>\n</html>\n",
  ].join("\n");
}
