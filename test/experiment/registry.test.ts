import { describe, expect, test } from "vitest";
import { z } from "zod";
import { ComponentKind } from "../../lib/config/component.js";
import { covariances, filters, models, networks, treatments } from "../../lib/config/components.js";
import * as methodExports from "../../lib/config/registry/methods.js";
import * as modelExports from "../../lib/config/registry/models.js";
import { componentOption, registrations, writtenAs } from "../../lib/core/components/configurable.js";
import { objectWith, parseOptions } from "../../lib/core/options.js";

describe("a component's own schema", () => {
  const filter = componentOption("filter", objectWith("a filter", "analyze"));
  const schema = z.strictObject({
    one: filter.refine(() => true),
    absent: filter.optional(),
    list: z.array(filter).min(1),
    deep: z.strictObject({ either: z.union([z.literal("none"), filter]), count: z.int().default(2) }),
    word: writtenAs(z.array(z.string()), z.string(), (text) => text.split("")),
  });
  const kind = new ComponentKind(
    { nest: { schema, make: (given) => parseOptions("nest", schema, given) } },
    () => filters,
  );
  const letkf = { type: "letkf", localization: { type: "gaspari-cohn", cutoff: 4 } };
  const config = {
    type: "nest",
    one: letkf,
    list: [{ type: "etkf" }],
    deep: { either: { type: "denkf" } },
    word: "ab",
  };

  test("gives the builder of its nested components", async () => {
    expect(await kind.build(config)).toMatchObject({
      one: { name: "letkf", localization: methodExports.gaspariCohn({ cutoff: 4 }) },
      list: [{ name: "etkf" }],
      deep: { either: { name: "denkf" }, count: 2 },
      word: ["a", "b"],
    });
    expect((await kind.build({ ...config, deep: { either: "none" } })).deep.either).toBe("none");
  });

  test.each([
    [{ one: { type: "letfk" } }, 'one.type: unknown name "letfk". Did you mean "letkf"?'],
    [{ list: [{ type: "letkf" }] }, "list.0.localization: expected settings with a type: gaspari-cohn"],
    [{ list: [] }, "list: expected at least 1 entries"],
    [{ word: ["a"] }, "word: expected text"],
  ])("gives the config's schema: %j", (change, message) => {
    expect(() => parseOptions("", kind.schema, { ...config, ...change })).toThrow(message);
  });
});

test("exporting a configurable constructor from a sub-path gives it to configs", () => {
  const exported = Object.values({ ...methodExports, ...modelExports }).flatMap(
    (each) => registrations.get(each) ?? [],
  );
  const kinds = { filter: filters, treatment: treatments, model: models, network: networks, covariance: covariances };
  for (const [name, { names }] of Object.entries(kinds)) {
    const types = exported.filter(({ kind }) => kind.endsWith(name)).map(({ type }) => type);
    expect(types.length).toBeGreaterThan(1);
    expect(names).toEqual(expect.arrayContaining(types));
  }
});
