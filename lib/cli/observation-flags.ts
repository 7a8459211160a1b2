import { type Command, InvalidArgumentError, Option } from "commander";
import { EnsdaError } from "../core/errors.js";
import { roleNamed } from "../io/csv/column-roles.js";
import { LEVEL_UNITS, type ObservationFileOptions } from "../io/observations/file-options.js";
import type { Conversion, TableOptions } from "../observations/table-options.js";
import { collect, parseNumber } from "./shared-options.js";

export interface ObservationFlags extends Omit<TableOptions, "checkUnits"> {
  unitsCheck?: boolean;
  obsColumn?: string[];
  obsVariable?: string[];
  obsError?: string[];
  obsLevelUnits?: ObservationFileOptions["levelUnits"];
  obsMissing?: string[];
  obsDecimal?: ObservationFileOptions["decimal"];
  obsDateOrder?: ObservationFileOptions["dateOrder"];
  obsCopy?: string;
  obsMaxQc?: number;
}

export function parsePositive(text: string): number {
  const value = parseNumber(text);
  if (value <= 0) throw new InvalidArgumentError("Expected a number above 0.");
  return value;
}

function parseConversion(text: string): Conversion {
  const [scale, offset, ...rest] = text.split(",").map(parseNumber);
  if (rest.length > 0) throw new InvalidArgumentError("Expected SCALE or SCALE,OFFSET.");
  return { scale, offset };
}

/** For a NAME=VALUE flag that may be repeated. */
export function named<Value>(parseValue: (text: string) => Value) {
  return (text: string, earlier: Record<string, Value> = {}): Record<string, Value> => {
    const split = text.lastIndexOf("=");
    if (split < 1) throw new InvalidArgumentError("Expected NAME=VALUE.");
    const name = text.slice(0, split);
    if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`"${name}" is given twice.`);
    return { ...earlier, [name]: parseValue(text.slice(split + 1)) };
  };
}

/** Adds the flags that say how to read and screen observation files. */
export function addObservationOptions(command: Command): Command {
  return command
    .optionsGroup("Quality control:")
    .option("--outlier-threshold <sds>", "reject departures beyond this many times their expected size", parsePositive)
    .option("--reject-duplicates", "reject observations that repeat an earlier one")
    .option("--thin-km <km>", "keep observations of one kind at least this far apart", parsePositive)
    .option("--no-units-check", "go on even if the observations seem to be in the wrong units")
    .optionsGroup("Observations:")
    .option("--map <observed=variable>", "pair an observation type or variable with the ensemble's", named(String))
    .option("--convert <name=scale[,offset]>", "turn values into value × scale + offset", named(parseConversion))
    .option("--table <file>", "write a CSV row for every observation: prior, posterior, and why it was rejected")
    .option("--obs-column <role=header>", "the CSV column for a role, such as lat=Breite; repeatable", collect)
    .option(
      "--obs-variable <name[=source]>",
      "the variable of every row, or of a column, name or DART type; repeatable",
      collect,
    )
    .option("--obs-error <[variable=]sd>", "error standard deviation where the CSV gives none; repeatable", collect)
    .addOption(
      new Option("--obs-level-units <units>", "units of the CSV's levels (default: the ensemble's)").choices(
        LEVEL_UNITS,
      ),
    )
    .option("--obs-missing <marker>", "another marker of a missing value; repeatable", collect)
    .addOption(new Option("--obs-decimal <mark>", "the CSV's decimal mark, if in doubt").choices(["point", "comma"]))
    .addOption(new Option("--obs-date-order <order>", "how to read 01/02/2024").choices(["dmy", "mdy"]))
    .option("--obs-copy <name>", "the obs_seq copy to assimilate (default: the observations)")
    .option("--obs-max-qc <flag>", "the highest incoming obs_seq quality flag accepted (default: 3)", parseNumber);
}

const fault = (message: string) => new EnsdaError("ENSDA_INVALID_ARGUMENT", message);

/** Sorts a repeated flag's values into at most one plain value, and `left=right` pairs. */
function split(flag: string, texts: readonly string[] = []): { plain?: string; pairs: [string, string][] } {
  const plain = texts.filter((text) => !text.includes("="));
  if (plain.length > 1) throw fault(`${flag} takes one value without "=", and got ${plain.join(" and ")}`);
  const pairs = texts
    .filter((text) => text.includes("="))
    .map((text): [string, string] => [
      text.slice(0, text.indexOf("=")).trim(),
      text.slice(text.indexOf("=") + 1).trim(),
    ]);
  return { plain: plain[0], pairs };
}

function recordOf<Value>(flag: string, pairs: [string, Value][]): Record<string, Value> | undefined {
  const repeated = pairs.find(([key], index) => pairs.findIndex(([other]) => other === key) < index);
  if (repeated) throw fault(`${flag} is given twice for "${repeated[0]}"`);
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

function parseErrorSd(text: string): number {
  const errorSd = Number(text);
  if (Number.isFinite(errorSd) && errorSd > 0) return errorSd;
  throw fault(`--obs-error: expected a standard deviation above 0, such as 1.5 or t=1.5, got "${text}"`);
}

export function observationOptionsFrom(flags: ObservationFlags): ObservationFileOptions {
  const columns = split("--obs-column", flags.obsColumn);
  if (columns.plain !== undefined)
    throw fault(`--obs-column: expected role=header, such as lat=Breite, got "${columns.plain}"`);
  const variables = split("--obs-variable", flags.obsVariable);
  const errors = split("--obs-error", flags.obsError);
  return {
    columns: recordOf(
      "--obs-column",
      columns.pairs.map(([role, header]) => [roleNamed(role) ?? role, header]),
    ),
    variable: variables.plain,
    rename: recordOf(
      "--obs-variable",
      variables.pairs.map(([name, source]) => [source, name]),
    ),
    errorSd: errors.plain === undefined ? undefined : parseErrorSd(errors.plain),
    errorSds: recordOf(
      "--obs-error",
      errors.pairs.map(([name, text]) => [name, parseErrorSd(text)]),
    ),
    levelUnits: flags.obsLevelUnits,
    missing: flags.obsMissing,
    decimal: flags.obsDecimal,
    dateOrder: flags.obsDateOrder,
    copy: flags.obsCopy,
    maxQc: flags.obsMaxQc,
  };
}

export function tableOptionsFrom(flags: ObservationFlags): TableOptions {
  const { map, convert, rejectDuplicates, outlierThreshold, thinKm, table, unitsCheck } = flags;
  return { map, convert, rejectDuplicates, outlierThreshold, thinKm, table, checkUnits: unitsCheck };
}
