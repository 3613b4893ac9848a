// The package: its entry points, its examples (the vehicles among them are the presets), and the library's
// exports down to each field and argument.
import { readdirSync } from "node:fs";
import ts from "typescript";
import type { Checkout } from "./checkout.js";
import type { Fact } from "./facts.js";

/** Of the classes that the library hands out but does not export, docs/library.md promises only this. */
const PROMISED_MEMBERS = ["samples"];
const MAX_DEPTH = 6;

/** Describes types by their shape, so that a name which is not exported may change. */
class Shapes {
  readonly facts: Fact[] = [];

  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly exported: ReadonlyMap<ts.Type, string>,
  ) {}

  /** Lists the alternatives of a type, each by its exported name if it has one, and by those of what it extends. */
  refer(path: string, type: ts.Type, depth: number): void {
    const given = this.checker.getNonNullableType(type);
    if (!this.exported.has(given)) return this.describe(path, type, depth + 1);
    for (const kind of [given, ...(given.getBaseTypes() ?? [])]) {
      const name = this.exported.get(kind);
      if (name) this.facts.push([path, name]);
    }
  }

  describe(path: string, type: ts.Type, depth = 0): void {
    const { checker, facts } = this;
    const symbol = type.getSymbol();
    if (type.isUnion()) for (const member of type.types) this.refer(path, member, depth - 1);
    else if (type.flags & ts.TypeFlags.Undefined) return;
    else if (type.isLiteral()) facts.push([path, JSON.stringify(type.value)]);
    else if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      facts.push([path, checker.typeToString(type)]);
    else if (checker.isArrayType(type) || symbol?.name === "Promise")
      this.refer(checker.isArrayType(type) ? `${path}[]` : `${path}.then`, this.firstArgument(type), depth);
    else if (symbol && symbol.flags & ts.SymbolFlags.Interface && isForeign(symbol.declarations))
      facts.push([path, symbol.name]);
    else if (depth < MAX_DEPTH) this.describeObject(path, type, depth);
  }

  private firstArgument(type: ts.Type): ts.Type {
    return this.checker.getTypeArguments(type as ts.TypeReference)[0];
  }

  private describeObject(path: string, type: ts.Type, depth: number): void {
    const { checker } = this;
    for (const signature of [...type.getCallSignatures(), ...type.getConstructSignatures()]) {
      const { parameters, declaration } = signature;
      if (declaration && isForeign([declaration])) continue;
      const needed = parameters.filter(
        ({ valueDeclaration }) => !checker.isOptionalParameter(valueDeclaration as ts.ParameterDeclaration),
      );
      this.facts.push([`${path} arguments`, `from ${needed.length} to ${parameters.length}`]);
      parameters.forEach((item, index) => this.refer(`${path}(${index + 1})`, checker.getTypeOfSymbol(item), depth));
      this.refer(`${path}()`, signature.getReturnType(), depth);
    }
    const isInternal = type.isClass() && !this.exported.has(type);
    for (const member of type.getProperties()) {
      const isPrivate =
        member.valueDeclaration && ts.getCombinedModifierFlags(member.valueDeclaration) & ts.ModifierFlags.Private;
      if (isPrivate || member.name === "prototype" || (isInternal && !PROMISED_MEMBERS.includes(member.name))) continue;
      if (!isForeign(member.declarations)) this.refer(`${path}.${member.name}`, checker.getTypeOfSymbol(member), depth);
    }
  }
}

/** Whether it is the language's or Node's. */
function isForeign(declarations: readonly ts.Node[] = []): boolean {
  return declarations.some((item) => /node_modules\/(typescript|@types)\//.test(item.getSourceFile().fileName));
}

function typeFacts(checkout: Checkout): Fact[] {
  const entry = checkout.path("dist/host/index.d.ts");
  const program = ts.createProgram([entry], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2023.d.ts"],
    types: ["node"],
    typeRoots: [checkout.path("node_modules/@types")],
  });
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(entry);
  const module = source && checker.getSymbolAtLocation(source);
  if (!module) throw new Error(`${entry} is missing. Build that checkout first.`);
  const exports = checker.getExportsOfModule(module).map((alias) => {
    const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
    return { name: alias.name, symbol };
  });
  const types = exports
    .filter(({ symbol }) => symbol.flags & ts.SymbolFlags.Type)
    .map(({ name, symbol }) => [checker.getDeclaredTypeOfSymbol(symbol), name] as const);
  // Only a type with members is known by its name: a union of strings may be given one later.
  const shapes = new Shapes(checker, new Map(types.filter(([type]) => !isUnionOfStrings(type))));
  for (const [type, name] of types) shapes.describe(`type ${name}`, type);
  for (const { name, symbol } of exports) {
    if (symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class))
      shapes.describe(`export ${name}`, checker.getTypeOfSymbol(symbol));
  }
  return shapes.facts;
}

function isUnionOfStrings(type: ts.Type): boolean {
  return type.isUnion() && type.types.every((member) => member.isStringLiteral());
}

export async function libraryFacts(checkout: Checkout): Promise<Fact[]> {
  const { bin, exports } = JSON.parse(checkout.text("package.json")) as Record<string, object>;
  const library = await checkout.load<object>("dist/host/index.js");
  return [
    ...Object.keys(bin).map((name): Fact => ["package bin", name]),
    ...Object.keys(exports).map((name): Fact => ["package exports", name]),
    ...readdirSync(checkout.path("examples"), { recursive: true, encoding: "utf8" })
      .sort()
      .map((name): Fact => ["package examples", name.replaceAll("\\", "/")]),
    ...Object.entries(library).map(([name, value]): Fact => [`export ${name}`, typeof value]),
    ...typeFacts(checkout),
  ];
}
