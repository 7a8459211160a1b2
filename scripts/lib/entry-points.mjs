/** The source of each entry point in package.json's `exports`, by the name of its files in dist/. */
export const ENTRY_POINTS = {
  index: "lib/index.ts",
  models: "lib/config/registry/models.ts",
  methods: "lib/config/registry/methods.ts",
  extend: "lib/extend.ts",
  testing: "lib/testing.ts",
};
