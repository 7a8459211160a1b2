import { CsvError, type Options, parse } from "csv-parse/sync";
import { lineFault, quoted } from "../line-fault.js";
import { type Column, describeColumn, hasPosition, type RoleHeaders } from "./column-roles.js";

export const HEADER_SEARCH_LINES = 1000;
const MAX_RECORD_CHARACTERS = 65_536;
const PIECE_CHARACTERS = 32_768;
const DELIMITERS = [",", ";", "\t", "|", " "];
/** Not a spreadsheet's #N/A or #DIV/0!, which are cells. */
const COMMENT_LINES = /^[ \t]*"?#(?!N\/A|[A-Z/0]+[!?]).*/gm;
const BLANK_OR_RULE = /^:?[-=]*:?$/;
/** Under its header, an RDB file gives each column's width and type: string, number or date. No longitude ends so. */
const RDB_FORMAT = /^\d*[snd]$/i;
const SUMMARY_LABEL = /^((grand |sub)?totals?|sum|average|mean):?$/i;
const DEGREES = /^[([]?(°|deg|decimal deg)/i;

/** A delimited table of places: its header has a latitude and a longitude. */
export interface CsvTable {
  readonly path: string;
  readonly delimiter: string;
  readonly headerLine: number;
  readonly columns: readonly Column[];
  /** No fewer than the rows. */
  readonly filledLines: number;
  readonly commentLines: number;
  /** Visits rows of trimmed cells, passing over blank rows, comments and repeated headers. */
  forEachRow(visit: (cells: readonly string[], line: number) => void): void;
}

function parseRecords(text: string, delimiter: string, options: Options = {}): string[][] {
  const aligned =
    delimiter === " " ? text.replace(/("[^"\n]*")|[ \t]+/g, (_, cell) => cell ?? " ").replace(/^ | $/gm, "") : text;
  return parse(aligned, {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    skip_empty_lines: true,
    ltrim: true,
    max_record_size: MAX_RECORD_CHARACTERS,
    ...options,
  });
}

/** None if the text is not whole records, as a title with a stray quote is not. */
function wholeRecords(text: string, delimiter: string): string[][] {
  try {
    return parseRecords(text, delimiter);
  } catch (error) {
    if (error instanceof CsvError) return [];
    throw error;
  }
}

function cellsOfLine(line: string, delimiter: string): string[] {
  return (wholeRecords(line, delimiter)[0] ?? []).map((cell) => cell.trim());
}

function findHeader(lines: readonly string[], given: RoleHeaders, onLine: boolean) {
  const declared = /^"?sep=(.)/i.exec(lines[0])?.[1];
  const isComment = (index: number) => /^\s*#/.test(lines[index]);
  const indices = [...lines.keys()].filter((index) => /\p{L}/u.test(lines[index]));
  // NumPy writes the header as the last comment. Words in a title or a comment count only if no better line exists.
  const attempts = [indices.filter((index) => !isComment(index)), indices.filter(isComment).reverse()];
  const delimiterSets = declared ? [[declared]] : [DELIMITERS.slice(0, -1), DELIMITERS.slice(-1)];
  for (const delimiters of delimiterSets) {
    for (const index of attempts.flat()) {
      for (const delimiter of delimiters.filter((each) => lines[index].includes(each))) {
        const cells = cellsOfLine(
          lines[index].replace(/^\s*#+ */, isComment(index) && /^\s*#[,;\t|]/.test(lines[index]) ? "#" : ""),
          delimiter,
        );
        if (hasPosition(cells.map(describeColumn), given, onLine)) return { index, delimiter, cells };
      }
    }
  }
  return undefined;
}

function countFilledLines(text: string): number {
  let count = 0;
  for (let start = 0; start < text.length; ) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    if (end > start) count++;
    start = end + 1;
  }
  return count;
}

type Visit = (cells: readonly string[], line: number) => void;

/**
 * Asking the parser for line numbers doubles its time. So the text is parsed in pieces whose lines are counted here,
 * until a piece has a fault or a cell that spans lines.
 */
function forEachRecord(path: string, body: string, delimiter: string, linesBefore: number, visit: Visit): void {
  let [start, linesDone] = [0, linesBefore];
  while (start < body.length) {
    const end = body.indexOf("\n", start + PIECE_CHARACTERS) + 1 || body.length;
    const piece = body.slice(start, end);
    const lines = piece.split("\n");
    const filled = [...lines.keys()].filter((index) => lines[index] !== "");
    const records = wholeRecords(piece, delimiter);
    if (records.length !== filled.length) break;
    for (const [index, record] of records.entries()) visit(record, linesDone + filled[index] + 1);
    [start, linesDone] = [end, linesDone + lines.length - 1];
  }
  const rest = body.slice(start);
  let linesParsed = 0;
  const onRecord = (record: string[], { lines }: { lines: number }) => {
    linesParsed = lines;
    visit(record, linesDone + lines);
    return null;
  };
  try {
    parseRecords(rest, delimiter, { on_record: onRecord });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const blanks = rest
      .split("\n", linesParsed + HEADER_SEARCH_LINES)
      .slice(linesParsed)
      .findIndex(Boolean);
    const tooLong =
      error.code === "CSV_QUOTE_NOT_CLOSED" ? "" : `, or the row is over ${MAX_RECORD_CHARACTERS} characters`;
    throw lineFault(path, linesDone + linesParsed + blanks + 1, `a quote is not closed${tooLong}`);
  }
}

/**
 * Two stray quotes, such as ditto marks, make one cell of everything between them. That differs from a remark of
 * several lines in that more than one of the record's lines is a whole row. `line` is the record's last.
 */
function refuseSwallowedRows(path: string, record: readonly string[], delimiter: string, width: number, line: number) {
  if (!record.some((cell) => cell.includes("\n"))) return;
  const lines = record.join(delimiter).split("\n");
  if (lines.filter((text) => /\d/.test(text) && text.split(delimiter).length >= width).length < 2) return;
  throw lineFault(
    path,
    line - lines.length + 1,
    `a quote opens here and closes on line ${line}, which makes one cell of several rows; remove it, or if it is a ditto mark, write the cell out`,
  );
}

/** Wraps a visitor so that it sees only rows of data, each as wide as the header. */
function dataRowsOnly(path: string, delimiter: string, headings: readonly string[][], visit: Visit): Visit {
  const [header] = headings;
  const width = header.findLastIndex((cell) => cell !== "") + 1;
  let firstLabel: string | undefined;
  return (record, line) => {
    refuseSwallowedRows(path, record, delimiter, width, line);
    const cells = record.map((cell) => cell.trim());
    const filled = cells.findLastIndex((cell) => cell !== "") + 1;
    if (cells.every((cell) => BLANK_OR_RULE.test(cell) || cell === "```")) return;
    if (filled === width && cells.slice(0, width).every((cell) => RDB_FORMAT.test(cell))) return;
    const repeats = (heading: readonly string[]) => heading.every((cell, index) => cell === (cells[index] ?? ""));
    if (filled <= header.length && headings.some(repeats)) return;
    // The mean of some latitudes is a latitude, so nothing else would catch a spreadsheet's closing row.
    firstLabel ??= cells[0];
    if (SUMMARY_LABEL.test(cells[0]) && !SUMMARY_LABEL.test(firstLabel)) {
      throw lineFault(
        path,
        line,
        `${quoted(cells[0])} looks like a summary of other rows; remove the row, or rename it`,
      );
    }
    if (cells.length < width || filled > header.length) {
      const fix =
        cells.length < width
          ? "fill the row, or start it with # if it is a remark"
          : "quote any cell that holds the separator";
      throw lineFault(
        path,
        line,
        `${cells.length} cells under a header of ${width}, in ${quoted(cells.join(delimiter))}; ${fix}`,
      );
    }
    visit(cells, line);
  };
}

/** Finds the header and the separator, below any title. Gives nothing if no line names a latitude and a longitude. */
export function openCsvTable(
  text: string,
  path: string,
  given: RoleHeaders = {},
  onLine = false,
): CsvTable | undefined {
  const lines = text.split("\n", HEADER_SEARCH_LINES);
  const header = findHeader(lines, given, onLine);
  if (!header) return undefined;
  const { index, delimiter, cells } = header;
  const below = cellsOfLine(lines[index + 1] ?? "", delimiter);
  // Data servers such as ERDDAP put a row of units under the header.
  const units = below.filter((cell) => DEGREES.test(cell)).length >= 2 ? below : undefined;
  const columns = cells.map(describeColumn).map((column) => ({
    ...column,
    units: column.units ?? (units?.[column.index]?.replace(/^[([]|[)\]]$/g, "") || undefined),
  }));
  const linesBefore = index + (units ? 2 : 1);
  const start = lines.slice(0, linesBefore).reduce((sum, line) => sum + line.length + 1, 0);
  let commentLines = 0;
  const body = text.slice(start).replace(COMMENT_LINES, () => {
    commentLines++;
    return "";
  });
  const headings = units ? [cells, units] : [cells];
  const forEachRow = (visit: Visit) =>
    forEachRecord(path, body, delimiter, linesBefore, dataRowsOnly(path, delimiter, headings, visit));
  const filledLines = countFilledLines(body);
  return { path, delimiter, headerLine: index + 1, columns, filledLines, commentLines, forEachRow };
}
