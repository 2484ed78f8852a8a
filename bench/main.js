// Runs the benchmarks that are named, or all. Each is a file here, whose default export gives its table.
import { availableParallelism, cpus } from 'node:os';

// Memory is first, because a child's peak starts from the size of its parent.
const BENCHMARKS = ['scale', 'tully', 'methods', 'baths', 'sampling', 'diffraction', 'engines'];

const names = process.argv.length > 2 ? process.argv.slice(2) : BENCHMARKS;
const unknown = names.find((name) => !BENCHMARKS.includes(name));
if (unknown) throw new Error(`unknown benchmark ${unknown}. Choose from: ${BENCHMARKS.join(', ')}.`);

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of names) {
  const { default: table } = await import(`./${name}.js`);
  console.log(`\n${name}\n\n${await table()}`);
}
