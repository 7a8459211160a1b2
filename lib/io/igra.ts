import type { EnsdaError } from "../core/errors.js";
import type { Station } from "../core/station.js";
import { lineFault } from "./line-fault.js";

/** A fixed station of the Integrated Global Radiosonde Archive, version 2. */
export interface IgraStation extends Station {
  readonly id: string;
  readonly firstYear: number;
  readonly lastYear: number;
  readonly soundings: number;
}

const MOBILE_LATITUDE = -98.8888;
const MOBILE_LONGITUDE = -998.8888;

// The format has fixed columns, but a re-encoded name shifts those after it. So a line is read from both ends.
const ID_AND_POSITION = /^(\S{11})\s+(\S+)\s+(\S+)\s/;
const PERIOD_AND_COUNT = /\s(\d{4})\s+(\d{4})\s+(\d+)$/;
/** The published list has a few lines with a period and a count, and neither id nor position. */
const PERIOD_ALONE = /^\d{4}\s+\d{4}\s+\d+$/;
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)$/;

type Fault = (message: string) => EnsdaError;

function parseDegrees(name: string, text: string, lowest: number, highest: number, fault: Fault): number {
  const degrees = Number(text);
  if (DECIMAL.test(text) && degrees >= lowest && degrees <= highest) return degrees;
  throw fault(`expected a ${name} from ${lowest} to ${highest}, written like 12.5, got "${text}"`);
}

/** Gives nothing for a ship or an ice floe. */
function parseLine(line: string, fault: Fault): IgraStation | undefined {
  const start = ID_AND_POSITION.exec(line);
  const end = PERIOD_AND_COUNT.exec(line);
  if (!start || !end) {
    const columns = "id, latitude, longitude, elevation, name, first year, last year, soundings";
    throw fault(
      `expected a line of an IGRA v2 station list (${columns}), or a CSV header with lat and lon, got ${JSON.stringify(line.slice(0, 100))}`,
    );
  }
  const [, id, latitude, longitude] = start;
  if (Number(latitude) === MOBILE_LATITUDE || Number(longitude) === MOBILE_LONGITUDE) return undefined;
  // Were a coordinate blank, the next field would slide into its place. The elevation always has one decimal.
  if (!/^\S+\s+\S+\s+\S+\s+-?\d+\.\d\s/.test(line)) throw fault("the latitude, longitude or elevation is missing");
  const [firstYear, lastYear, soundings] = end.slice(1).map(Number);
  if (firstYear > lastYear) throw fault(`the first year, ${firstYear}, is after the last, ${lastYear}`);
  const lat = parseDegrees("latitude", latitude, -90, 90, fault);
  const lon = parseDegrees("longitude", longitude, -180, 360, fault);
  return { id, lat, lon, firstYear, lastYear, soundings };
}

/** The fixed stations of an IGRA v2 station list, in its order. `source` names the file in messages. */
export function parseIgraStations(text: string, source: string): IgraStation[] {
  const stations: IgraStation[] = [];
  const lineOfId = new Map<string, number>();
  for (const [index, padded] of text.split("\n").entries()) {
    const line = padded.trim();
    if (line === "" || line.startsWith("#") || PERIOD_ALONE.test(line)) continue;
    const fault: Fault = (message) => lineFault(source, index + 1, message);
    const station = parseLine(line, fault);
    if (!station) continue;
    const earlierLine = lineOfId.get(station.id);
    if (earlierLine) throw fault(`station ${station.id} is already on line ${earlierLine}`);
    lineOfId.set(station.id, index + 1);
    stations.push(station);
  }
  return stations;
}
