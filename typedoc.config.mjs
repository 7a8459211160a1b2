// The API reference, in build/api.
import { Converter } from "typedoc";
import ts from "typescript";
import { ENTRY_POINTS } from "./scripts/lib/entry-points.mjs";

/** Shows the choices of a type such as `(typeof FORMS)[number]`, whose list is not itself public. */
function spellOutChoices({ converter }) {
  converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    const written = context.getSymbolFromReflection(reflection)?.declarations?.[0]?.type;
    if (!written || !reflection.type || !/\btypeof\b/.test(written.getText())) return;
    const type = context.checker.getTypeFromTypeNode(written);
    if (type.flags & (ts.TypeFlags.Union | ts.TypeFlags.Literal))
      reflection.type = converter.convertType(context, type);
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
