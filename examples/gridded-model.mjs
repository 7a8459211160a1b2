// A model of your own on a latitude-longitude grid. Its `fields` are all that it says of its state: observations from
// a file, localization, area-weighted scores, NetCDF output and maps follow from them.
//
//   ensda run examples/gridded-model.yaml --out tracer && ensda report tracer
import { functionModel } from "ensda";

const [ROWS, COLUMNS] = [18, 36];
const latitudes = Array.from({ length: ROWS }, (_, row) => 85 - 10 * row);
const longitudes = Array.from({ length: COLUMNS }, (_, column) => 10 * column);
const radians = (degrees) => (degrees * Math.PI) / 180;

/** Adds a broad source or sink at a random place on the globe. */
function emit(tracer, random) {
  const [north, east, strength] = [Math.asin(2 * random.uniform() - 1), 360 * random.uniform(), random.normal()];
  for (const [row, latitude] of latitudes.map(radians).entries()) {
    for (const [column, longitude] of longitudes.entries()) {
      const across = Math.cos(latitude) * Math.cos(north) * Math.cos(radians(longitude - east));
      tracer[row * COLUMNS + column] += strength * Math.exp(12 * (Math.sin(latitude) * Math.sin(north) + across - 1));
    }
  }
}

/** A tracer's anomaly: carried east in middle latitudes and west in the tropics, mixed, decaying and fed at random. */
export default function tracerModel({ lifetimeHours = 240 } = {}) {
  return functionModel({
    name: "tracer",
    fields: [{ name: "tracer", units: "ppm", grid: { latitudes, longitudes } }],
    stepHours: 3,
    climate: { start: () => new Float64Array(ROWS * COLUMNS), spinupHours: 480, spacingHours: 240 },
    advance(tracer, { hours, random }) {
      const before = tracer.slice();
      const at = (row, column) =>
        before[Math.min(Math.max(row, 0), ROWS - 1) * COLUMNS + ((column + COLUMNS) % COLUMNS)];
      for (let row = 0; row < ROWS; row++) {
        const cellsPerHour = -0.1 * Math.cos(radians(3 * latitudes[row]));
        for (let column = 0; column < COLUMNS; column++) {
          const here = at(row, column);
          const advection = Math.abs(cellsPerHour) * (at(row, column - Math.sign(cellsPerHour)) - here);
          const mixing = 0.005 * (at(row - 1, column) + at(row + 1, column) - 2 * here);
          tracer[row * COLUMNS + column] += hours * (advection + mixing - here / lifetimeHours);
        }
      }
      emit(tracer, random);
    },
  });
}
