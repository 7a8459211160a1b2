import { stringify } from "yaml";
import type { Platform, Provenance } from "../../runs/provenance.js";
import type { StoredRun } from "../../runs/read-run.js";
import type { Section, Table } from "../page.js";
import { counted } from "./labels.js";

function computer({ backend, vectorLevel, threads, host }: Platform): string {
  return `${[backend, vectorLevel, counted(threads, "thread")].filter(Boolean).join(", ")}, on ${host}`;
}

const software = ({ ensdaVersion, nodeVersion }: Platform): string => `ensda ${ensdaVersion}, Node ${nodeVersion}`;

function provenanceTables(provenance: Provenance): Table[] {
  const { startedAt, seed, blas, inputs, resumes } = provenance;
  const start = [
    ["Started", startedAt],
    ["Software", software(provenance)],
    ["Backend", computer(provenance)],
    ...(blas ? [["BLAS", `${blas.configuration} (kernel ${blas.kernel})`]] : []),
    ["Seed", String(seed)],
  ];
  return [
    { rows: start },
    {
      columns: ["Setting", "File", "SHA-256"],
      rows: inputs.map(({ setting, path, sha256 }) => [setting, path, sha256]),
    },
    {
      columns: ["Resumed after cycle", "At", "Software", "Backend"],
      rows: resumes.map((resume) => [String(resume.afterCycle), resume.startedAt, software(resume), computer(resume)]),
    },
  ].filter(({ rows }) => rows.length > 0);
}

/** What it takes to run the experiment again. */
export function recordSections({ config, provenance }: StoredRun): Section[] {
  const configuration = config
    ? { code: stringify(config, { aliasDuplicateObjects: false }) }
    : { text: "This run was made from objects in a script, so it has no config." };
  return [
    { heading: "Config", ...configuration },
    { heading: "Provenance", tables: provenanceTables(provenance) },
  ];
}
