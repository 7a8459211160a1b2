import { lineFault, quoted } from "../line-fault.js";
import type { Column } from "./column-roles.js";
import type { CsvTable } from "./csv-table.js";

type Mark = "point" | "comma";

const MISSING_WORDS = ["", ..."na n/a n.a. #n/a <na> nan -nan nat null none missing - -- – — ? .".split(" ")];
const MISSING_NUMBERS = [-999, -999.9, -999.99, -9999, -9999.9, -9999.99, -99999, -999999, -888888];
/** Takes in 1e20 and NetCDF's default fill value, also after rounding to single precision. */
const SMALLEST_FILL_VALUE = 9.9e19;

/** Such as −99.99 and 999. Outside a coordinate's range it can only mark a missing position. */
const ALL_NINES = /^-?99+(\.9+)?$/;

const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^([+-]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?$/;
const HEMISPHERE = /^([NSEW]?) ?([\d.,]+) ?[°º]? ?([NSEW]?)$/i;

interface Sighting {
  readonly text: string;
  readonly line: number;
}

/** Reads the numbers of one table. 1.234 and 1,234 are read as decimals, and `finish` checks that the table bears it out. */
export class NumberReader {
  private readonly missingWords: ReadonlySet<string>;
  private readonly missingNumbers: ReadonlySet<number>;
  private readonly certain: Partial<Record<Mark, Sighting>> = {};
  private readonly doubtful: Partial<Record<Mark, Sighting>> = {};

  constructor(
    private readonly table: Pick<CsvTable, "path" | "delimiter">,
    private readonly options: { decimal?: Mark; missing?: readonly string[]; hasFlags?: boolean } = {},
  ) {
    const extra = (options.missing ?? []).map((marker) => marker.trim().toLowerCase());
    this.missingWords = new Set([...MISSING_WORDS, ...extra]);
    const numbers = extra.filter((marker) => PLAIN.test(marker)).map((marker) => Number(marker.replace(",", ".")));
    this.missingNumbers = new Set([...MISSING_NUMBERS, ...numbers]);
  }

  isMissing(text: string): boolean {
    return this.missingWords.has(text.toLowerCase()) || (text !== "" && this.missingNumbers.has(Number(text)));
  }

  /** NaN if it is missing. */
  read(text: string, column: Column, line: number, mayBeThousands = true): number {
    const tidy = PLAIN.test(text)
      ? text
      : text
          .replace(/^'/, "")
          .replace(/[！-～]/g, (fullWidth) => fullWidth.normalize("NFKC"))
          .replace(/[−–]/g, "-")
          .replace(/(?<=[\d.])d(?=[+-]?\d+$)/i, "e");
    const value = this.parse(tidy, line, mayBeThousands);
    if (Number.isFinite(value))
      return this.missingNumbers.has(value) || Math.abs(value) >= SMALLEST_FILL_VALUE ? Number.NaN : value;
    if (this.isMissing(text)) return Number.NaN;
    const form = this.options.decimal ? ` with a decimal ${this.options.decimal}` : "";
    throw lineFault(
      this.table.path,
      line,
      `${quoted(column.header)} should be a number${form}, and is ${quoted(text)}; ${this.remedyFor(text)}`,
    );
  }

  /** The ways out for a cell that cannot be used. */
  remedyFor(text: string): string {
    const marker = /^[\w.+-]{1,20}$/.test(text) ? text : "MARKER";
    return `correct it${this.options.hasFlags ? `, or give --obs-missing=${marker} if it marks a missing value` : ""}`;
  }

  /** Degrees north or east, also written 12.5°S. NaN if it is missing. */
  readDegrees(text: string, axis: "latitude" | "longitude", column: Column, line: number): number {
    const [letters, lowest, highest] = axis === "latitude" ? ["NS", -90, 90] : ["EW", -360, 360];
    const [, before = "", digits = text, after = ""] = (/^[\d-].*\d$/.test(text) ? null : HEMISPHERE.exec(text)) ?? [];
    const letter = (before + after).toUpperCase();
    const degrees = this.read(digits.replace(/°$/, ""), column, line, false);
    const isOutside = degrees < lowest || degrees > highest;
    if (isOutside && !letter && ALL_NINES.test(String(degrees))) return Number.NaN;
    if (letter.length > 1 || !letters.includes(letter) || isOutside) {
      const hint = axis === "latitude" ? ". Or are latitude and longitude swapped?" : "";
      throw lineFault(
        this.table.path,
        line,
        `expected a ${axis} from ${lowest} to ${highest}, got ${quoted(text)}; ${this.remedyFor(text)}${hint}`,
      );
    }
    // A header such as "lon (°W)" counts the other way.
    const reversed = letter
      ? letter === letters[1]
      : /(^|°|deg|degrees?)[_ ]?(w|west|s|south)$/i.test(column.units ?? "");
    return reversed ? 0 - degrees : degrees;
  }

  /** Refuses a number whose mark could separate thousands, unless the other numbers settle it. */
  finish(): void {
    for (const [mark, other] of [
      ["point", "comma"],
      ["comma", "point"],
    ] as const) {
      const doubt = this.doubtful[mark];
      const against = this.certain[other];
      const isUsual = mark === "point" && this.table.delimiter !== ";";
      if (!doubt || (!against && (this.certain[mark] || isUsual))) continue;
      const context = against ? `, and line ${against.line} has a decimal ${other} in ${quoted(against.text)}` : "";
      const readings = `${doubt.text.replace(",", ".")} or ${doubt.text.replace(/[.,]/, "")}`;
      const fix = "write it without a thousands separator, or give --obs-decimal point or comma";
      throw lineFault(this.table.path, doubt.line, `${quoted(doubt.text)} could be ${readings}${context}; ${fix}`);
    }
  }

  private parse(text: string, line: number, mayBeThousands: boolean): number {
    const { decimal } = this.options;
    if (PLAIN.test(text)) {
      const mark = text.includes(".") ? "point" : text.includes(",") ? "comma" : undefined;
      if (!mark) return Number(text);
      const inDoubt = mayBeThousands && EITHER_WAY.test(text);
      if (inDoubt && decimal && decimal !== mark) return Number(text.replace(/[.,]/, ""));
      if (!decimal) (inDoubt ? this.doubtful : this.certain)[mark] ??= { text, line };
      return Number(mark === "comma" ? text.replace(",", ".") : text);
    }
    const [, whole, separator, point, fraction = ""] = GROUPED.exec(text) ?? [];
    if (!whole) return Number.NaN;
    if (point === "," || separator === ".") this.certain.comma ??= { text, line };
    else if (point === "." || separator === ",") this.certain.point ??= { text, line };
    return Number(`${whole.replaceAll(separator, "")}.${fraction}`);
  }
}
