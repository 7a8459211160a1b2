import { expect, test } from "vitest";
import { lorenz63, lorenz96, lorenz96SlowFast } from "../../lib/index.js";

test.each([lorenz63, lorenz96, lorenz96SlowFast])("%o takes spinupDays, as the other models do", (model) => {
  expect(model({ spinupDays: 3 }).climate?.spinupHours).toBeCloseTo(72, 9);
  expect(model().climate?.spinupHours).toBeCloseTo(20 * 120, 9);
});
