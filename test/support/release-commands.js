// Runs many command lines in one process, since loading the modules takes longer than a tiny job does.
// Its argument is a build's main.js. It reads a list of argument lists as JSON, and writes their outcomes to descriptor 3.
import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

const main = process.argv[2];
const outcomes = [];
for (const [n, words] of JSON.parse(readFileSync(0, 'utf8')).entries()) {
  const outcome = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    process[name].write = (text) => {
      outcome[name] += text;
      return true;
    };
  }
  process.argv = [process.execPath, main, ...words];
  // Under a new query, the module is evaluated again.
  await import(`${pathToFileURL(main)}?${n}`);
  outcomes.push({ ...outcome, status: process.exitCode ?? 0 });
  process.exitCode = 0;
}
delete process.stderr.write;
writeFileSync(3, JSON.stringify(outcomes));
