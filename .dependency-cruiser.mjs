// The layering of lib/, which `npm run lint` enforces. docs/architecture.md says what each folder is for.

/** A folder imports only from those after it. That holds within a line too, so no two folders can form a cycle. */
const FOLDERS = [
  ["cli", "tools"],
  ["report"],
  ["studies"],
  ["offline", "runs"],
  ["config"],
  ["parallel"],
  ["cycling"],
  ["diagnostics"],
  ["methods", "treatments"],
  ["covariance", "models"],
  ["observations"],
  ["io"],
  ["grids"],
  ["backend"],
  ["core"],
].flat();

const ENTRY_POINT = "^lib/(index|extend|testing|library)\\.ts$";

const within = (folders) => `^lib/(${folders.join("|")})/`;

const rules = [
  ...FOLDERS.map((folder, index) => ({
    name: `${folder}-imports-downwards`,
    from: { path: within([folder]) },
    to: { pathNot: within(FOLDERS.slice(index)) },
  })),
  { name: "no-cycle", from: {}, to: { circular: true } },
  {
    name: "no-file-outside-the-layout",
    from: {},
    // This form of rule needs a count. A file with more dependents than this breaks the rules above.
    module: { path: "^lib/", pathNot: [within(FOLDERS), ENTRY_POINT], numberOfDependentsLessThan: 100 },
  },
  {
    // It checks the native backend, so nothing that it checks may be built on it.
    name: "reference-backend-stays-apart",
    from: { pathNot: [within(["backend/reference", "tools"]), "^lib/backend/create\\.ts$"] },
    to: { path: within(["backend/reference"]) },
  },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: "error" })),
  // Imports of types alone count too.
  options: { includeOnly: "^lib/", tsPreCompilationDeps: true, skipAnalysisNotInRules: true },
};
