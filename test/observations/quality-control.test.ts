import fc from "fast-check";
import { expect, test } from "vitest";
import { EARTH_RADIUS_KM } from "../../lib/core/locations.js";
import { parseObservationCsv } from "../../lib/io/observations/observation-csv.js";
import { rejectDuplicates, rejectOutliers, thin } from "../../lib/observations/quality-control.js";

const tableOf = (rows: string[]) =>
  parseObservationCsv(["lat,lon,variable,value,error,level,time", ...rows].join("\n"), "obs.csv");

function haversineKm([lat1, lon1]: number[], [lat2, lon2]: number[]): number {
  const haversine = (degrees: number) => Math.sin((degrees * Math.PI) / 360) ** 2;
  const cosines = Math.cos((lat1 * Math.PI) / 180) * Math.cos((lat2 * Math.PI) / 180);
  return (
    2 * EARTH_RADIUS_KM * Math.asin(Math.sqrt(Math.min(1, haversine(lat1 - lat2) + cosines * haversine(lon1 - lon2))))
  );
}

test("duplicates are found across longitude conventions, level units, time zones and at the pole", () => {
  const table = tableOf([
    "10,-180,t,1,2,500 hPa,2024-01-01T00:00Z",
    "10,180,t,1,1,50000 Pa,2024-01-01T01:00+01:00",
    "10,180,t,1,1,50000 Pa,2024-01-01T01:00Z",
    "10,180,t,2,1,50000 Pa,2024-01-01T01:00Z",
    "90,0,t,1,1,,",
    "90,77,t,1,1,,",
    "90,77,u,1,1,,",
  ]);
  rejectDuplicates(table);
  expect(table.rejected).toEqual(["duplicate", undefined, undefined, undefined, undefined, "duplicate", undefined]);
});

test.each([
  ["S1,20.12,10.54,281.153,850.3", "a rounded position", true],
  ["S1,20.1,10.5,281.15,850.3", "a rounded position and value", true],
  [",20.12,10.54,281.153,850.3", "a rounded position and no name", true],
  [`S2,${[20.12345, 370.54321 - 720, 281.153, 850.3].map(Math.fround)}`, "single precision under another name", true],
  ["S2,20.12,10.54,281.153,850.3", "another station nearby", false],
  [",20.1,10.5,281.153,850.3", "a coarse position and no name", false],
  ["S1,20.13,10.54,281.153,850.3", "a position that is no rounding", false],
  ["S1,20.12345,10.54321,281.16,850.3", "a value that is no rounding", false],
  ["S1,20.12345,10.54321,281.153,850.4", "another level", false],
])("%s (%s) is a duplicate: %s", (copy, _, isDuplicate) => {
  const original = "S1,20.12345,10.54321,281.153,850.3";
  for (const rows of [
    [original, copy],
    [copy, original],
  ]) {
    const text = ["station,lat,lon,t,level (hPa)", ...rows].join("\n");
    const table = parseObservationCsv(text, "obs.csv", { errorSd: 1 });
    rejectDuplicates(table);
    expect(table.rejected).toEqual([undefined, isDuplicate ? "duplicate" : undefined]);
  }
});

test("a rounded copy is found wherever the report lies", () => {
  const report = fc.tuple(
    fc.integer({ min: -8_990_000, max: 8_990_000 }),
    fc.integer({ min: -18e6, max: 36e6 }),
    fc.nat(1e6),
  );
  const property = fc.property(report, fc.integer({ min: 1, max: 4 }), ([lat, lon, value], decimals) => {
    const exact = [lat / 1e5, lon / 1e5, value / 1e3];
    const text = `station,lat,lon,t\nA,${exact}\nA,${exact.map((each) => each.toFixed(decimals))}`;
    const table = parseObservationCsv(text, "obs.csv", { errorSd: 1 });
    rejectDuplicates(table);
    expect(table.rejected).toEqual([undefined, "duplicate"]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("thinning matches a search of all pairs, at the poles and on the date line too", () => {
  const point = fc.tuple(fc.constantFrom(-87, 0, 87), fc.nat(600), fc.constantFrom(-180, 0, 177), fc.nat(600));
  const points = fc.array(
    point.map(([lat, north, lon, east]) => [lat - 3 + north / 100, lon + east / 100]),
    { minLength: 60, maxLength: 80 },
  );
  const property = fc.property(points, fc.constantFrom(5, 100, 400, 15_000), (places, distanceKm) => {
    const table = tableOf(places.map((place) => `${place},t,1,1,,`));
    thin(table, distanceKm);
    const kept: number[][] = [];
    for (const place of places) if (kept.every((other) => haversineKm(place, other) >= distanceKm)) kept.push(place);
    expect(places.filter((_, row) => !table.rejected[row])).toEqual(kept);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("thinning keeps the smallest error, and treats each variable and level apart", () => {
  const table = tableOf(["0,0,t,NA,1,500,", "0,0,t,1,2,500,", "0,0,t,1,1,500,", "0,0,t,1,2,850,", "0,0,u,1,2,500,"]);
  thin(table, 10);
  expect(table.rejected).toEqual(["missing", "thinned", undefined, undefined, undefined]);
  expect(() => thin(table, 0)).toThrow(/above 0/);
});

test("an outlier is judged by the prior's spread and its own error together, even at zero spread", () => {
  const table = tableOf(["0,0,t,9.9,3,,", "0,0,t,-10.1,3,,", "0,0,t,5.9,3,,", "0,0,t,6.1,3,,"]);
  rejectOutliers(table, new Float64Array(4), Float64Array.of(16, 16, 0, 0), 2);
  expect(table.rejected).toEqual([undefined, "outlier", undefined, "outlier"]);
});
