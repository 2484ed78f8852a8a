import { existsSync, statSync } from 'node:fs';
import { CST, isAlias, isCollection, isNode, isPair, isScalar, Lexer, parseDocument, Parser } from 'yaml';
import { InputError, located, messageOf } from '../errors.js';
import { checkLimit } from '../limits.js';
import { readText } from './text.js';

/** Characters shown on each side of a fault. */
const CONTEXT = 40;

/** Stops at the first sign of a text that would take the parser too long, or too deep. */
function checkTokens(text: string): void {
  const parser = new Parser();
  let [tokens, aliases] = [0, 0];
  for (const lexeme of new Lexer().lex(text)) {
    const type = CST.tokenType(lexeme);
    // A bare scalar comes as a mark and then its text, which has no type.
    if (type && type !== 'space') checkLimit('tokens in a job file', ++tokens);
    if (type === 'alias') checkLimit('aliases in a job', ++aliases);
    Array.from(parser.next(lexeme));
    // The document is on the stack too, and so may a scalar be.
    checkLimit('levels of nesting in a job', parser.stack.length - 2);
  }
}

/** The place of `offset`, and the text about it. */
function pointAt(text: string, offset: number): string {
  const before = text.slice(0, offset).split('\n');
  const left = before[before.length - 1];
  const [shown, [right]] = [left.slice(-CONTEXT), text.slice(offset, offset + CONTEXT).split('\n')];
  return `at line ${before.length}, column ${left.length + 1}:\n${shown}${right}\n${' '.repeat(shown.length)}^`;
}

interface Extent {
  characters: number;
  depth: number;
}

/** Checks the nodes, and their size with every alias written out, without writing any out. */
function checkNodes(root: unknown, source: string): void {
  const anchors = new Map<string, Extent | undefined>();
  const measure = (node: unknown): Extent => {
    if (isAlias(node)) {
      if (anchors.has(node.source) && !anchors.get(node.source))
        throw new InputError(`the alias *${node.source} is inside what it stands for`);
      return anchors.get(node.source) ?? { characters: 1, depth: 0 };
    }
    const anchor = isNode(node) ? node.anchor : undefined;
    if (anchor) anchors.set(anchor, undefined);
    const text = isScalar(node) && typeof node.value === 'string' ? node.value : ' ';
    if (text.includes('\ufffd'))
      throw new InputError(
        `${JSON.stringify(text)} has a character of another encoding. Save the file as UTF-8.`,
      );
    const extent = { characters: text.length, depth: Number(isCollection(node)) };
    const keys = new Set<string>();
    for (const item of isCollection(node) ? node.items : []) {
      // The library's own check takes time as the square of the number of keys.
      if (isPair(item) && isScalar(item.key) && keys.size === keys.add(String(item.key.value)).size) {
        throw new InputError(`Map keys must be unique ${pointAt(source, item.key.range?.[0] ?? 0)}`);
      }
      for (const { characters, depth } of (isPair(item) ? [item.key, item.value] : [item]).map(measure)) {
        checkLimit('characters in a job', (extent.characters += characters));
        checkLimit('levels of nesting in a job', (extent.depth = Math.max(extent.depth, depth + 1)));
      }
    }
    if (anchor) anchors.set(anchor, extent);
    return extent;
  };
  measure(root);
}

/** Parses YAML, of which JSON is a part. */
export function parseYaml(typed: string): unknown {
  // YAML forbids tabs for indenting. Where there is nothing else, their meaning is plain.
  const text = /^\t* +\S/m.test(typed) ? typed : typed.replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length));
  checkLimit('characters in a job', text.length);
  checkTokens(text);
  // The library would write out the place of every fault, which is slow when there are very many.
  const document = parseDocument(text, { logLevel: 'error', uniqueKeys: false, prettyErrors: false });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault?.code === 'MULTIPLE_DOCS')
    throw new InputError('it holds several YAML documents, and a job is one');
  if (fault) throw new InputError(`${fault.message} ${pointAt(text, fault.pos[0])}`);
  checkNodes(document.contents, text);
  try {
    return document.toJS({ maxAliasCount: -1 });
  } catch (error) {
    // An alias that names nothing.
    throw new InputError(messageOf(error));
  }
}

export function readJobFile(path: string): unknown {
  if (existsSync(path)) located(path, () => checkLimit('bytes in a job file', statSync(path).size));
  const text = readText(path);
  return located(path, () => parseYaml(text));
}
