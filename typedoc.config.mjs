// The API reference, in build/api.
import { Comment, Converter, ReflectionKind } from "typedoc";
import { ENTRY_POINTS } from "./scripts/lib/entry-points.mjs";

/** Shows the choices of a type such as `(typeof FORMS)[number]`, whose list is not itself public. */
function spellOutChoices({ converter }) {
  converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (!reflection.kindOf(ReflectionKind.TypeAlias)) return;
    const written = context.getSymbolFromReflection(reflection)?.declarations?.[0]?.type;
    if (!/\b(typeof|keyof)\b/.test(written?.getText() ?? "")) return;
    reflection.comment ??= new Comment();
    reflection.comment.modifierTags.add("@useDeclaredType");
  });
}

export default {
  entryPoints: Object.values(ENTRY_POINTS),
  out: "build/api",
  plugin: [spellOutChoices],
  readme: "none",
  disableSources: true,
  excludeInternal: true,
  excludeExternals: true,
  treatWarningsAsErrors: true,
  // `npm run lint` checks the types, and that all of them are exported.
  skipErrorChecking: true,
  validation: { notExported: false },
};
