/**
 * Whether a program that compiled against one declaration file compiles against another. Plain assignability will not
 * do: it misses a removed optional member, compares methods' arguments loosely, and refuses a new status.
 */
import ts from "typescript";

/** Who makes a value. Users read what the library makes, and the library accepts what users make. */
const READ = "read";
const GIVEN = "given";
/** The argument of a component's method, which users pass on from the library, so it may gain required members. */
const PASSED_ON = "passed on";

/** Types of which only some members are public. */
const PUBLIC_MEMBERS = { Backend: ["info"] };
const MOST_FAULTS = 3;

const { TypeFlags, SymbolFlags } = ts;
const ABSENT = TypeFlags.Undefined | TypeFlags.Void | TypeFlags.Null;
const membersOf = (type) => (type.isUnion() ? type.types : [type]);
const isAbsent = (type) => (type.flags & ABSENT) !== 0;
const isLiteral = (type) => (type.flags & TypeFlags.Literal) !== 0;
const isObject = (type) => (type.isIntersection() ? type.types.every(isObject) : (type.flags & TypeFlags.Object) !== 0);
const isOptional = (symbol) => (symbol.flags & SymbolFlags.Optional) !== 0;
const isClass = (type) => ((type.symbol?.flags ?? 0) & SymbolFlags.Class) !== 0;
const isHidden = (symbol) =>
  /^(#|__@)/.test(symbol.name) || symbol.getJsDocTags().some(({ name }) => name === "internal");
const within = (step, faults) => faults.map((fault) => step + fault);

class Comparison {
  #known = new Map();
  /** The roles in which each released type was met. */
  roles = new Map();

  constructor(program) {
    this.program = program;
    this.checker = program.getTypeChecker();
  }

  #show = (type) => this.checker.typeToString(type);
  #changed = (old, now) => [`: was ${this.#show(old)}, and is now ${this.#show(now)}`];

  #isBuiltIn({ symbol }) {
    if (!symbol || !(symbol.flags & (SymbolFlags.Interface | SymbolFlags.Class))) return false;
    return symbol.declarations.some((node) => {
      const file = node.getSourceFile();
      return this.program.isSourceFileDefaultLibrary(file) || this.program.isSourceFileFromExternalLibrary(file);
    });
  }

  /** Each fault is a path and a reason. A pair that is met again within itself is taken to agree. */
  faults(old, now, role, isExport = false) {
    if (old === now) return [];
    const key = `${old.id} ${now.id} ${role} ${isExport}`;
    if (!this.#known.has(key)) {
      this.#known.set(key, []);
      for (const type of [old, this.checker.getNonNullableType(old)]) {
        this.roles.set(type, new Set(this.roles.get(type)).add(role));
      }
      this.#known.set(key, this.#compare(old, now, role, isExport).slice(0, MOST_FAULTS));
    }
    return this.#known.get(key);
  }

  #compare(old, now, role, isExport) {
    const { checker } = this;
    if ((old.flags | now.flags) & TypeFlags.TypeParameter) {
      const [before, after] = [old, now].map((type) => checker.getBaseConstraintOfType(type));
      return before && after ? this.faults(before, after, role) : [];
    }
    if (role === READ && old.flags & (TypeFlags.Void | TypeFlags.Unknown)) return [];
    if (old.isUnion() || now.isUnion()) return this.#unions(old, now, role);
    if (!isObject(old) || !isObject(now)) return this.#assignable(old, now, role);
    if (checker.isArrayType(old) && checker.isArrayType(now)) return this.#arrays(old, now, role);
    if (checker.isTupleType(old) && checker.isTupleType(now)) return this.#tuples(old, now, role);
    if (this.#isBuiltIn(old) || this.#isBuiltIn(now)) {
      const isSameGeneric = old.target && old.target === now.target;
      return isSameGeneric ? this.#typeArguments(old, now, role) : this.#assignable(old, now, role);
    }
    // Only the library makes instances of its classes.
    const maker = isClass(old) ? READ : role;
    return [
      ...this.#members(old, now, maker),
      ...this.#indexes(old, now, maker),
      ...this.#calls(old, now, maker, isExport),
    ];
  }

  #assignable(old, now, role) {
    const widens = this.checker.isTypeAssignableTo(old, now);
    const fits = role === READ ? this.checker.isTypeAssignableTo(now, old) : widens;
    const isWiderLiteral = isLiteral(old) && now === this.checker.getBaseTypeOfLiteralType(old);
    return fits || isWiderLiteral ? [] : this.#changed(old, now);
  }

  /** Every alternative stays. What users read may gain alternatives only if it was a choice already. */
  #unions(old, now, role) {
    const [before, after] = [old, now].map((type) => membersOf(type).filter((member) => !isAbsent(member)));
    const [from, to] = role === READ ? [now, old] : [old, now];
    const absences = membersOf(from).filter(isAbsent);
    if (absences.some((type) => !this.checker.isTypeAssignableTo(type, to))) return this.#changed(old, now);
    if (role === READ && before.length === 1 && !isLiteral(before[0])) {
      return after.length === 0 ? this.#changed(old, now) : after.flatMap((type) => this.faults(before[0], type, role));
    }
    return before.flatMap((member) => {
      const attempts = after.map((type) => this.faults(member, type, role));
      if (attempts.some((faults) => faults.length === 0)) return [];
      return attempts.length === 1 ? attempts[0] : [`: has lost the alternative ${this.#show(member)}`];
    });
  }

  #arrays(old, now, role) {
    const [from, to] = (role === READ ? [now, old] : [old, now]).map(({ symbol }) => symbol.name);
    return from === "ReadonlyArray" && to === "Array" ? this.#changed(old, now) : this.#typeArguments(old, now, role);
  }

  /** A tuple that users read, such as a list of names, may grow. */
  #tuples(old, now, role) {
    const [before, after] = [old, now].map(({ target }) => target);
    const fits = after.fixedLength >= before.fixedLength && (role === READ || after.minLength <= before.minLength);
    return fits ? this.#typeArguments(old, now, role) : this.#changed(old, now);
  }

  #typeArguments(old, now, role) {
    const [before, after] = [old, now].map((type) => this.checker.getTypeArguments(type));
    return before.flatMap((type, index) => (after[index] ? this.faults(type, after[index], role) : []));
  }

  #members(old, now, role) {
    const { checker } = this;
    const only = PUBLIC_MEMBERS[old.symbol?.name];
    const [before, after] = [old, now].map((type) => {
      const members = checker.getPropertiesOfType(type).filter((member) => only?.includes(member.name) ?? true);
      return new Map(members.map((member) => [member.name, member]));
    });
    const kept = [...before].flatMap(([name, member]) => {
      if (isHidden(member)) return [];
      if (!after.has(name)) return [`.${name}: is gone`];
      const types = [member, after.get(name)].map((symbol) => checker.getTypeOfSymbol(symbol));
      return within(`.${name}`, this.faults(...types, role));
    });
    const isDemanded = ([name, member]) => !isOptional(member) && (!before.has(name) || isOptional(before.get(name)));
    const demanded = role === GIVEN ? [...after].filter(isDemanded) : [];
    return [...kept, ...demanded.map(([name]) => `.${name}: is now required`)];
  }

  #indexes(old, now, role) {
    return this.checker.getIndexInfosOfType(old).flatMap(({ keyType, type }) => {
      // Record<string, never> stands for no options, and may gain some.
      if (type.flags & TypeFlags.Never) return [];
      const index = this.checker.getIndexInfosOfType(now).find((info) => info.keyType === keyType);
      return index ? within("[]", this.faults(type, index.type, role)) : ["[]: is gone"];
    });
  }

  #calls(old, now, role, isExport) {
    return [ts.SignatureKind.Call, ts.SignatureKind.Construct].flatMap((kind) =>
      this.checker.getSignaturesOfType(old, kind).flatMap((signature) => {
        const overloads = this.checker.getSignaturesOfType(now, kind);
        const attempts = overloads.map((overload) => this.#signature(signature, overload, role, isExport));
        return attempts.find((faults) => faults.length === 0) ?? attempts[0] ?? [": can no longer be called"];
      }),
    );
  }

  #signature(old, now, role, isExport) {
    const ofLibrary = isExport ? GIVEN : PASSED_ON;
    const argumentRole = role === READ ? ofLibrary : READ;
    const parameters = old.parameters.flatMap(({ name }, index) => {
      if (index >= now.parameters.length) return [`(${name}): is gone`];
      const types = [old, now].map((signature) => this.checker.getTypeOfSymbol(signature.parameters[index]));
      return within(`(${name})`, this.faults(...types, argumentRole));
    });
    const needsMore = role === READ && now.minArgumentCount > old.minArgumentCount;
    const result = within("()", this.faults(old.getReturnType(), now.getReturnType(), role));
    return [...parameters, ...(needsMore ? [": needs more arguments"] : []), ...result];
  }
}

