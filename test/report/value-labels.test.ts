import { expect, test } from "vitest";
import { axisOf } from "../../lib/report/search/settings.js";

const rtps = (alpha) => ({ type: "rtps", alpha });
const letkf = (type) => ({ type: "letkf", localization: { type, cutoff: 6 } });

test.each([
  [
    [[], [rtps(0.5)], [rtps(0.9), { type: "additive", scale: 1 }]],
    ["none", "rtps (alpha 0.5)", "rtps (alpha 0.9) + additive"],
  ],
  [
    [rtps(0.5), { type: "rtpp", alpha: 0.5 }, null],
    ["rtps", "rtpp", "none"],
  ],
  [
    [letkf("box"), letkf("gaspari-cohn")],
    ["letkf (localization box)", "letkf (localization gaspari-cohn)"],
  ],
  [
    [[], null],
    ["[]", "null"],
  ],
  [
    ["a", true, [1, 2]],
    ["a", "true", "[1,2]"],
  ],
])("an axis names %j", (values, expected) => {
  expect(axisOf("treatments", values).categories).toEqual(expected);
});
