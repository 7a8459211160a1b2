import { type DateOrder, type DateTime, formatDateTime, parseDateTime } from "../../core/time/date-time.js";
import type { CsvTable } from "../csv/csv-table.js";
import { quoted } from "../line-fault.js";
import { countedTimeReader } from "./counted-times.js";
import type { Cells, CsvReading, RowReader } from "./csv-reading.js";
import { timeText } from "./csv-time-columns.js";
import { zoneReader } from "./csv-zones.js";

/** The order of day and month that the table proves with a date such as 13/02/2024, if it proves only one. */
function provenOrder(table: CsvTable, textOf: (cells: Cells) => string): DateOrder | undefined {
  const proven = new Set<DateOrder>();
  table.forEachRow((cells) => {
    const [, first, second] = /^(\d\d?)[-/.](\d\d?)[-/.]\d{4}/.exec(textOf(cells)) ?? [];
    if (Number(first) > 12) proven.add("dmy");
    if (Number(second) > 12) proven.add("mdy");
  });
  return proven.size === 1 ? [...proven][0] : undefined;
}

/** Reads each row's time. Rows with the same text share one object. */
export function timeReader(reading: CsvReading): RowReader<DateTime | undefined> {
  const { table, roles, options, fault } = reading;
  const textOf = timeText(reading);
  if (!textOf) return () => undefined;
  const counted = countedTimeReader(reading, textOf);
  const withZone = zoneReader(reading);
  let order = options.dateOrder;
  let searched = order !== undefined;
  const parse = (text: string, line: number): DateTime => {
    const time = parseDateTime(text, { order });
    if (time) return time;
    const [dayFirst, monthFirst] = [parseDateTime(text, { order: "dmy" }), parseDateTime(text, { order: "mdy" })];
    if (order || !(dayFirst || monthFirst)) {
      const count = /^[\d.]+$/.test(text) ? ', or head the column like "time (seconds since 1970-01-01)"' : "";
      throw fault(`cannot read the time ${quoted(text)}; write it like 2024-02-01T12:00Z${count}`, line);
    }
    if (dayFirst && monthFirst && formatDateTime(dayFirst) === formatDateTime(monthFirst)) return dayFirst;
    if (searched) {
      const fix = "give --obs-date-order dmy or mdy, or write dates like 2024-02-01";
      throw fault(`the file does not settle whether the day or the month is first in ${quoted(text)}; ${fix}`, line);
    }
    [order, searched] = [provenOrder(table, textOf), true];
    return parse(text, line);
  };
  const known = new Map<string, DateTime | undefined>([["", undefined]]);
  return (cells, line) => {
    const text = textOf(cells);
    const key = roles.zone && text ? `${text}\n${cells[roles.zone.index]}` : text;
    if (!known.has(key)) known.set(key, counted(text, line) ?? withZone(parse(text, line), text, cells, line));
    return known.get(key);
  };
}