function exportsOf(program, path) {
  const checker = program.getTypeChecker();
  const file = program.getSourceFile(path);
  if (!file) throw new Error(`${path} is missing: build the package with its declarations`);
  const target = (symbol) => (symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(file));
  return new Map(symbols.map((symbol) => [symbol.name, target(symbol)]));
}

/** What `currentPath` takes from a program written against `releasedPath`, as a line for each fault. */
export function typeBreaks(releasedPath, currentPath, globals = ["node"]) {
  const options = { strict: true, module: ts.ModuleKind.NodeNext, lib: ["lib.es2023.d.ts"], types: globals };
  const program = ts.createProgram([releasedPath, currentPath], options);
  const comparison = new Comparison(program);
  const { checker } = comparison;
  const [released, current] = [releasedPath, currentPath].map((path) => exportsOf(program, path));
  const each = (meaning, compare) =>
    [...released]
      .filter(([, symbol]) => symbol.flags & meaning)
      .flatMap(([name, symbol]) => {
        const now = current.get(name);
        return within(name, now && now.flags & meaning ? compare(symbol, now) : [": is gone"]);
      });
  // Values come first, since they show in which roles each named type is used.
  const values = each(SymbolFlags.Value, (...symbols) =>
    comparison.faults(...symbols.map((symbol) => checker.getTypeOfSymbol(symbol)), READ, true),
  );
  const types = each(SymbolFlags.Type, (...symbols) => {
    const [old, now] = symbols.map((symbol) => checker.getDeclaredTypeOfSymbol(symbol));
    return [...(comparison.roles.get(old) ?? [PASSED_ON])].flatMap((role) => comparison.faults(old, now, role));
  });
  return [...new Set([...values, ...types])];
}
