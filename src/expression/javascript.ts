// JavaScript for graphs of any size. A function keeps each of its variables on the stack, which a hundred thousand
// overflow, and the engine does not optimise a long one. So long code is cut into pieces that share an array.
import { times } from '../numerics/numbers.js';
import { JAVASCRIPT, type Language } from './emit.js';
import type { Graph } from './graph.js';

/** Statements in one function, and in each piece of one that has more. */
const [MOST_STATEMENTS, PIECE] = [10_000, 500];

export interface JavascriptWriter {
  language: Language;
  /** Statements that do the same as these, for the body of a function of `parameters`. */
  body(parameters: string, statements: readonly string[]): string[];
  /** What must come before the functions, once their bodies are written. */
  declarations(): string[];
}

/** `statements` is about as many as the longest function will have. */
export function javascriptWriter(graph: Graph, statements: number): JavascriptWriter {
  if (statements <= MOST_STATEMENTS)
    return { language: JAVASCRIPT, body: (_, lines) => [...lines], declarations: () => [] };
  const pieces: string[] = [];
  return {
    language: {
      ...JAVASCRIPT,
      declare: '',
      variable: (id) => `${graph.nodes[id].op === 'eigenvector' ? 'vectors' : 't'}[${id}]`,
    },
    body: (parameters, lines) =>
      times(Math.ceil(lines.length / PIECE), (n) => {
        const piece = lines.slice(n * PIECE, (n + 1) * PIECE).join('\n');
        return `pieces[${pieces.push(`(${parameters}) => {\n${piece}\n},`) - 1}](${parameters});`;
      }),
    declarations: () => [
      `const t = new Float64Array(${graph.nodes.length}), vectors = {};`,
      'const pieces = [',
      ...pieces,
      '];',
    ],
  };
}
