/** What the adapters between the two shapes of a method or a treatment share. */

/** A registered symbol, since a user's module may load another copy of the library. */
const SOURCE = Symbol.for("ensda.definition");

/** Notes on the function `handle[key]` which definition the handle stands for. */
export function withDefinition<Handle extends object>(handle: Handle, key: keyof Handle, definition: object): Handle {
  Object.assign(handle[key] as object, { [SOURCE]: { definition, members: { ...handle } } });
  return handle;
}

/** Nothing if any of `keys` was replaced since, as in `{ ...letkf(options), analyze }`: the handle then speaks for itself. */
export function definitionBehind<Definition, Handle>(handle: Handle, keys: readonly (keyof Handle)[]) {
  const source: { definition: Definition; members: Handle } | undefined = Object(handle[keys[0]])[SOURCE];
  return source && keys.every((key) => handle[key] === source.members[key]) ? source.definition : undefined;
}

/** Those of `keys` that an object has, as a plain object. It may be an instance of a class. */
export function boundMembers<Source, Key extends keyof Source>(
  source: Source,
  keys: readonly Key[],
): Pick<Source, Key> {
  const bound = (member: unknown) => (typeof member === "function" ? member.bind(source) : member);
  const present = keys.filter((key) => source[key] !== undefined);
  return Object.fromEntries(present.map((key) => [key, bound(source[key])])) as Pick<Source, Key>;
}
