// The types that a build exports, as facts such as `Result.points[].time[]: number`.
import { join } from 'node:path';
import ts from 'typescript';

export const COMPILER_OPTIONS = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  types: [],
};

/** A program reads these, and counts on the fields that are always there. It writes the others. */
const READ_TYPES = /Result$|^Progress$|^EngineRequest$/;

export function typeFacts(build) {
  const entry = join(build, 'dist/src/index.d.ts');
  const program = ts.createProgram([entry], COMPILER_OPTIONS);
  const checker = program.getTypeChecker();
  const facts = new Set();

  function walk(type, path, isRead, within) {
    const inner = (part, suffix) => walk(part, path + suffix, isRead, [...within, type]);
    if (within.includes(type)) return;
    if (type.isUnion()) return type.types.forEach((part) => inner(part, ''));
    // A field may cease to be undefined, and one that is read may cease to be null.
    if (type.flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Never | (isRead ? ts.TypeFlags.Null : 0))) return;
    if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
      return void facts.add(`${path}: ${checker.typeToString(type)}`);
    if (checker.isArrayType(type) || checker.isTupleType(type))
      return checker.getTypeArguments(type).forEach((item) => inner(item, '[]'));
    if (
      type.symbol?.declarations?.some((node) => program.isSourceFileDefaultLibrary(node.getSourceFile())) &&
      type.symbol.name !== '__type'
    )
      return void facts.add(`${path}: ${type.symbol.name}`);
    if (type.getCallSignatures().length > 0) return void facts.add(`${path}: function`);
    for (const member of type.getProperties()) {
      const isOptional = (member.flags & ts.SymbolFlags.Optional) !== 0;
      facts.add(`${path}.${member.name}`);
      if (isOptional !== isRead)
        facts.add(`${path}.${member.name} is ${isRead ? 'always there' : 'optional'}`);
      inner(checker.getTypeOfSymbol(member), `.${member.name}`);
    }
    if (type.getStringIndexType()) inner(type.getStringIndexType(), '.*');
  }

  for (const exported of checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry)),
  )) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    facts.add(exported.name);
    if (symbol.flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias))
      walk(checker.getDeclaredTypeOfSymbol(symbol), exported.name, READ_TYPES.test(exported.name), []);
  }
  return [...facts];
}
