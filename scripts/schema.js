// Writes job.schema.json from the types of the jobs. The generators on npm read syntax, and cannot follow these types.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const SOURCE = fileURLToPath(new URL('../dist/src/job/tasks.d.ts', import.meta.url));
const program = ts.createProgram([SOURCE], {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2023,
  types: [],
});
const checker = program.getTypeChecker();
const definitions = {};

function has(type, flags) {
  return (type.flags & flags) !== 0;
}

function unionSchema(types) {
  const literals = types.filter((type) => type.isLiteral()).map(({ value }) => value);
  const others = types.filter((type) => !type.isLiteral()).map(schemaOf);
  const all = [...(literals.length > 0 ? [{ enum: literals }] : []), ...others].filter(
    (schema) => schema !== false,
  );
  const distinct = [...new Map(all.map((schema) => [JSON.stringify(schema), schema])).values()];
  if (distinct.length <= 1) return distinct[0] ?? false;
  return distinct.every((schema) => Object.keys(schema).join() === 'type')
    ? { type: distinct.map(({ type }) => type) }
    : { anyOf: distinct };
}

function objectSchema(type) {
  const members = type.getProperties().map((symbol) => ({
    name: symbol.name,
    schema: schemaOf(checker.getTypeOfSymbol(symbol)),
    description: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
    isRequired: !has(symbol, ts.SymbolFlags.Optional),
  }));
  // A file cannot hold a function, nor so anything that must have one.
  if (members.some(({ schema, isRequired }) => isRequired && schema === false)) return false;
  const required = members.filter(({ isRequired }) => isRequired).map(({ name }) => name);
  const rest = type.getStringIndexType();
  return {
    type: 'object',
    properties: Object.fromEntries(
      members
        .filter(({ schema }) => schema !== false)
        .map(({ name, schema, description }) => [name, { ...schema, ...(description && { description }) }]),
    ),
    ...(required.length > 0 && { required }),
    additionalProperties: rest ? schemaOf(rest) : false,
  };
}

const names = new Map();

/** An interface is defined once, which also ends the recursion of a model within a model. */
function defined(type) {
  if (!names.has(type)) {
    const name = type.symbol.name in definitions ? `${type.symbol.name}${names.size}` : type.symbol.name;
    names.set(type, name);
    definitions[name] = true;
    definitions[name] = objectSchema(type);
  }
  return definitions[names.get(type)] && { $ref: `#/definitions/${names.get(type)}` };
}

function schemaOf(type) {
  const { TypeFlags } = ts;
  if (has(type, TypeFlags.Any | TypeFlags.Unknown)) return {};
  if (has(type, TypeFlags.Undefined | TypeFlags.Never) || type.getCallSignatures().length > 0) return false;
  if (has(type, TypeFlags.BooleanLike)) return { type: 'boolean' };
  if (type.isUnion()) return unionSchema(type.types);
  if (type.isLiteral()) return { enum: [type.value] };
  if (has(type, TypeFlags.Null)) return { type: 'null' };
  if (has(type, TypeFlags.StringLike)) return { type: 'string' };
  if (has(type, TypeFlags.NumberLike)) return { type: 'number' };
  if (checker.isArrayType(type)) return { type: 'array', items: schemaOf(checker.getTypeArguments(type)[0]) };
  if (!checker.isTupleType(type)) return type.isClassOrInterface() ? defined(type) : objectSchema(type);
  const items = checker.getTypeArguments(type).map(schemaOf);
  return { type: 'array', items, minItems: items.length, maxItems: items.length };
}

const anyJob = checker
  .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(SOURCE)))
  .find(({ name }) => name === 'AnyJob');
const schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'A hopswarm job',
  ...schemaOf(checker.getDeclaredTypeOfSymbol(anyJob)),
  definitions: Object.fromEntries(Object.entries(definitions).filter(([, definition]) => definition)),
};
writeFileSync(
  process.argv[2] ?? new URL('../job.schema.json', import.meta.url),
  `${JSON.stringify(schema, null, 1)}\n`,
);
