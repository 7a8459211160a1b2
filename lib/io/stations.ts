import { z } from "zod";
import { refuse, refuseFile } from "../core/errors.js";
import { withMirrorImages } from "../core/mirrored-network.js";
import { parseOptions } from "../core/options.js";
import type { Station } from "../core/station.js";
import { openCsvTable } from "./csv/csv-table.js";
import { readCsvStations } from "./csv/station-csv.js";
import { type IgraStation, parseIgraStations } from "./igra.js";
import { readTextFile } from "./text-file.js";

export interface ReadStationsOptions {
  /**
   * "mirrored", the default for an IGRA list, gives 1022 sites after Whitaker & Hamill: the 511 fixed northern stations active in 2010
   * with the most soundings, and their mirror images. "all" gives every fixed station, in the order of the file,
   * and is the only choice for a CSV.
   */
  network?: "mirrored" | "all";
}

const optionsSchema = z.strictObject({ network: z.enum(["mirrored", "all"]).optional() });

const NORTHERN_SITES = 511;
const ACTIVE_YEAR = 2010;
/** The whole archive's list is a quarter of a megabyte. */
const MAX_BYTES = 32 * 2 ** 20;

const IGRA_LINE = /^\w{11} +-?\d+\.\d{4} +-?\d+\.\d{4} .{30,60} \d{4} \d{4} +\d+ *$/m;

const site = ({ id, lat, lon }: IgraStation): Required<Station> => ({ id, lat, lon });
const byId = (a: IgraStation, b: IgraStation): number => (a.id < b.id ? -1 : 1);

/** Ties and the final order go by id: a serial filter's result must not depend on how the file was sorted. */
function busiestNorthern(stations: readonly IgraStation[], path: string): IgraStation[] {
  const active = stations.filter(
    ({ lat, firstYear, lastYear }) => lat > 0 && firstYear <= ACTIVE_YEAR && ACTIVE_YEAR <= lastYear,
  );
  if (active.length < NORTHERN_SITES) {
    refuseFile(
      `${path}: the mirrored network needs ${NORTHERN_SITES} fixed northern stations active in ${ACTIVE_YEAR}, and the ` +
        `file has ${active.length}. Give the whole IGRA list, or set network to "all" to use the stations as they are.`,
    );
  }
  return active
    .sort((a, b) => b.soundings - a.soundings || byId(a, b))
    .slice(0, NORTHERN_SITES)
    .sort(byId);
}

/** Reads observing sites from a CSV, as given, or from an IGRA v2 station list, whose mobile stations are left out. */
export async function readStations(path: string, options: ReadStationsOptions = {}): Promise<Station[]> {
  const { network } = parseOptions("readStations", optionsSchema, options);
  const text = await readTextFile(path, { description: "station list", maxBytes: MAX_BYTES });
  const table = IGRA_LINE.test(text) ? undefined : openCsvTable(text, path);
  if (table) {
    if (network === "mirrored") refuse(`${path}: the mirrored network needs an IGRA list, and this is a CSV`);
    const sites = readCsvStations(table);
    if (sites.length === 0) refuseFile(`${path}: the file lists no station`);
    return sites;
  }
  const stations = parseIgraStations(text, path);
  if (stations.length === 0) refuseFile(`${path}: the file lists no fixed station`);
  return network === "all" ? stations.map(site) : withMirrorImages(busiestNorthern(stations, path).map(site));
}
