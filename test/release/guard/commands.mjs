/** The commands, with their arguments and flags, as `--help` gives them. */

/** Each indented entry as [term, description], under its heading, with wrapped lines joined. */
function sectionsOf(help) {
  const sections = help.replace(/\n {3,}/g, "  ").split(/\n\n/);
  return sections.map((section) => {
    const [heading, ...lines] = section.split("\n");
    const entries = lines.filter((line) => line.startsWith("  ")).map((line) => line.trim().split(/ {2,}/));
    return { heading, entries: entries.map(([term, ...words]) => [term, words.join(" ")]) };
  });
}

function formOf(placeholder) {
  if (!placeholder) return "none";
  return `${placeholder.startsWith("<") ? "required" : "optional"}${/\.\.\.[>\]]$/.test(placeholder) ? " list" : ""}`;
}

function flagsOf([term, description]) {
  const [, names, placeholder] = /^([^<[]+)(.*)$/.exec(term);
  const flag = {
    value: formOf(placeholder),
    choices: /choices: ((?:"[^"]*"(?:, )?)+)/.exec(description)?.[1].match(/[^", ]+/g),
    // A default that is described in words may be reworded, so only a plain value is held.
    default: /default: "?([^\s)"]+)"?\)/.exec(description)?.[1],
    repeatable: /repeatable/.test(description) || undefined,
  };
  return names.match(/[^, ]+/g).map((name) => [name, flag]);
}

export function parseHelp(help) {
  const [usage] = help.replace("[options]", "").split("\n\n");
  const entries = sectionsOf(help).flatMap(({ entries }) => entries);
  return {
    arguments: (usage.match(/<[^>]*>|\[[^\]]*\]/g) ?? []).map(formOf),
    flags: Object.fromEntries(entries.filter(([term]) => term.startsWith("-")).flatMap(flagsOf)),
  };
}

export const helpOf = (built, command) => built.command([...command.split(" ").slice(1), "--help"]);

export async function commandNames(built) {
  const { entries } = sectionsOf(await helpOf(built, "ensda")).find(({ heading }) => heading === "Commands:");
  const names = entries.flatMap(([term]) => term.split(" ")[0].split("|")).filter((name) => name !== "help");
  return ["ensda", ...names.map((name) => `ensda ${name}`)];
}

/** The forms that accept all that each form does. */
const WIDER_FORMS = {
  none: ["none"],
  required: ["required", "optional", "required list", "optional list"],
  optional: ["optional", "optional list"],
  "required list": ["required list", "optional list"],
  "optional list": ["optional list"],
};

function flagBreaks(old, now) {
  if (!now) return ["is gone"];
  const lost = (old.choices ?? []).filter((choice) => now.choices && !now.choices.includes(choice));
  return [
    !WIDER_FORMS[old.value].includes(now.value) && `its value was ${old.value}, and is now ${now.value}`,
    ...lost.map((choice) => `has lost the choice ${choice}`),
    old.default !== undefined && old.default !== now.default && `its default is no longer ${old.default}`,
    old.repeatable && !now.repeatable && "is no longer repeatable",
  ].filter(Boolean);
}

export function commandBreaks(old, now) {
  const added = now.arguments.slice(old.arguments.length);
  const argumentsFit =
    old.arguments.every((form, index) => WIDER_FORMS[form].includes(now.arguments[index])) &&
    added.every((form) => form.startsWith("optional"));
  return [
    ...(argumentsFit ? [] : [`the arguments were [${old.arguments}], and are now [${now.arguments}]`]),
    ...Object.entries(old.flags).flatMap(([name, flag]) =>
      flagBreaks(flag, now.flags[name]).map((fault) => `${name}: ${fault}`),
    ),
  ];
}
