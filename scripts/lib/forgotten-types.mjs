// Finds the types that a public API mentions, directly or not, and that none of its entry points exports.
import ts from "typescript";

/** A backend's kernels are internal: they may change in any release. */
const INTERNAL = /Kernels$/;

/** @param {ts.Node} node */
function isHidden(node) {
  if (ts.isBlock(node) || ts.getJSDocTags(node).some(({ tagName }) => tagName.text === "internal")) return true;
  if (!ts.isClassElement(node)) return false;
  const isPrivate = ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private;
  return Boolean(isPrivate || (node.name && ts.isPrivateIdentifier(node.name)));
}

/**
 * The names in a declaration's signature. Those in a table of functions count, since `typeof` takes types from it.
 * @param {ts.Node} node
 * @returns {ts.Node[]}
 */
function namesIn(node) {
  if (isHidden(node)) return [];
  /** @type {ts.Node[]} */
  const names = [];
  if (ts.isTypeReferenceNode(node)) names.push(node.typeName);
  if (ts.isExpressionWithTypeArguments(node)) names.push(node.expression);
  if (ts.isTypeQueryNode(node)) names.push(node.exprName);
  if (ts.isPropertyAssignment(node) && ts.isIdentifier(node.initializer)) names.push(node.initializer);
  ts.forEachChild(node, (child) => void names.push(...namesIn(child)));
  return names;
}

/**
 * @param {readonly string[]} entryPoints
 * @returns {{ name: string, file: string, mentionedBy: string }[]}
 */
export function forgottenTypes(entryPoints) {
  const program = ts.createProgram(entryPoints, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  /** @param {ts.Symbol} symbol */
  const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const exported = entryPoints.flatMap((path) => {
    const source = program.getSourceFile(path);
    const module = source && checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${path} is not a module`);
    return checker.getExportsOfModule(module).map(original);
  });
  const reached = new Set(exported);
  const forgotten = [];
  for (const symbol of reached) {
    for (const name of (symbol.declarations ?? []).flatMap(namesIn)) {
      const found = checker.getSymbolAtLocation(name);
      const mentioned = found && original(found);
      const file = mentioned?.declarations?.[0]?.getSourceFile().fileName;
      if (!file || file.includes("/node_modules/") || reached.has(mentioned) || INTERNAL.test(mentioned.name)) continue;
      reached.add(mentioned);
      const isType = mentioned.flags & ts.SymbolFlags.Type && !(mentioned.flags & ts.SymbolFlags.TypeParameter);
      if (isType) forgotten.push({ name: mentioned.name, file, mentionedBy: symbol.name });
    }
  }
  return forgotten;
}
